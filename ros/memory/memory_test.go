package memory_test

import (
	"testing"

	"github.com/orienteer-ros/orienteer/ros/internal/conformance"
	"github.com/orienteer-ros/orienteer/ros/memory"
)

func TestConformance(t *testing.T) { conformance.Run(t, new(memory.Graph).Open) }
