//go:build !fastdds || !cgo

package fastdds_test

import (
	"strings"
	"testing"

	"github.com/orienteer-ros/orienteer/ros/fastdds"
	"github.com/orienteer-ros/orienteer/ros/transport"
)

func TestOpenSaysHowToGetATransport(t *testing.T) {
	_, err := fastdds.Open(transport.Config{})
	if err == nil || !strings.Contains(err.Error(), "libfastrtps-dev") || !strings.Contains(err.Error(), "-tags fastdds") {
		t.Errorf("got %v", err)
	}
}
