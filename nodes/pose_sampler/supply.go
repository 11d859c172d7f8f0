package posesampler

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/task"
	"github.com/orienteer-ros/orienteer/ros/tf"
)

// supply is the targets of one model under one configuration. It draws ahead, so
// that the preview shows the very targets that come next.
type supply struct {
	model   *task.Model
	frame   string
	seed    uint64
	sampler *task.Sampler
	ahead   []task.Target
}

func newSupply(model *task.Model, c config) (*supply, error) {
	own, asked := model.Demonstrations.BaseFrame, tf.FrameName(c.baseFrame)
	s := &supply{model: model, frame: cmp.Or(own, asked), seed: uint64(c.seed)}
	if s.frame == "" {
		return nil, errors.New("the model does not name its base frame: set base_frame to the frame that it was demonstrated in")
	}
	if asked != "" && asked != s.frame {
		return nil, fmt.Errorf("the model is in %s, but base_frame is %s", own, asked)
	}
	if c.seed == randomSeed {
		s.seed = uint64(rand.Uint32())
	}
	var err error
	if s.sampler, err = task.NewSampler(model, task.SamplerOptions{Seed: s.seed}); err != nil {
		return nil, err
	}
	return s, nil
}

// peek returns the next count targets, or as many as could be drawn.
func (s *supply) peek(count int) ([]task.Target, error) {
	for len(s.ahead) < count {
		target, err := s.sampler.Next()
		if err != nil {
			return s.ahead, err
		}
		s.ahead = append(s.ahead, target)
	}
	return s.ahead[:count], nil
}

func (s *supply) next() (task.Target, error) {
	targets, err := s.peek(1)
	if err != nil {
		return task.Target{}, err
	}
	s.ahead = s.ahead[1:]
	return targets[0], nil
}

func (s *supply) String() string {
	text := fmt.Sprintf("the %s model of %d poses in %s, with seed %d", s.model.Name, s.model.Count, s.frame, s.seed)
	if s.model.Fallback != nil {
		return text + "; it has no pivot, so targets are at the hand's mean position"
	} else if s.model.Pivot == nil {
		return text + "; it has no positions, so only orientations are published"
	}
	return text
}
