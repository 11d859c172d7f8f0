package demorecorder

import (
	"errors"
	"fmt"
	"time"

	"github.com/orienteer-ros/orienteer/lib/demo"
)

// catchUpTime is how long the poses that queued up during a stall get to drain.
// If the stamps are still behind then, it was their clock that paused.
const catchUpTime = time.Second

// errSilent is the state of a hand of which nothing has been heard lately.
var errSilent = errors.New("no pose is arriving")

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

	// resumedAt is when the last stall of the network, the disk or this process
	// ended, and behind by how much the stamps have yet to make up for it.
	resumedAt time.Time
	behind    time.Duration

	flicker flicker
}

// add takes a pose that arrives at a time of the steady clock, when the node's clock says now.
func (h *hand) add(s demo.Sample, live bool, arrival time.Time, now int64, maxAge time.Duration) {
	// With nothing before it, only a stamp that agrees with our clock shows a pose to be new.
	isNew := s.Time != 0 && time.Duration(s.Time-now).Abs() <= maxAge
	if h.heard {
		isNew = s.Time > h.previous.Time
		h.measureBacklog(time.Duration(s.Time-h.previous.Time), arrival, maxAge)
		h.flicker.add(h.previous.Pose, s.Pose, arrival)
	}
	h.heard, h.previous, h.heardAt = true, s, arrival
	if isNew && live && h.behind <= maxAge {
		h.latest, h.latestAt = s, arrival
	}
}

// measureBacklog takes the step of the stamps with the pose that is arriving.
func (h *hand) measureBacklog(step time.Duration, arrival time.Time, maxAge time.Duration) {
	waited := arrival.Sub(h.heardAt)
	if waited > maxAge {
		h.resumedAt = arrival
	}
	if step < 0 || arrival.Sub(h.resumedAt) > catchUpTime {
		h.behind = 0
	} else {
		h.behind = max(0, h.behind+waited-step)
	}
}

// at returns where the hand is at a time of the steady clock, or why that is not known.
func (h *hand) at(now time.Time, maxAge time.Duration) (demo.Sample, error) {
	var err error
	switch {
	case h.flicker.goesOn(now):
		err = errors.New("the hand jumps back and forth between two poses, as when two programs publish it or its joints: stop the one that is not the arm's driver")
	case !h.latestAt.IsZero() && now.Sub(h.latestAt) <= maxAge:
		return h.latest, nil
	case !h.heard || now.Sub(h.heardAt) > maxAge:
		err = errSilent
	case h.behind > maxAge && h.previous.Time != h.latest.Time:
		err = fmt.Errorf("the pose is stale: after a stall, messages arrive %.1f s late; try again in a second", h.behind.Seconds())
	default:
		err = fmt.Errorf("the pose is stale: messages arrive, but their time stands at %.3f s; the publisher is stuck, or the simulation is paused",
			float64(h.previous.Time)/1e9)
	}
	return demo.Sample{}, err
}
