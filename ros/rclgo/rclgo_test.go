package rclgo_test

import (
	"strings"
	"testing"

	"github.com/orienteer-ros/orienteer/internal/rostest"
	"github.com/orienteer-ros/orienteer/ros"
	"github.com/orienteer-ros/orienteer/ros/internal/conformance"
	"github.com/orienteer-ros/orienteer/ros/rclgo"
	"github.com/orienteer-ros/orienteer/ros/transport"
)

// TestConformance runs on the middleware that RMW_IMPLEMENTATION names.
func TestConformance(t *testing.T) { conformance.Run(t, rclgo.Open) }

func TestMissingTypeNamesItsPackage(t *testing.T) {
	node := rostest.OnLoopback(t, rclgo.Open).Node("a")
	for name, pkg := range map[string]string{"absent_msgs/msg/Pose": "absent_msgs", "std_msgs/msg/Absent": "std_msgs"} {
		_, err := ros.NewRawPublisher(node, "/t", transport.Type{Name: name}, ros.QoS{})
		if err == nil || !strings.Contains(err.Error(), "build the package "+pkg) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func TestRangeThatTheEnvironmentLacksIsRefused(t *testing.T) {
	t.Setenv("ROS_LOCALHOST_ONLY", "1")
	_, err := rclgo.Open(transport.Config{Name: "a", Namespace: "/", Enclave: "/", Network: transport.Network{Range: transport.Off}})
	if err == nil || !strings.Contains(err.Error(), "ROS_AUTOMATIC_DISCOVERY_RANGE") {
		t.Errorf("got %v", err)
	}
}
