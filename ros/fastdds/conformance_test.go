//go:build fastdds && cgo

package fastdds_test

import (
	"testing"

	"github.com/orienteer-ros/orienteer/ros/fastdds"
	"github.com/orienteer-ros/orienteer/ros/internal/conformance"
)

func TestConformance(t *testing.T) { conformance.Run(t, fastdds.Open) }
