// Package task turns demonstrations into a model, and a model into targets.
//
// [Fit] learns a [Model] from a [demo.Set], and returns it in a [Result] with
// all that is known about it. [Model.Marshal], [Model.Save], [Unmarshal] and
// [Load] store it. A [Sampler] draws hand poses from it. [Compare] says which of
// two sets is the more precise. [FitMotion] learns a whole motion, for
// [Sampler.NextPath]. Commands and nodes share this code, and so give
// the same numbers. Lengths are metres and angles radians.
package task

import (
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/franka"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/motion"
	"github.com/orienteer-ros/orienteer/lib/pivot"
)

// Model is a learned task: how the hand may be turned, and where it must then
// be. It comes from [Fit], [Load] or [Unmarshal], is not to be changed, and is
// safe for concurrent use.
type Model struct {
	// Name is that of the distribution: one of [ModelNames].
	Name    string
	Freedom Freedom

	// Pivot is the point that targets keep in place, or nil. Without one they
	// are all at Fallback, the hand's mean position. That is nil too where the
	// data had no positions: such targets are orientations alone.
	Pivot    *pivot.Pivot
	Fallback *geom.Vec3

	// Motion is nil unless the model comes from [FitMotion]. Its name is then
	// "motion", a [Sampler] draws paths from it, and Fallback is where the mean
	// path ends. The methods of Model see the orientations of all phases together.
	Motion *motion.Model

	// Demonstrations holds the frames, the sources and the poses: all of them up
	// to [MaxStoredPoses], and beyond that a subset that covers them.
	Demonstrations *demo.Set
	// Count is the number of poses that were demonstrated.
	Count int
	// CoverAngle bounds the angle from any demonstrated orientation to the
	// nearest stored one. It is zero where all are stored.
	CoverAngle float64

	parameters   parameters
	orientations orientations
}

// orientations is a distribution over the freedoms that a task models, seen as
// one over orientations of the hand.
type orientations interface {
	review(model *Model, seed uint64) (*Result, error)
	Mode() geom.Quat
	LogProbHaar(geom.Quat) float64
	Rand(*rand.Rand) geom.Quat
	// derived returns the parameters that follow from the stored ones.
	derived() parameters
	// levels returns what drawLevels does, worked out once.
	levels() []float64
	ways() []way
	// inGap is to be given the poses of one and the same model at every call.
	inGap(stored *demo.Set, q geom.Quat) bool
}

// Mode returns the most likely orientation.
func (m *Model) Mode() geom.Quat { return m.orientations.Mode().Canonical() }

// LogProbHaar returns the log-density of an orientation, relative to the uniform
// distribution. Only the freedoms that are modelled count.
func (m *Model) LogProbHaar(q geom.Quat) float64 { return m.orientations.LogProbHaar(q) }

// Rand draws an orientation, with no guard. For an arm, use a [Sampler].
func (m *Model) Rand(rng *rand.Rand) geom.Quat { return m.orientations.Rand(rng).Canonical() }

// Target is where to put the hand, in the model's BaseFrame: a pose of its
// EEFrame, the tool, or from a [Guard] of that guard's link.
type Target struct {
	Orientation geom.Quat
	// Position is nil where the data had no positions. None is ever made up.
	Position *geom.Vec3
	// Joints put the arm there. They are nil unless [Guard.Arm] gives an arm.
	Joints *franka.Joints
}

// Place returns the target with the orientation q: at the position that keeps
// the pivot in place or, without a pivot, at the fallback.
func (m *Model) Place(q geom.Quat) Target {
	target := Target{Orientation: q}
	switch {
	case m.Pivot != nil:
		target.Position = new(m.Pivot.Position(q))
	case m.Fallback != nil:
		target.Position = new(*m.Fallback)
	}
	return target
}
