package task

import (
	"math"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// confidence is the level of the mean's region.
const confidence = 0.95

// observations are a set's poses as the points of a chart.
type observations[P any] struct {
	all []P
	// sample is what the diagnostics use.
	sample   stats.Sample[P]
	sampling Sampling
}

// observe thins the set for the diagnostics, and finds its independent units.
func (c *chart[P]) observe(set *demo.Set) (observations[P], error) {
	all := c.points(set.Orientations)
	indices := stats.Thin(len(all), MaxDiagnosticPoses)
	points := picked(all, indices)

	dependence := stats.Dependence{Blocks: stats.Independent(len(points)), Memory: 1}
	if !set.Keyframes {
		runs := stats.Blocks{0}
		for _, span := range set.Demonstrations {
			end, _ := slices.BinarySearch(indices, span.End)
			runs = append(runs, end)
		}
		var err error
		if dependence, err = stats.FindDependence(c.space, points, slices.Compact(runs)); err != nil {
			return observations[P]{}, err
		}
	}
	sampling := Sampling{
		Poses: len(points), Units: dependence.Blocks.Len(), Unit: ByBlock,
		Effective: float64(len(points)) / dependence.Memory, Short: dependence.Short,
	}
	switch {
	case dependence.Memory == 1:
		sampling.Unit = ByPose
	case dependence.ByRun:
		sampling.Unit = ByDemonstration
	}
	return observations[P]{all, stats.Sample[P]{Points: points, Blocks: dependence.Blocks, Leak: dependence.Leak}, sampling}, nil
}

func (c *chart[P]) shape(sample stats.Sample[P]) Shape {
	mean := c.space.Mean(sample.Points)
	shape := Shape{Mean: c.lift(mean).Canonical()}
	extent := func(a stats.AxisAngle) Extent {
		hand := c.inHand(mean, a.Axis)
		base := shape.Mean.Apply(hand)
		return Extent{Name: axisName(hand, base), Hand: hand, Base: base, Angle: a.Angle}
	}
	shape.Spread = mapped(stats.Spread(c.space, mean, sample.Points), extent)
	if region, err := stats.MeanRegion(c.space, sample, confidence); err == nil {
		shape.MeanRegion = mapped(region.SemiAxes, extent)
	}
	return shape
}

// nearestAxis returns "x", "y" or "z", and whether v lies within 15° of it.
func nearestAxis(v geom.Vec3) (name string, aligned bool) {
	sizes := []float64{math.Abs(v.X), math.Abs(v.Y), math.Abs(v.Z)}
	largest := slices.Max(sizes)
	return string("xyz"[max(slices.Index(sizes, largest), 0)]), largest >= math.Cos(geom.Radians(15))
}

// axisName names an axis, given in both frames: see [Extent].
func axisName(hand, base geom.Vec3) string {
	if name, aligned := nearestAxis(hand); aligned {
		return "hand " + name
	}
	if name, aligned := nearestAxis(base); aligned {
		return "base " + name
	}
	name, first := "hand ", 0.0
	for i, x := range hand.Array() {
		switch {
		case math.Abs(x) < 0.18: // two parts are larger, 15° from every axis
			continue
		case first == 0:
			first = x
		case x*first > 0:
			name += "+"
		default:
			name += "-"
		}
		name += "xyz"[i : i+1]
	}
	return name
}
