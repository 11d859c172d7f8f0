// Orienteer learns from hand-guided demonstrations how a robot's hand may be
// turned, and samples new targets. See "orienteer --help".
package main

import (
	"os"

	"github.com/orienteer-ros/orienteer/cmd/orienteer/internal/cli"
)

func main() { os.Exit(cli.Main()) }
