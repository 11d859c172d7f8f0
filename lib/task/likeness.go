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
	// Angle is that to the nearest stored demonstration. With DOF 2 it is between
	// the directions of the axis. With DOF 1 it is about the axis, or the tilt of
	// that axis if this is more. A demonstration that was not stored may be nearer,
	// by about the model's CoverAngle.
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
	f, stored := m.Freedom, m.Demonstrations.Orientations
	switch f.DOF {
	case 1:
		// Targets never tilt the axis, but a pose that is scored may.
		angle, tilt := f.Angle(q), f.direction(q).AngleTo(f.direction(f.Reference))
		// These two span the turns about the axis, so this is cos² of half the twist.
		here, opposite := f.turned(angle), f.turned(angle+math.Pi)
		nearest := highest(stored, func(s geom.Quat) float64 {
			along, across := s.Dot(here), s.Dot(opposite)
			return along * along / (along*along + across*across)
		})
		return max(math.Abs(math.Remainder(f.Angle(nearest)-angle, 2*math.Pi)), tilt)
	case 2:
		axis := f.direction(q)
		return f.direction(highest(stored, func(s geom.Quat) float64 { return f.direction(s).Dot(axis) })).AngleTo(axis)
	}
	return highest(stored, func(s geom.Quat) float64 { return math.Abs(s.Dot(q)) }).AngleTo(q)
}

// highest returns the orientation of the greatest value.
func highest(qs []geom.Quat, value func(geom.Quat) float64) geom.Quat {
	best, most := qs[0], math.Inf(-1)
	for _, q := range qs {
		if v := value(q); v > most {
			best, most = q, v
		}
	}
	return best
}
