//go:build !fastdds || !cgo

package fastdds

import (
	"errors"

	"github.com/orienteer-ros/orienteer/ros/transport"
)

// Available reports whether this build holds the transport.
const Available = false

func open(transport.Config) (transport.Transport, error) {
	return nil, errors.New("this build has no DDS transport, so it cannot run live nodes. " +
		"On Debian or Ubuntu: sudo apt install g++ libfastrtps-dev, and then either \"make build\" " +
		"or \"go install -tags fastdds ./cmd/orienteer\" in the source folder")
}
