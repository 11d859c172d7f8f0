// Package netenv keeps the environment from undoing a program's choice of loopback.
// The middlewares read their own variables, and offer no way to tell them not to.
package netenv

import (
	"os"
	"reflect"
	"sync"

	"github.com/orienteer-ros/orienteer/ros/transport"
)

// loopback is the environment of a confined node; empty means unset.
var loopback = map[string]string{
	"ROS_LOCALHOST_ONLY":             "1",
	"ROS_STATIC_PEERS":               "",
	"ROS_DISCOVERY_SERVER":           "",
	"FASTDDS_ENVIRONMENT_FILE":       "",
	"FASTDDS_BUILTIN_TRANSPORTS":     "",
	"FASTDDS_DEFAULT_PROFILES_FILE":  "",
	"FASTRTPS_DEFAULT_PROFILES_FILE": "",
	"CYCLONEDDS_URI":                 "",
}

var mu sync.Mutex

// Join runs join, which starts a middleware on network. Where the program, not
// the environment, has chosen loopback, the variables that could lead elsewhere
// are hidden meanwhile. join is told whether the environment describes network.
func Join(network transport.Network, join func(described bool)) {
	mu.Lock()
	defer mu.Unlock()
	ambient, err := transport.NetworkFromEnv(os.Getenv)
	described := err == nil && reflect.DeepEqual(ambient, network)
	if network.LoopbackOnly && !described {
		for name, value := range loopback {
			defer set(name, os.Getenv(name))
			set(name, value)
		}
		described = true
	}
	join(described)
}

func set(name, value string) {
	// These fail only for a malformed name.
	if value == "" {
		_ = os.Unsetenv(name)
	} else {
		_ = os.Setenv(name, value)
	}
}
