package task

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/franka"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

const (
	// DefaultMaxTries is how many draws a [Sampler] makes for one target.
	DefaultMaxTries = 1000

	mostTries      = 100_000
	maxTemperature = 100
)

// SamplerOptions configures a [Sampler]. The zero value has the default guards on.
type SamplerOptions struct {
	GuardOptions
	// Seed fixes the targets: one model, seed and options always give the same ones.
	Seed uint64
	// Temperature multiplies the variance of the draws: the turn of each from the
	// mode of its component is scaled by the square root. The guards judge the
	// result by the model as it was fitted. Zero means 1.
	Temperature float64
	// MaxTries bounds the draws for one target. Zero means [DefaultMaxTries].
	MaxTries int
	// Current is the state that the joints of targets are nearest to. Nil means
	// [franka.Ready].
	Current *franka.Joints
}

// Validate says what is wrong with the options, whatever the model.
func (o SamplerOptions) Validate() error {
	switch {
	case !(o.Temperature >= 0 && o.Temperature <= maxTemperature):
		return fmt.Errorf("`temperature` is %g, and must be above 0 and at most %d", o.Temperature, maxTemperature)
	case o.MaxTries < 0 || o.MaxTries > mostTries:
		return fmt.Errorf("`max_tries` is %d, and must be from 1 to %d", o.MaxTries, mostTries)
	}
	for _, angle := range cmp.Or(o.Current, &franka.Joints{}) {
		if !(math.Abs(angle) <= 2*math.Pi) {
			return fmt.Errorf("a current joint is at %g, which is not an angle of a Franka in radians", angle)
		}
	}
	return o.GuardOptions.Validate()
}

// Sampler draws guarded targets from a model. It is not safe for concurrent use.
type Sampler struct {
	model *Model
	// source is the state of rng.
	source rand.PCG
	rng    *rand.Rand
	tally  Tally

	guard       *Guard
	draw        func(*rand.Rand) geom.Quat
	maxTries    int
	current     franka.Joints
	temperature float64
}

// NewSampler returns a sampler of the model's targets.
func NewSampler(model *Model, options SamplerOptions) (*Sampler, error) {
	s := &Sampler{model: model, source: *rand.NewPCG(options.Seed, 0)}
	s.rng = rand.New(&s.source)
	if err := s.Configure(options); err != nil {
		return nil, err
	}
	return s, nil
}

// Configure replaces the options, as when the arm or the task has moved. The
// draws and the tally go on: Seed is ignored. After an error nothing has changed.
func (s *Sampler) Configure(options SamplerOptions) error {
	if err := options.Validate(); err != nil {
		return err
	}
	guard, err := NewGuard(s.model, options.GuardOptions)
	if err != nil {
		return err
	}
	s.temperature = cmp.Or(options.Temperature, 1)
	s.guard, s.draw = guard, s.model.tempered(s.temperature)
	s.maxTries, s.current = cmp.Or(options.MaxTries, DefaultMaxTries), *cmp.Or(options.Current, new(franka.Ready()))
	return nil
}

// Clone returns a sampler that gives the same targets from here on, and leaves
// this one as it is. It shows what comes next.
func (s *Sampler) Clone() *Sampler {
	clone := *s
	clone.rng = rand.New(&clone.source)
	return &clone
}

// Guard returns the guards in force.
func (s *Sampler) Guard() *Guard { return s.guard }

// Tally counts every draw so far.
func (s *Sampler) Tally() Tally { return s.tally }

// Next returns a new target that passes the guards, independent of the earlier
// ones. After an error, such as a [*RefusedError], there is no target, and the
// arm must not move.
func (s *Sampler) Next() (Target, error) {
	if s.model.Motion != nil {
		return Target{}, errors.New("the model is of a whole motion: it gives paths, not single targets")
	}
	var tries Tally
	for range s.maxTries {
		target, verdict := s.guard.Check(s.guard.Place(s.draw(s.rng)), s.current)
		s.tally.Add(verdict)
		if verdict == Accepted {
			return target, nil
		}
		tries.Add(verdict)
	}
	return Target{}, &RefusedError{Tally: tries}
}

func (m *Model) checkMade() error {
	if m == nil || m.orientations == nil {
		return errors.New("the model is empty: it must come from Fit, Load or Unmarshal")
	}
	return nil
}

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }
