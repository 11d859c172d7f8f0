package task

import (
	"math"
	"slices"
	"sort"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

const (
	// referenceDraws stand in for a model where no closed form covers every family.
	// A share of 95% taken from them has a standard error of 0.15%.
	referenceDraws = 20_000
	// referenceSeed is fixed, so that a model has one region whatever the user's seed.
	referenceSeed = 0x6f7269656e74
)

// Likeness says how like the demonstrations an orientation is.
type Likeness struct {
	// Score is the share of the model's draws that are no more likely: 1 at the
	// mode, 0 far from it, and uniform over the model's own draws. The region of
	// the coverage c holds the orientations whose score is above 1 − c.
	Score float64
	// LogProbHaar is the log-density: see [Model.LogProbHaar].
	LogProbHaar float64
	// Angle is that to the nearest stored demonstration; with DOF 2, between the
	// directions of the axis. One that was not stored may be nearer, by at most
	// the model's CoverAngle.
	Angle float64
}

// Likeness scores a unit orientation of the model's tool.
func (m *Model) Likeness(q geom.Quat) Likeness {
	return Likeness{Score: m.score(q), LogProbHaar: m.LogProbHaar(q), Angle: m.nearestAngle(q)}
}

func (m *Model) score(q geom.Quat) float64 {
	levels, density := m.orientations.levels(), m.LogProbHaar(q)
	return float64(sort.Search(len(levels), func(i int) bool { return !(levels[i] <= density) })) / float64(len(levels))
}

// drawLevels returns the log-densities of the reference draws, in ascending order.
func drawLevels(d orientations) []float64 {
	rng, levels := newRand(referenceSeed), make([]float64, referenceDraws)
	for i := range levels {
		levels[i] = d.LogProbHaar(d.Rand(rng))
	}
	slices.Sort(levels)
	return levels
}

func (m *Model) nearestAngle(q geom.Quat) float64 {
	nearest, highest := q, math.Inf(-1)
	f := m.Freedom
	axis := f.direction(q)
	for _, stored := range m.Demonstrations.Orientations {
		cosine := math.Abs(stored.Dot(q))
		if f.DOF == 2 {
			cosine = f.direction(stored).Dot(axis)
		}
		if cosine > highest {
			nearest, highest = stored, cosine
		}
	}
	if f.DOF == 2 {
		return f.direction(nearest).AngleTo(axis)
	}
	return nearest.AngleTo(q)
}
