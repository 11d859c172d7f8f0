package demorecorder

import (
	"time"

	"github.com/orienteer-ros/orienteer/lib/demo"
)

// hand keeps the hand's latest pose, and knows how old it is.
//
// The clocks of two hosts differ, so a stamp alone cannot tell. Nor can the time
// of arrival alone, since a stuck publisher repeats itself. A pose is new when its
// stamp is later than the one before, and it ages from its arrival.
type hand struct {
	heard    bool
	previous demo.Sample // the last to arrive, new or not
	heardAt  time.Time

	latest   demo.Sample // the last that was new
	latestAt time.Time
}

// add takes a pose that has just arrived, when the node's clock says now.
func (h *hand) add(s demo.Sample, live bool, now int64, maxAge time.Duration) {
	isNew := s.Time > h.previous.Time
	if !h.heard {
		// With nothing before it, only a stamp that agrees with our clock shows a pose to be new.
		isNew = s.Time != 0 && time.Duration(s.Time-now).Abs() <= maxAge
	}
	h.heard, h.previous, h.heardAt = true, s, time.Now()
	if isNew && live {
		h.latest, h.latestAt = s, h.heardAt
	}
}

func (h *hand) fresh(maxAge time.Duration) bool {
	return !h.latestAt.IsZero() && time.Since(h.latestAt) <= maxAge
}
