package task

import (
	"errors"
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/motion"
)

// anyPhase is the distribution of a motion's orientations where the phase is not
// known: the even mixture of those of all phases.
type anyPhase struct {
	phases     []*dist.LieGaussian
	drawLevels func() []float64
}

func newAnyPhase(m *motion.Model, phases int) (orientations, error) {
	a := &anyPhase{}
	for k := range phases {
		g, err := m.Orientations(float64(k) / float64(phases-1))
		if err != nil {
			return nil, err
		}
		a.phases = append(a.phases, g)
	}
	a.drawLevels = sync.OnceValue(func() []float64 { return drawLevels(a) })
	return a, nil
}

// Mode returns the most likely of the phases' means.
func (a *anyPhase) Mode() geom.Quat {
	return a.phases[floats.MaxIdx(mapped(a.phases, func(g *dist.LieGaussian) float64 { return a.LogProbHaar(g.Mean()) }))].Mean()
}

func (a *anyPhase) LogProbHaar(q geom.Quat) float64 {
	return floats.LogSumExp(mapped(a.phases, func(g *dist.LieGaussian) float64 { return g.LogProbHaar(q) })) - math.Log(float64(len(a.phases)))
}

func (a *anyPhase) Rand(rng *rand.Rand) geom.Quat { return a.phases[rng.IntN(len(a.phases))].Rand(rng) }

func (a *anyPhase) derived() parameters { return parameters{} }

func (a *anyPhase) levels() []float64 { return a.drawLevels() }

// ways has no use for the factor: the temperature of a motion acts on its paths.
func (a *anyPhase) ways() []way {
	return []way{{weight: 1, mode: a.Mode(), draw: func(rng *rand.Rand, _ float64) geom.Quat { return a.Rand(rng) }}}
}

func (a *anyPhase) inGap(*demo.Set, geom.Quat) bool { return false }

func (a *anyPhase) review(*Model, uint64) (*Result, error) {
	return nil, errors.New("the model is of a whole motion: use ReviewMotion")
}
