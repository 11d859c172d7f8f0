package task

import (
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// way is one component of a mixture, or the whole of any other model.
type way struct {
	weight float64
	mode   geom.Quat
	// draw returns a draw whose offset from the mode is scaled by a factor.
	draw func(rng *rand.Rand, factor float64) geom.Quat
}

func (l lifted[P]) ways() []way {
	weights, parts := []float64{1}, []dist.Distribution[P]{l.distribution}
	if l.family.mixing != nil {
		weights, parts = l.family.mixing.parts(l.distribution)
	}
	c, ways := l.chart, make([]way, len(parts))
	for i, part := range parts {
		mode := c.lift(part.Mode())
		ways[i] = way{weight: weights[i], mode: mode, draw: func(rng *rand.Rand, factor float64) geom.Quat {
			offset := mode.Inverse().Mul(c.lift(part.Rand(rng))).Log()
			// Through the chart again, so that what is not modelled keeps to its rule.
			return c.lift(c.project(mode.Mul(geom.Exp(offset.Scale(factor))))).Canonical()
		}}
	}
	return ways
}

// tempered returns a source of the model's draws with the variance about each
// mode multiplied by the temperature.
func (m *Model) tempered(temperature float64) func(*rand.Rand) geom.Quat {
	if temperature == 1 {
		return m.Rand
	}
	ways, factor := m.orientations.ways(), math.Sqrt(temperature)
	return func(rng *rand.Rand) geom.Quat {
		i := 0
		for u := rng.Float64(); i < len(ways)-1 && u >= ways[i].weight; i++ {
			u -= ways[i].weight
		}
		return ways[i].draw(rng, factor)
	}
}
