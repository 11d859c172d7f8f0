package franka

import (
	"math"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// sweepSteps is how many angles of the last joint the search starts from.
const sweepSteps = 64

// reachTolerance is how near a solution puts the link to its target, in metres
// and in radians.
const reachTolerance = 1e-9

// Inverse returns joint angles that put a link at the target, given in the base
// frame, with every joint at least margin radians inside its limits. Of the
// many that a seven-joint arm has, it returns those nearest to near. It reports
// false where it finds none. It knows nothing of collisions.
//
// With the last joint fixed the other six follow in closed form, in up to eight
// ways, so the search is over that one angle. Every answer is checked by
// forward kinematics.
func (r Robot) Inverse(target geom.Pose, link Link, near Joints, margin float64) (Joints, bool) {
	s := search{robot: r, margin: margin, near: near, last: target.Mul(flangeOrigin.Mul(link.Offset()).Inverse())}
	if !(s.last.Position.Sub(origins[0].Position).Norm() <= upperLength+foreLength+wristOffset) {
		return Joints{}, false
	}
	best := s.sweep()
	// Where joints 1 and 3 line up, the last joint is a poor coordinate for small
	// motions, so also try stepping straight from near.
	if q, ok := track(s.last, near); ok {
		best = better(best, s.judge(q, 0))
	}
	if best.violation != 0 || !r.Within(best.joints, margin) || !reaches(Forward(best.joints, link), target) {
		return Joints{}, false
	}
	return best.joints, true
}

func reaches(pose, target geom.Pose) bool {
	return pose.Position.Sub(target.Position).Norm() < reachTolerance && pose.Orientation.AngleTo(target.Orientation) < reachTolerance
}

// search is one problem of inverse kinematics.
type search struct {
	robot  Robot
	margin float64
	near   Joints
	last   geom.Pose // where the last joint's frame must be
}

// candidate is a try. Its violation grows with how far it is from a solution,
// which leads the search into windows narrower than its first steps.
type candidate struct {
	joints              Joints
	violation, distance float64
}

var noCandidate = candidate{violation: math.Inf(1)}

func (c candidate) beats(d candidate) bool {
	return c.violation < d.violation || c.violation == d.violation && c.distance < d.distance
}

func better(c, d candidate) candidate {
	if d.beats(c) {
		return d
	}
	return c
}

// judge brings each angle into its joint's range, where a whole turn does that.
func (s *search) judge(q Joints, violation float64) candidate {
	c := candidate{violation: violation}
	for i, angle := range q {
		low, high := s.robot.Min[i]+s.margin, s.robot.Max[i]-s.margin
		angle -= 2 * math.Pi * math.Floor((angle-(low+high)/2)/(2*math.Pi)+0.5)
		c.joints[i] = angle
		c.violation += max(0, low-angle, angle-high)
		c.distance += (angle - s.near[i]) * (angle - s.near[i])
	}
	return c
}

// sweep tries evenly spaced angles of the last joint, then refines each local
// best of each branch.
func (s *search) sweep() candidate {
	low, high := s.robot.Min[6]+s.margin, s.robot.Max[6]-s.margin
	spacing := (high - low) / (sweepSteps - 1)
	var tries [sweepSteps][branches]candidate
	best := noCandidate
	for k := range tries {
		for arm := 0; arm < branches; arm += 2 {
			tries[k][arm], tries[k][arm+1] = s.solve(low+spacing*float64(k), arm)
			best = better(best, better(tries[k][arm], tries[k][arm+1]))
		}
	}
	for branch := range branches {
		for k := range tries {
			try := tries[k][branch]
			if tries[max(k-1, 0)][branch].beats(try) || tries[min(k+1, sweepSteps-1)][branch].beats(try) {
				continue
			}
			// One step moves no joint by much more than a radian, short of a singularity.
			if try.violation < 1 && (best.violation > 0 || math.Sqrt(try.distance) < math.Sqrt(best.distance)+1) {
				best = better(best, s.refine(try, branch, spacing))
			}
		}
	}
	return best
}

// refine improves a try by ever smaller steps of the last joint.
func (s *search) refine(try candidate, branch int, step float64) candidate {
	for step /= 2; step > 1e-4; step /= 2 {
		centre := try.joints[6]
		for _, angle := range [2]float64{centre - step, centre + step} {
			var pair [2]candidate
			pair[0], pair[1] = s.solve(angle, branch)
			try = better(try, pair[branch&shoulderBit])
		}
	}
	return try
}
