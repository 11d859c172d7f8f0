package task

import (
	"errors"
	"math/rand/v2"
)

// SamplerOptions configures a [Sampler].
type SamplerOptions struct {
	// Seed fixes the targets: one model and seed always give the same ones.
	Seed uint64
}

// Sampler draws targets from a model. It is not safe for concurrent use.
type Sampler struct {
	model *Model
	rng   *rand.Rand
}

// NewSampler returns a sampler of the model's targets.
func NewSampler(model *Model, options SamplerOptions) (*Sampler, error) {
	if err := model.checkMade(); err != nil {
		return nil, err
	}
	return &Sampler{model: model, rng: newRand(options.Seed)}, nil
}

// Next returns a new target, independent of the earlier ones. After an error
// there is no target, and the arm must not move.
func (s *Sampler) Next() (Target, error) {
	target := s.model.Place(s.model.Rand(s.rng))
	if !isUnit(target.Orientation.Norm()) || target.Position != nil && !target.Position.IsFinite() {
		return Target{}, errors.New("the model gave a draw that is not a pose: fit it again")
	}
	return target, nil
}

func (m *Model) checkMade() error {
	if m == nil || m.orientations == nil {
		return errors.New("the model is empty: it must come from Fit, Load or Unmarshal")
	}
	return nil
}

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }
