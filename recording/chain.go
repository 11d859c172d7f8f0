package recording

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/orienteer-ros/orienteer/internal/bag"
	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/msgs"
	"github.com/orienteer-ros/orienteer/recording/internal/extract"
	"github.com/orienteer-ros/orienteer/ros/tf"
)

const staticSuffix = "_static"

// movingTopic returns "/tf" for both "/tf" and "/tf_static", in any namespace.
func movingTopic(name string) string { return strings.TrimSuffix(name, staticSuffix) }

func isStatic(m *bag.Message) bool { return strings.HasSuffix(m.Topic.Name, staticSuffix) }

// staticTopic returns the topic with the static links that go with a tf topic.
func (b *openBag) staticTopic(moving string) string {
	if slices.ContainsFunc(b.Topics(), func(t *bag.Topic) bool { return t.Name == moving+staticSuffix }) {
		return moving + staticSuffix
	}
	return "/tf" + staticSuffix
}

// readTransforms visits the tf messages of some topics, and gives unreadable
// ones to reject.
func (b *openBag) readTransforms(ctx context.Context, topics []string, reject func(error), visit func(*msgs.TFMessage, *bag.Message) error) error {
	var transforms msgs.TFMessage
	rows := make([]int, len(b.Topics()))
	return b.Read(ctx, topics, func(m *bag.Message) error {
		rows[m.Topic.Index]++
		poses, err := b.poses(m)
		if err == nil && b.readers[m.Topic.Index].Kind() == extract.Transforms {
			transforms.Transforms = transforms.Transforms[:0]
			for i := range poses {
				p := &poses[i]
				transforms.Transforms = append(transforms.Transforms, msgs.TransformStamped{
					Header: msgs.Header{Stamp: msgs.TimeOf(p.Stamp), FrameID: p.Base}, ChildFrameID: p.EE, Transform: p.Pose,
				})
			}
			err = visit(&transforms, m)
			if _, bad := errors.AsType[badTransform](err); !bad {
				return err
			}
		}
		if err != nil {
			reject(fmt.Errorf("row %d of %s: %w", rows[m.Topic.Index], m.Topic.Name, err))
		}
		return nil
	})
}

// badTransform is a visitor's complaint about a message, after which reading goes on.
type badTransform struct{ error }

func ignore(error) {}

// readChain follows tf as the live recorder does, except that each static link
// is known from the start, however late it was recorded.
func (b *openBag) readChain(ctx context.Context, s source, out *sink) error {
	follower, static := tf.NewFollower(s.base, s.ee), b.staticTopic(s.topic)
	err := b.readTransforms(ctx, []string{static}, ignore, func(t *msgs.TFMessage, m *bag.Message) error {
		t.Transforms = slices.DeleteFunc(t.Transforms, func(link msgs.TransformStamped) bool { return follower.Buffer().Has(link.ChildFrameID) })
		_ = follower.Add(t, true, m.Time) // the main pass reports bad transforms
		return nil
	})
	if err != nil {
		return err
	}
	clock, err := b.learnLinkClock(ctx, s.topic)
	if err != nil {
		return err
	}
	if err := out.begin(Demonstration{BaseFrame: s.base, EEFrame: s.ee}); err != nil {
		return err
	}
	row := 0
	// Until the chain is whole a bad transform may belong to any other, so such
	// rows do not count against the input.
	reject := func(err error) {
		if row > 0 || out.bad < 1 {
			out.reject(err)
		}
	}
	// Bags that were joined end to end can hold each link in a stretch of its own.
	latest, unsorted := int64(0), false
	err = b.readTransforms(ctx, []string{s.topic, static}, reject, func(t *msgs.TFMessage, m *bag.Message) error {
		if !isStatic(m) {
			latest, unsorted = max(latest, m.Time), unsorted || row == 0 && m.Time < latest-longestStepBack
			clock.stamp(t, m.Time)
		}
		bad := follower.Add(t, isStatic(m), m.Time)
		for pose, ok := follower.Next(); ok; pose, ok = follower.Next() {
			row++
			if err := out.add(demo.Sample{Time: pose.Time, Pose: pose.Pose, Row: row}); err != nil {
				return err
			}
		}
		if bad != nil {
			return badTransform{bad}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if clock.replaced > 0 {
		b.in.notef("%d transforms of %s have no stamp, and are timed by when they were recorded", clock.replaced, s.topic)
	}
	if unsorted {
		b.in.warnf("%s is not stored in order of time, so poses may be missing; write its messages to a new bag, sorted by time", s.topic)
	}
	switch stalled := follower.Err(); {
	case stalled == nil:
	case row > 0:
		b.in.warnf("the poses end before tf does: %v", stalled)
	case errors.Is(stalled, tf.ErrStatic):
		b.in.warnf("%v, so there is one pose", stalled)
		fixed, err := follower.Buffer().Latest(s.base, s.ee)
		if err != nil {
			return err
		}
		return out.add(demo.Sample{Time: demo.NoTime, Pose: fixed.Pose, Row: 1})
	case out.bad > 0:
		return fmt.Errorf("%w\n  %s", stalled, out.firstBad[0])
	default:
		return b.withSources(ctx, stalled)
	}
	return nil
}
