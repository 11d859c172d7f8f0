package task

import (
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// chart maps orientations to the points that a [Freedom] models, and back.
type chart[P any] struct {
	space    stats.Space[P]
	families []family[P]
	project  func(geom.Quat) P
	lift     func(P) geom.Quat
	// inHand turns the axis of an offset from the point at into the hand's frame.
	inHand func(at P, axis geom.Vec3) geom.Vec3
	encode func(P) value
}

// anyChart is a chart of any type of point.
type anyChart interface {
	restore(name string, stored parameters) (orientations, error)
	fit(set *demo.Set, base Model, options Options) (*Result, error)
}

func (f Freedom) chart() anyChart {
	switch f.DOF {
	case 1:
		return &chart[float64]{
			space: stats.Angles{}, families: angleFamilies, project: f.Angle, lift: f.turned, encode: number,
			inHand: func(float64, geom.Vec3) geom.Vec3 { return f.Axis },
		}
	case 2:
		lift := func(direction geom.Vec3) geom.Quat { return f.tilted(f.Reference, direction) }
		return &chart[geom.Vec3]{
			space: stats.Directions{}, families: directionFamilies, project: f.direction, lift: lift, encode: vec3,
			inHand: func(at, axis geom.Vec3) geom.Vec3 { return lift(at).Inverse().Apply(axis) },
		}
	}
	return rotationChart()
}

func rotationChart() *chart[geom.Quat] {
	same := func(q geom.Quat) geom.Quat { return q }
	return &chart[geom.Quat]{
		space: stats.Rotations{}, families: rotationFamilies, project: same, lift: same, encode: quat,
		inHand: func(_ geom.Quat, axis geom.Vec3) geom.Vec3 { return axis },
	}
}

// points projects the orientations. Where they are the points, it copies nothing.
func (c *chart[P]) points(qs []geom.Quat) []P {
	if same, ok := any(qs).([]P); ok {
		return same
	}
	return mapped(qs, c.project)
}

// lifted is a distribution over a chart's points, as one over orientations.
type lifted[P any] struct {
	chart        *chart[P]
	family       *family[P]
	distribution dist.Distribution[P]
	drawLevels   func() []float64
	sides        *sides[P]
}

func (l lifted[P]) levels() []float64 { return l.drawLevels() }

func (l lifted[P]) Mode() geom.Quat { return l.chart.lift(l.distribution.Mode()) }

func (l lifted[P]) Rand(rng *rand.Rand) geom.Quat { return l.chart.lift(l.distribution.Rand(rng)) }

func (l lifted[P]) LogProbHaar(q geom.Quat) float64 {
	return l.distribution.LogProbHaar(l.chart.project(q))
}

func (l lifted[P]) derived() parameters {
	derived := l.family.derive(l.distribution)
	derived["mode"] = l.chart.encode(l.distribution.Mode())
	return derived
}
