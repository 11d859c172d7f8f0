package task

import (
	"math"
	"strings"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// Freedom says which part of the orientation a task models, and fixes the rest.
//
// With DOF 3 it is all modelled. With DOF 2 the model is of the direction in
// which Axis points, and a target is Reference, tilted the shortest way to the
// drawn direction. With DOF 1 it is of an angle, and a target is Reference,
// turned by the drawn angle about Axis.
type Freedom struct {
	DOF int
	// Axis is a unit vector in the hand's frame. With DOF 3 it is zero.
	Axis geom.Vec3
	// Reference has the mean direction and the most typical demonstrated roll
	// with DOF 2, and is the mean orientation with DOF 1. With DOF 3 it is zero.
	Reference geom.Quat
}

var namedAxes = map[string]geom.Vec3{"x": {X: 1}, "y": {Y: 1}, "z": {Z: 1}}

// maxFreedomPoses is how many poses, spread evenly, fix the axis and reference.
const maxFreedomPoses = 100_000

// findFreedom fixes the axis and the reference from the orientations.
func findFreedom(options Options, qs []geom.Quat) Freedom {
	if options.DOF == 3 {
		return Freedom{DOF: 3}
	}
	mean := stats.Rotations{}.Mean(qs)
	name, inBase := strings.CutPrefix(options.Axis, "base_")
	f := Freedom{DOF: options.DOF, Axis: namedAxes[name]}
	switch {
	case name == Auto && f.DOF == 2:
		f.Axis = namedAxes["z"]
	case name == Auto:
		f.Axis = stats.Spread(stats.Rotations{}, mean, qs)[0].Axis
	}

	var direction geom.Vec3
	if inBase {
		direction = f.Axis
		f.Axis = stats.Directions{}.Mean(mapped(qs, func(q geom.Quat) geom.Vec3 { return q.Inverse().Apply(direction) }))
	} else {
		direction = stats.Directions{}.Mean(mapped(qs, f.direction))
	}
	f.Reference = f.tilted(mean, direction)

	if f.DOF == 2 {
		// A free roll may have its mean where the wrist has never been.
		nearest := math.Pi
		for _, roll := range mapped(qs, f.Angle) {
			if math.Abs(roll) < math.Abs(nearest) {
				nearest = roll
			}
		}
		f.Reference = f.turned(nearest)
	}
	f.Reference = f.Reference.Unit().Canonical()
	return f
}

// direction returns where the axis points in the base frame.
func (f Freedom) direction(q geom.Quat) geom.Vec3 { return q.Apply(f.Axis) }

// tilted returns q, turned the shortest way to make the axis point in a direction.
func (f Freedom) tilted(q geom.Quat, direction geom.Vec3) geom.Quat {
	return geom.Exp(stats.Directions{}.Offset(f.direction(q), direction)).Mul(q)
}

// Angle returns the twist about the axis from the reference to q, in [−π, π].
func (f Freedom) Angle(q geom.Quat) float64 {
	turn := f.Reference.Inverse().Mul(q).Canonical()
	return 2 * math.Atan2(turn.Vec().Dot(f.Axis), turn.W)
}

func (f Freedom) turned(angle float64) geom.Quat {
	return f.Reference.Mul(geom.AxisAngle(f.Axis, angle))
}

func mapped[A, B any](items []A, convert func(A) B) []B {
	converted := make([]B, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func picked[T any](items []T, indices []int) []T {
	return mapped(indices, func(i int) T { return items[i] })
}

// thinned returns the items themselves, or limit of them spread evenly.
func thinned[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	return picked(items, stats.Thin(len(items), limit))
}
