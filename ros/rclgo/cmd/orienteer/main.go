// Orienteer, with its live nodes on the installed ROS 2 in place of the built-in
// Fast DDS. See "orienteer --help".
package main

import (
	"os"

	"github.com/orienteer-ros/orienteer/internal/cli"
	"github.com/orienteer-ros/orienteer/ros/rclgo"
)

func main() { os.Exit(cli.Main(rclgo.Open)) }
