package posesampler

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/task"
	"github.com/orienteer-ros/orienteer/ros/tf"
)

// supply is the stream of targets of one model. Each is drawn when it is asked
// for, so that it is guarded for the world as it then is.
type supply struct {
	model   *task.Model
	frame   string
	seed    uint64
	sampler *task.Sampler
	// options are those of the last update. noState says why they lack the state
	// of an arm that targets have joints for.
	options task.SamplerOptions
	noState error
}

func newSupply(model *task.Model, c config) (*supply, error) {
	own, asked := model.Demonstrations.BaseFrame, tf.FrameName(c.baseFrame)
	s := &supply{frame: cmp.Or(own, asked), seed: uint64(c.seed)}
	if s.frame == "" {
		return nil, errors.New("the model does not name its base frame: set base_frame to the frame that it was demonstrated in")
	}
	if asked != "" && asked != s.frame {
		return nil, fmt.Errorf("the model is in %s, but base_frame is %s", own, asked)
	}
	if c.seed == randomSeed {
		s.seed = uint64(rand.Uint32())
	}
	// The guards go by the name of the frame, wherever it came from.
	named, set := *model, *model.Demonstrations
	set.BaseFrame, named.Demonstrations = s.frame, &set
	s.model = &named
	var err error
	if s.sampler, err = task.NewSampler(s.model, task.SamplerOptions{Seed: s.seed}); err != nil {
		return nil, err
	}
	return s, nil
}

// update configures the sampler. After an error it must not be used.
func (s *supply) update(c config, w *world) error {
	options, err := c.settings.Options()
	if err != nil {
		return err
	}
	options.Lookup = w.fixed
	maxAge := time.Duration(c.maxAge * float64(time.Second))
	if c.followFrame != "" {
		followed, err := w.present(s.frame, c.followFrame, maxAge)
		if err != nil {
			return fmt.Errorf("cannot follow %s in %s: %w", c.followFrame, s.frame, err)
		}
		options.At = new(followed.Apply(*cmp.Or(options.At, &geom.Vec3{})))
	}
	if err := s.sampler.Configure(options); err != nil {
		return err
	}
	s.options, s.noState = options, nil
	// Only now is it known which arm's state is wanted.
	if arm, err := s.sampler.Guard().Arm(); err == nil {
		s.options.Current, s.noState = w.joints(arm, maxAge)
		return s.sampler.Configure(s.options)
	}
	return nil
}

// notes returns what was assumed, and what is left out.
func (s *supply) notes() []string {
	guard := s.sampler.Guard()
	if guard.Link() == "" {
		return append(guard.Notes(), "there are no MoveIt constraints, since the link has no name: set `tool`, and `robot` if the frames name none")
	}
	return guard.Notes()
}

// report gives the share of draws accepted, and all that qualifies a target.
func (s *supply) report() string {
	parts := append([]string{"so far " + s.sampler.Tally().String()}, s.notes()...)
	if s.noState != nil {
		parts = append(parts, "the joints are nearest to the ready pose: "+s.noState.Error())
	}
	return strings.Join(parts, "; ")
}

func (s *supply) String() string {
	return fmt.Sprintf("the %s model of %d poses in %s, with seed %d", s.model.Name, s.model.Count, s.frame, s.seed)
}
