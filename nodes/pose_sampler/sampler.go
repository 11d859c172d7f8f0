// Package posesampler is the pose_sampler node. It draws targets from the fitter's
// model or a saved one, and publishes them when asked or at a set rate.
// docs/nodes/pose_sampler.md lists its parameters, topics and services.
package posesampler

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/orienteer-ros/orienteer/internal/await"
	"github.com/orienteer-ros/orienteer/internal/nodekit"
	"github.com/orienteer-ros/orienteer/lib/task"
	"github.com/orienteer-ros/orienteer/msgs"
	"github.com/orienteer-ros/orienteer/ros"
)

// Name is the node's default name.
const Name = "pose_sampler"

// fitTime is how long a request waits for a model that is on its way.
const fitTime = 2 * time.Second

// Sampler is a running pose_sampler. Its methods are safe for concurrent use.
type Sampler struct {
	node *ros.Node
	out  outputs

	mu     sync.Mutex
	config config
	feed   feed
	// file is the content of the model that model_file named.
	file string
	// supply is nil while refusal, or the feed, says why there are no targets.
	supply    *supply
	refusal   error
	stopTimer func()
}

// New makes a node a sampler, until the node stops.
func New(node *ros.Node) (*Sampler, error) {
	params, err := ros.Declare(node, defaults(), (*config).params)
	if err != nil {
		return nil, err
	}
	s := &Sampler{node: node, config: params.Get(), stopTimer: func() {}}
	if s.out, err = advertise(node); err != nil {
		return nil, err
	}
	if err := s.subscribe(); err != nil {
		return nil, err
	}
	if err := params.Watch(s.configure); err != nil {
		return nil, err
	}
	nodekit.Complain(node, s.behind)
	return s, nodekit.Serve(node, map[string]nodekit.Action{"~/sample": s.Sample})
}

func (s *Sampler) configure(old, next config) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	// The targets go on where they were, unless what they are drawn by has changed.
	before := old
	before.rate, before.previewCount = next.rate, next.previewCount
	switch redraw := before != next; {
	case next.modelFile != "" && (redraw || next == old):
		if err := s.useFile(next, redraw); err != nil {
			return err
		}
	case redraw:
		s.config = next
		s.useFeed()
	default:
		s.config = next
		s.preview()
	}
	if next.rate != old.rate {
		s.stopTimer()
		if next.rate > 0 {
			s.stopTimer = s.node.Every(time.Duration(min(1/next.rate, 1e9)*float64(time.Second)), s.tick)
			s.node.Log().Warnf("publishing %g targets a second on %s: a controller that listens there moves the arm", next.rate, s.out.pose.Topic())
		}
	}
	return nil
}

// useFile takes the model of a configuration's file, or changes nothing.
func (s *Sampler) useFile(c config, redraw bool) error {
	model, err := task.Load(c.modelFile)
	if err != nil {
		return err
	}
	content, err := model.Marshal()
	if err != nil || !redraw && string(content) == s.file {
		return err
	}
	next, err := newSupply(model, c)
	if err != nil {
		return fmt.Errorf("%s: %w", c.modelFile, err)
	}
	s.config, s.file, s.refusal = c, string(content), nil
	s.use(next)
	return nil
}

func (s *Sampler) use(next *supply) {
	if s.supply = next; next != nil {
		s.node.Log().Infof("sampling %v", next)
	}
	s.preview()
}

func (s *Sampler) preview() {
	if s.supply == nil {
		s.out.show("", nil)
		return
	}
	targets, err := s.supply.peek(s.config.previewCount)
	if err != nil {
		s.node.Log().Throttled(nodekit.ComplaintPeriod, "").Warnf("the preview is short: %v", err)
	}
	s.out.show(s.supply.frame, targets)
}

// behind says why the model that the sampler should have is not here.
func (s *Sampler) behind() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.feedProblem()
}

func (s *Sampler) feedProblem() error {
	if s.config.modelFile != "" {
		return nil
	}
	return s.feed.problem()
}

// Sample publishes the next target and says what it is. After an error, none
// has been published.
func (s *Sampler) Sample() (string, error) {
	ctx, cancel := context.WithTimeout(s.node.Context(), fitTime)
	defer cancel()
	_ = await.Until(ctx, func() bool { return s.behind() == nil }) // If it never comes, publish says why.
	return s.publish()
}

func (s *Sampler) tick() {
	if _, err := s.publish(); err != nil {
		s.node.Log().Throttled(nodekit.ComplaintPeriod, "").Warnf("%v", err)
	}
}

func (s *Sampler) publish() (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var target task.Target
	err := cmp.Or(s.node.Context().Err(), s.feedProblem(), s.refusal)
	if err == nil {
		target, err = s.supply.next()
	}
	if err != nil {
		return "", fmt.Errorf("no target: %w", err)
	}
	defer s.preview()
	return s.out.send(msgs.Header{Stamp: msgs.TimeOf(s.node.Now()), FrameID: s.supply.frame}, target)
}
