package task

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// sides keeps a model's stored poses by their way of doing the task, once those
// have been sorted. It has none where there is only one way.
type sides[P any] struct {
	once  sync.Once
	poses [][]P
}

// inGap reports whether an orientation lies in the middle third between two ways:
// whether a demonstration of another way is less than twice as far as the nearest.
// The region can bridge a gap, and MaxAngle can be wider than it.
func (l lifted[P]) inGap(stored *demo.Set, q geom.Quat) bool {
	l.sides.once.Do(func() { l.sides.poses = l.bySide(stored) })
	if len(l.sides.poses) < 2 {
		return false
	}
	x := l.chart.project(q)
	angles := mapped(l.sides.poses, func(poses []P) float64 { return l.chart.nearest(poses, x) })
	slices.Sort(angles)
	return angles[1] < 2*angles[0]
}

// bySide sorts the poses by the components of a mixture or, under one
// distribution, by the separate groups that it spans.
func (l lifted[P]) bySide(stored *demo.Set) [][]P {
	count, owner := l.owners(stored)
	if count < 2 {
		return nil
	}
	poses := make([][]P, count)
	for _, x := range l.chart.points(stored.Orientations) {
		k := owner(x)
		poses[k] = append(poses[k], x)
	}
	return poses
}

// owners returns the number of ways, and a function that gives the way of a point.
func (l lifted[P]) owners(stored *demo.Set) (count int, owner func(P) int) {
	if l.family.mixing != nil {
		if weights, parts := l.family.mixing.parts(l.distribution); len(parts) > 1 {
			return len(parts), ownerAmong(weights, parts)
		}
	}
	groups := l.chart.storedGroups(stored)
	return len(groups), func(x P) int {
		return floats.MinIdx(mapped(groups, func(group []P) float64 { return l.chart.nearest(group, x) }))
	}
}
