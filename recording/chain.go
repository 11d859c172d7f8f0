package recording

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/msgs"
	"github.com/orienteer-ros/orienteer/ros/tf"
)

// chainReader follows tf as the live recorder does, except that each static link
// is known from the start, however late it was recorded.
type chainReader struct {
	*openBag
	source
	out *sink

	follower *tf.Follower
	clock    linkClock
	// rows counts the poses passed on, and given is the time of the last.
	rows  int
	given moment

	// runsByReceipt marks sorted links whose runs only the times of receipt tell apart.
	sorted, runsByReceipt bool
}

var errOutOfOrder = errors.New("the links must be sorted")

// readChain reads the messages as they are stored. Only where that could lose
// or mismatch poses does it sort them, and go on from the last pose given.
func (b *openBag) readChain(ctx context.Context, s source, out *sink) error {
	if err := out.begin(Demonstration{BaseFrame: s.base, EEFrame: s.ee}); err != nil {
		return err
	}
	r := &chainReader{openBag: b, source: s, out: out, given: beforeAll}
	stored := b.asStored(ctx, s.topic)
	err := r.follow(ctx, stored)
	if errors.Is(err, errOutOfOrder) || err == nil && r.holdsPosesBack() {
		err = r.followSorted(ctx, stored)
	}
	if err != nil {
		return err
	}
	return r.report(ctx)
}

func (r *chainReader) followSorted(ctx context.Context, stored transforms) error {
	r.out.forgetRejected()
	sorted, err := sortLinks(ctx, stored, movingLinks(r.follower), r.out.reject)
	if err != nil {
		return fmt.Errorf("the links of %s are not stored side by side: %w", r.topic, err)
	}
	defer sorted.close()
	r.sorted, r.runsByReceipt = true, sorted.clock == byReceipt && sorted.restarts()
	return r.follow(ctx, sorted.read)
}

// holdsPosesBack reports whether the follower has a pose that it has not given.
func (r *chainReader) holdsPosesBack() bool {
	latest, err := r.follower.Buffer().Latest(r.base, r.ee)
	return err == nil && latest.Time > r.given.time && len(movingLinks(r.follower)) > 1
}

func movingLinks(f *tf.Follower) []tf.Link {
	return slices.DeleteFunc(f.Links(), func(l tf.Link) bool { return l.Static })
}

// follow passes on the poses that have not been given yet.
func (r *chainReader) follow(ctx context.Context, read transforms) error {
	follower := tf.NewFollower(r.base, r.ee)
	r.follower = follower
	err := r.readTransforms(ctx, []string{r.staticTopic(r.topic)}, ignore, func(t *msgs.TFMessage, m arrival) error {
		t.Transforms = slices.DeleteFunc(t.Transforms, func(link msgs.TransformStamped) bool { return follower.Buffer().Has(link.ChildFrameID) })
		_ = follower.Add(t, true, m.time) // the main pass reports bad transforms
		return nil
	})
	if err != nil {
		return err
	}
	if r.clock, err = learnLinkClock(read); err != nil {
		return err
	}
	// Until the chain is whole a bad transform may belong to any other, so such
	// rows do not count against the input.
	reject := func(err error) {
		if r.rows > 0 || r.out.bad < 1 {
			r.out.reject(err)
		}
	}
	now, resume, order := beforeAll, r.given, receipts{follower: follower}
	return read(true, reject, func(t *msgs.TFMessage, m arrival) error {
		if !m.static {
			r.clock.stamp(t, m.time)
		}
		bad := follower.Add(t, m.static, m.time)
		if !m.static {
			order.add(t, m.time)
		}
		if !r.sorted && (follower.MissedPoses() || order.disordered()) {
			return errOutOfOrder
		}
		for pose, ok := follower.Next(); ok; pose, ok = follower.Next() {
			if !r.sorted && order.apart() {
				return errOutOfOrder
			}
			if now = now.next(pose.Time, 0); !resume.before(now) {
				continue
			}
			if r.runsByReceipt && order.apart() {
				r.out.reject(fmt.Errorf("the links of %s for the stamp %.3f s were recorded far apart, and its clock starts again: %w", r.topic, seconds(pose.Time), errUnmatched))
				continue
			}
			r.rows, r.given = r.rows+1, now
			if err := r.out.add(demo.Sample{Time: pose.Time, Pose: pose.Pose, Row: r.rows}); err != nil {
				return err
			}
		}
		if bad != nil {
			reject(m.blame(bad))
		}
		return nil
	})
}

// report says what was assumed or held poses back, once all messages are read.
func (r *chainReader) report(ctx context.Context) error {
	if r.clock.replaced > 0 {
		r.in.notef("%d transforms of %s have no stamp, and are timed by when they were recorded", r.clock.replaced, r.topic)
	}
	if r.follower.MissedPoses() {
		r.in.warnf("some links of %s stop or lag far behind the others, so poses are missing", r.topic)
	}
	switch stalled := r.follower.Err(); {
	case stalled == nil:
	case r.rows > 0:
		r.in.warnf("the poses end before tf does: %v", stalled)
	case errors.Is(stalled, tf.ErrStatic):
		r.in.warnf("%v, so there is one pose", stalled)
		fixed, err := r.follower.Buffer().Latest(r.base, r.ee)
		if err != nil {
			return err
		}
		return r.out.add(demo.Sample{Time: demo.NoTime, Pose: fixed.Pose, Row: 1})
	case r.out.bad > 0:
		return fmt.Errorf("%w\n  %s", stalled, r.out.firstBad[0])
	default:
		return r.withSources(ctx, stalled)
	}
	return nil
}

// moment is the latest time of a clock that may start again.
type moment struct {
	restarts int
	time     int64
}

var beforeAll = moment{time: math.MinInt64}

// next returns the moment once the clock has shown t. A step back of over
// tolerance is a restart.
func (m moment) next(t, tolerance int64) moment {
	if t+tolerance < m.time {
		return moment{m.restarts + 1, t}
	}
	return moment{m.restarts, max(m.time, t)}
}

func (m moment) before(other moment) bool {
	return m.restarts < other.restarts || m.restarts == other.restarts && m.time < other.time
}
