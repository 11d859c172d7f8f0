// Orienteer learns from hand-guided demonstrations how a robot's hand may be
// turned, and samples new targets. See "orienteer --help".
package main

import (
	"os"

	"github.com/orienteer-ros/orienteer/internal/cli"
	"github.com/orienteer-ros/orienteer/ros/fastdds"
)

func main() { os.Exit(cli.Main(fastdds.Open)) }
