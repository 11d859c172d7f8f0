package task

import (
	"context"
	"errors"
	"math"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/franka"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/motion"
)

// MaxJointStep is the most, in radians, that a joint turns from one point of a
// path to the next.
const MaxJointStep = 0.1

const (
	// maxFollowed bounds the draws for one path that the joints try to follow,
	// which takes a thousand times as long as the other guards.
	maxFollowed = 25
	// maxStarts is how many postures are tried for one draw.
	maxStarts = 3
)

// Waypoint is one point of a path.
type Waypoint struct {
	// Phase runs from 0 to 1.
	Phase float64
	// Time is in nanoseconds from the start, or [demo.NoTime] for a motion without
	// times. It is the demonstrations' mean pace, slowed wherever a joint would
	// exceed its speed limit.
	Time int64
	Target
}

// NextPath returns a new path of a motion, independent of the earlier ones. Every
// point passes the guards, with the region and the demonstrations of its own
// phase, and the tally counts whole paths. Quaternions keep their sign along it.
//
// After an error, such as a [*RefusedError], there is no path, and the arm must not move.
func (s *Sampler) NextPath(ctx context.Context) ([]Waypoint, error) {
	if s.model.Motion == nil {
		return nil, errors.New("the model is of one pose, not of a whole motion: it gives no paths")
	}
	var tries Tally
	for tries.Draws() < s.maxTries && tries.Count(OutOfReach)+tries.Count(JointJump) < maxFollowed {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		path, verdict := s.guard.checkPath(s.model.Motion.Rand(s.rng, s.temperature), s.current)
		s.tally.Add(verdict)
		if verdict == Accepted {
			return path, nil
		}
		tries.Add(verdict)
	}
	return nil, &RefusedError{Tally: tries}
}

func (g *Guard) checkPath(points []motion.Point, near franka.Joints) ([]Waypoint, Verdict) {
	path, tools := make([]Waypoint, len(points)), make([]geom.Pose, len(points))
	timed := points[len(points)-1].Time > 0
	for i, point := range points {
		if verdict := g.checkPhase(point); verdict != Accepted {
			return nil, verdict
		}
		tool := g.placePoint(point.Pose)
		target, verdict := g.checkPlace(tool)
		if verdict != Accepted {
			return nil, verdict
		}
		if i > 0 && target.Orientation.Dot(path[i-1].Orientation) < 0 {
			target.Orientation = target.Orientation.Neg()
		}
		path[i] = Waypoint{Phase: point.Phase, Time: demo.NoTime, Target: target}
		if timed {
			path[i].Time = int64(point.Time * 1e9)
		}
		if tool.Position != nil {
			tools[i] = geom.Pose{Position: *tool.Position, Orientation: tool.Orientation}
		}
	}
	if g.reachOff != nil {
		return path, Accepted
	}
	joints, verdict := g.rig.follow(tools, near)
	if verdict != Accepted {
		return nil, verdict
	}
	if timed {
		slowDown(path, joints, g.rig.arm.Robot)
	}
	if g.givesJoints() {
		for i := range path {
			path[i].Joints = &joints[i]
		}
	}
	return path, Accepted
}

// checkPhase is [Guard.CheckOrientation] for a point of a path, whose position
// is guarded too. The point is where it was drawn: At shifts it and the
// demonstrations alike, and so changes no verdict here.
func (g *Guard) checkPhase(p motion.Point) Verdict {
	switch o, m := g.options, g.model.Motion; {
	case !isPose(p.Pose):
		return NotAPose
	case max(m.Levels(p.Phase, p.Pose)) > o.Coverage:
		return OutsideCoverage
	case m.NearestAngle(p.Phase, p.Pose.Orientation) > o.MaxAngle:
		return BeyondMaxAngle
	case m.NearestDistance(p.Phase, p.Pose) > o.MaxDistance:
		return BeyondMaxDistance
	}
	return Accepted
}

// placePoint is [Guard.Place] for a point of a path. At shifts the whole path.
func (g *Guard) placePoint(pose geom.Pose) Target {
	m, position := g.model, pose.Position
	switch at := g.options.At; {
	case m.Demonstrations.OrientationOnly:
		return g.Place(pose.Orientation)
	case at != nil && m.Pivot != nil:
		position = position.Add(at.Sub(m.Pivot.Point))
	case at != nil:
		position = position.Add(at.Sub(*m.Fallback))
	}
	return Target{Orientation: pose.Orientation, Position: &position}
}

// follow returns continuous joints for poses of the tool. It starts from the
// posture nearest to near. Where that leads into a joint limit, it takes the
// posture that gets past, and works from there to both ends.
func (r *rig) follow(tools []geom.Pose, near franka.Joints) ([]franka.Joints, Verdict) {
	joints, start := make([]franka.Joints, len(tools)), 0
	var ok bool
	if joints[0], ok = r.inverse(tools[0], near); !ok {
		return nil, OutOfReach
	}
	for range maxStarts {
		stop, verdict := r.track(tools, joints, start, 1)
		if verdict == Accepted {
			stop, verdict = r.track(tools, joints, start, -1)
		}
		switch verdict {
		case Accepted:
			return joints, Accepted
		case OutOfReach:
			return nil, OutOfReach
		}
		start = stop
	}
	return nil, JointJump
}

// track fills in the joints from those at start, in one direction, as far as it can.
func (r *rig) track(tools []geom.Pose, joints []franka.Joints, start, direction int) (stop int, verdict Verdict) {
	for i := start + direction; i >= 0 && i < len(tools); i += direction {
		var ok bool
		if joints[i], ok = r.inverse(tools[i], joints[i-direction]); !ok {
			return i, OutOfReach
		}
		for j, angle := range joints[i] {
			if math.Abs(angle-joints[i-direction][j]) > MaxJointStep {
				return i, JointJump
			}
		}
	}
	return 0, Accepted
}

// slowDown lengthens each step in which a joint would be too fast.
func slowDown(path []Waypoint, joints []franka.Joints, robot franka.Robot) {
	var delay int64
	for i := 1; i < len(path); i++ {
		seconds := 0.0
		for j, speed := range robot.MaxSpeed {
			seconds = max(seconds, math.Abs(joints[i][j]-joints[i-1][j])/speed)
		}
		time := max(path[i].Time+delay, path[i-1].Time+int64(math.Ceil(seconds*1e9)))
		path[i].Time, delay = time, time-path[i].Time
	}
}
