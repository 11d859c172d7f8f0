package task

import (
	"errors"
	"fmt"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/motion"
)

// motionName is the name of the model of a whole motion.
const motionName = "motion"

// storeMotion leaves out the offset and whether there are positions: the file
// has both in its placement.
func storeMotion(p motion.Parameters) parameters {
	pose := func(pose geom.Pose) value {
		if p.OrientationOnly {
			return quat(pose.Orientation)
		}
		return value{list: append(vec3(pose.Position).list, quat(pose.Orientation).list...)}
	}
	stored := parameters{
		"means":                   listOf(p.Phases, func(phase motion.Phase) value { return pose(phase.Mean) }),
		"orientation_covariances": listOf(p.Phases, func(phase motion.Phase) value { return triangle(phase.OrientationCovariance) }),
		"paths":                   listOf(p.Paths, func(path []geom.Pose) value { return listOf(path, pose) }),
	}
	if !p.OrientationOnly {
		stored["position_covariances"] = listOf(p.Phases, func(phase motion.Phase) value { return triangle(phase.PositionCovariance) })
	}
	if p.Timed {
		stored["times"] = listOf(p.Phases, func(phase motion.Phase) value { return number(phase.Time) })
	}
	return stored
}

// triangle is xx, xy, xz, yy, yz, zz of a symmetric matrix.
func triangle(m geom.Mat3) value {
	return vector([]float64{m[0][0], m[0][1], m[0][2], m[1][1], m[1][2], m[2][2]})
}

func (r *reader) triangles(key string, n int) []geom.Mat3 {
	return mapped(r.matrix(key, n, 6), func(t []float64) geom.Mat3 {
		return geom.Mat3{{t[0], t[1], t[2]}, {t[1], t[3], t[4]}, {t[2], t[4], t[5]}}
	})
}

func (r *reader) poses(key string, rows value, orientationOnly bool) []geom.Pose {
	return mapped(rows.list, func(row value) geom.Pose {
		if orientationOnly {
			return geom.Pose{Orientation: geom.QuatOf([4]float64(r.numbers(key, row, 4)))}
		}
		xs := r.numbers(key, row, 7)
		return geom.Pose{Position: geom.Vec3Of([3]float64(xs)), Orientation: geom.QuatOf([4]float64(xs[3:]))}
	})
}

// restoreMotion builds the motion from the model's parameters and placement. A
// new fit goes through it too, so that it behaves the same before and after saving.
func (m *Model) restoreMotion() error {
	if m.Freedom.DOF != 3 {
		return errors.New("a motion has dof 3")
	}
	p := motion.Parameters{Offset: m.offset(), OrientationOnly: m.Pivot == nil && m.Fallback == nil, Timed: !m.parameters["times"].IsZero()}
	r := newReader("parameters.", m.parameters)
	means := r.poses("means", r.take("means"), p.OrientationOnly)
	turns, shifts, times := r.triangles("orientation_covariances", len(means)), make([]geom.Mat3, len(means)), make([]float64, len(means))
	if !p.OrientationOnly {
		shifts = r.triangles("position_covariances", len(means))
	}
	if p.Timed {
		times = r.vector("times", len(means))
	}
	for k, mean := range means {
		p.Phases = append(p.Phases, motion.Phase{Time: times[k], Mean: mean, OrientationCovariance: turns[k], PositionCovariance: shifts[k]})
	}
	p.Paths = mapped(r.take("paths").list, func(path value) []geom.Pose { return r.poses("paths", path, p.OrientationOnly) })
	err := r.done()
	if err != nil {
		return err
	}
	if m.Motion, err = motion.New(p); err != nil {
		return fmt.Errorf("parameters: %w", err)
	}
	m.orientations, err = newAnyPhase(m.Motion, len(p.Phases))
	return err
}

// offset returns the point of the hand whose positions a motion models.
func (m *Model) offset() geom.Vec3 {
	if m.Pivot == nil {
		return geom.Vec3{}
	}
	return m.Pivot.Offset
}
