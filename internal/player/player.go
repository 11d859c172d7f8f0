// Package player publishes recorded poses, standing in for an arm.
package player

import (
	"context"
	"errors"
	"time"

	"github.com/orienteer-ros/orienteer/internal/nodekit"
	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/msgs"
	"github.com/orienteer-ros/orienteer/ros"
)

// Name is the default name of the node that plays, and Topic then that of its
// poses. No robot and no controller uses it.
const (
	Name  = "player"
	Topic = Name + "/pose"
)

// settleTime is the pause between finding a subscriber and publishing. Each side
// learns of the other by itself, and a best-effort one loses what comes before.
const settleTime = 250 * time.Millisecond

// lossless makes a slow reliable subscriber hold the player back.
var lossless = ros.QoS{KeepAll: true, Depth: 1000}

// Player publishes poses at their times. It is not safe for concurrent use.
type Player struct {
	node  *ros.Node
	speed float64
	poses *ros.Publisher[msgs.PoseStamped]
	tf    *ros.Publisher[msgs.TFMessage] // nil unless asked for

	// began is when the first pose was published, and origin its stamp.
	began  time.Time
	origin int64
}

// New returns a player that goes at speed times the recorded pace, and with tf
// publishes on /tf too.
func New(node *ros.Node, speed float64, tf bool) (p *Player, err error) {
	p = &Player{node: node, speed: speed}
	p.poses = nodekit.Advertise[msgs.PoseStamped](node, "~/pose", lossless, &err)
	if tf {
		p.tf = nodekit.Advertise[msgs.TFMessage](node, "/tf", lossless, &err)
	}
	return p, err
}

// Topic returns the full name of the topic of the poses.
func (p *Player) Topic() string { return p.poses.Topic() }

// Heard reports whether anybody subscribes.
func (p *Player) Heard() bool {
	return p.poses.Subscribers() > 0 || p.tf != nil && p.tf.Subscribers() > 0
}

// Publish waits until a sample of a [Timeline] is due, and publishes it. Stamps
// count from the moment of the first and keep the recorded intervals at any
// speed, so a hold is as long as it was. No clock but the system's is waited for.
func (p *Player) Publish(ctx context.Context, base, ee string, s demo.Sample) error {
	if p.tf != nil && (base == "" || ee == "") {
		return errors.New("tf needs the names of both frames, and the recording lacks them: pass --base-frame and --ee-frame")
	}
	if p.began.IsZero() {
		p.began, p.origin = time.Now().Add(settleTime), max(1, p.node.Now()+int64(settleTime))
	}
	if wait := time.Until(p.began.Add(time.Duration(float64(s.Time) / p.speed))); wait > 0 {
		select {
		case <-ctx.Done():
		case <-time.After(wait):
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	header := msgs.Header{Stamp: msgs.TimeOf(p.origin + s.Time), FrameID: base}
	err := p.poses.Publish(&msgs.PoseStamped{Header: header, Pose: s.Pose})
	if err == nil && p.tf != nil {
		err = p.tf.Publish(&msgs.TFMessage{Transforms: []msgs.TransformStamped{{Header: header, ChildFrameID: ee, Transform: s.Pose}}})
	}
	return err
}

// Flush waits until the subscribers have all that was published.
func (p *Player) Flush(ctx context.Context) error {
	err := p.poses.Flush(ctx)
	if err == nil && p.tf != nil {
		err = p.tf.Flush(ctx)
	}
	return err
}
