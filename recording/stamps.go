package recording

import (
	"context"

	"github.com/orienteer-ros/orienteer/recording/internal/bag"
)

// stampClock gives each message of a topic a time: its stamp, or where that is
// missing the time it was received, moved onto the clock of the stamps around it.
type stampClock struct {
	// offset is the last good stamp minus the time it was received.
	offset int64
	// startsAtZero marks the zero stamps before the first other one as true.
	startsAtZero bool
	// frozen is a stamp that its publisher never updates.
	frozen   int64
	replaced int
}

func (c *stampClock) time(stamp, received int64) int64 {
	switch {
	case stamp != 0 && stamp != c.frozen:
		c.offset, c.startsAtZero = stamp-received, false
	case !c.startsAtZero:
		c.replaced++
		return received + c.offset
	}
	return stamp
}

// learnClock reads a topic until its stamps change.
func (b *openBag) learnClock(ctx context.Context, topic string) (stampClock, error) {
	const (
		patience        = 5e9  // how long a stamp may stay the same
		simulationStart = 10e9 // a clock below this has just started from zero
	)
	var clock stampClock
	var first, since int64
	seen := false
	err := b.Read(ctx, []string{topic}, func(m *bag.Message) error {
		poses, _ := b.poses(m) // the main pass reports bad messages
		if len(poses) == 0 {
			return nil
		}
		stamp := poses[0].Stamp
		switch {
		case !seen:
			seen, first, since = true, stamp, m.Time
		case stamp != first:
			clock = stampClock{}
			if first == 0 {
				clock = stampClock{offset: stamp - m.Time, startsAtZero: 0 < stamp && stamp < simulationStart}
			}
			return bag.ErrStop
		case m.Time-since > patience:
			clock.frozen = first
			return bag.ErrStop
		}
		return nil
	})
	return clock, err
}
