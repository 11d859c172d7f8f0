//go:build fastdds && cgo && linux

package main

import (
	"syscall"
	"testing"
)

// A signal to a whole process group reaches a node twice: directly, and passed
// on by ros2 launch.
func TestASignalThatComesTwiceStillEndsCleanly(t *testing.T) {
	t.Parallel()
	l := newLab(t)
	l.recorder()
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		fitter := l.start("orientation_fitter")
		fitter.waitForLog("too few poses")
		// A burst, so that one falls into the shutdown however short that is.
		for range 2000 {
			_ = fitter.Process.Signal(signal) // It may have ended already.
		}
		fitter.succeeds()
	}
}
