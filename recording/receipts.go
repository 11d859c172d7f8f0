package recording

import (
	"math"

	"github.com/orienteer-ros/orienteer/msgs"
	"github.com/orienteer-ros/orienteer/ros/tf"
)

// receipts watches when transforms were recorded. Equal stamps may be of different
// runs of a simulation's clock, and only these times can tell.
type receipts struct {
	follower *tf.Follower
	count    int
	// latest is the latest time so far, and wentBack marks a step back from it.
	latest   int64
	wentBack bool
	// A delay is the time from a stamp to its receipt. delays holds the last of each
	// link, by child, but stays empty while all are near the first.
	firstDelay int64
	delays     map[string]int64
}

const (
	nearDelay = 0.25e9
	// widestDelays is how far the delays of one run may differ: localisers date
	// their link a second ahead, and stall at times.
	widestDelays = 2e9
)

func (r *receipts) add(m *msgs.TFMessage, received int64) {
	r.latest, r.wentBack = max(r.latest, received), r.wentBack || received < r.latest-longestStepBack
	for i := range m.Transforms {
		t := &m.Transforms[i]
		delay := received - t.Header.Stamp.Nanoseconds()
		if r.count++; r.count == 1 {
			r.firstDelay, r.delays = delay, map[string]int64{}
		}
		if off := delay - r.firstDelay; len(r.delays) == 0 && max(off, -off) <= nearDelay {
			continue
		}
		if child := tf.FrameName(t.ChildFrameID); r.follower.Buffer().Has(child) { // which bounds the map
			r.delays[child] = delay
		}
	}
}

// disordered reports whether the chain has several links, and is not stored in order of receipt.
func (r *receipts) disordered() bool { return r.wentBack && len(movingLinks(r.follower)) > 1 }

// apart reports whether the delays of the chain's links differ as those of two runs do.
func (r *receipts) apart() bool {
	if len(r.delays) == 0 {
		return false
	}
	least, most := int64(math.MaxInt64), int64(math.MinInt64)
	for _, link := range movingLinks(r.follower) {
		delay, ok := r.delays[link.Child]
		if !ok {
			delay = r.firstDelay
		}
		least, most = min(least, delay), max(most, delay)
	}
	return most-least > widestDelays
}
