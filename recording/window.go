package recording

import (
	"errors"
	"math"

	"github.com/orienteer-ros/orienteer/lib/demo"
)

// A step of the clock outside these bounds is a jump: a simulation that restarts,
// or a change from simulation time to the wall clock.
const (
	longestStepBack    = 1e9
	longestStepForward = 30 * 24 * 3600e9
)

// errPastWindow ends the reading of an input early, and is no failure.
var errPastWindow = errors.New("past the end of the window")

func isUnix(seconds float64) bool { return seconds > 1e8 }

func isJump(step int64) bool { return step < -longestStepBack || step > longestStepForward }

// window follows an input's clock, and says which times are between --start and
// --end. Jumps take no time.
type window struct {
	cuts               bool
	start, end         int64
	unixStart, unixEnd bool

	latest, elapsed int64
	runs            bool // the time has changed
	jumps           int
	firstJump       [2]int64
}

func newWindow(start, end float64) window {
	w := window{
		cuts: start != 0 || end != 0, latest: demo.NoTime,
		start: math.MinInt64, end: math.MaxInt64, unixStart: isUnix(start), unixEnd: isUnix(end),
	}
	// A double holds a Unix time only to a quarter of a microsecond, which must not
	// exclude the pose whose printed time was given.
	const slack = 500
	if start != 0 {
		w.start = int64(start*1e9) - slack
	}
	if end != 0 {
		w.end = int64(end*1e9) + slack
	}
	return w
}

// advance moves the clock to t.
func (w *window) advance(t int64) {
	switch step := t - w.latest; {
	case w.latest == demo.NoTime:
	case isJump(step):
		if w.jumps++; w.jumps == 1 {
			w.firstJump = [2]int64{w.latest, t}
		}
	default:
		w.elapsed += step
	}
	w.latest, w.runs = t, w.runs || w.latest != demo.NoTime && w.latest != t
}

// holds takes the time of the next pose. Its error is errPastWindow.
func (w *window) holds(t int64) (bool, error) {
	if t == demo.NoTime {
		return !w.cuts, nil
	}
	w.advance(t)
	if !w.cuts {
		return true, nil
	}
	forStart, forEnd := w.elapsed, w.elapsed
	if w.unixStart {
		forStart = t
	}
	if w.unixEnd {
		forEnd = t
	} else if w.elapsed-longestStepBack > w.end {
		return false, errPastWindow
	}
	return forStart >= w.start && forEnd <= w.end, nil
}
