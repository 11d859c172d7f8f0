package franka

import (
	"math"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// A branch is one of two ways each for the shoulder, the wrist and the elbow.
const (
	shoulderBit = 1 << iota
	wristBit
	elbowBit
	branches
)

// The sides of the triangle of shoulder, elbow and wrist, and the angle of joint
// 4 at which that triangle would fold flat.
var (
	upperLength = math.Hypot(elbowOffset, upperArm)
	foreLength  = math.Hypot(elbowOffset, forearm)
	foldedElbow = math.Atan2(-upperArm, -elbowOffset) - math.Atan2(forearm, -elbowOffset)
)

// solve returns the joints for one angle of the last joint and one branch of
// elbow and wrist, for both branches of the shoulder.
func (s *search) solve(last float64, branch int) (front, back candidate) {
	wrist := s.last.Mul(joint(6, last).Inverse())
	shoulder := wrist.Inverse().Apply(origins[0].Position) // seen from the wrist

	// The distance from wrist to shoulder fixes the elbow.
	cosine := (upperLength*upperLength + foreLength*foreLength - shoulder.Dot(shoulder)) / (2 * upperLength * foreLength)
	violation := max(0, math.Abs(cosine)-1)
	opening := math.Acos(max(-1, min(1, cosine)))
	if branch&elbowBit != 0 {
		opening = -opening
	}
	q4 := foldedElbow + opening

	// The same vector, across and along the forearm, fixes joints 5 and 6.
	sin4, cos4 := math.Sincos(q4)
	across := elbowOffset - elbowOffset*cos4 - upperArm*sin4
	along := elbowOffset*sin4 - upperArm*cos4 - forearm
	violation += max(0, math.Abs(shoulder.Z)-math.Abs(across))
	sin5 := max(-1, min(1, shoulder.Z/across))
	cos5 := math.Sqrt(1 - sin5*sin5)
	if branch&wristBit != 0 {
		cos5 = -cos5
	}
	q5 := math.Atan2(sin5, cos5)
	q6 := math.Atan2(along, across*cos5) - math.Atan2(shoulder.Y, shoulder.X)

	// What is left is a rotation about z, y and z by the first three joints.
	q1, q2, q3 := eulerZYZ(wrist.Orientation.Mul(
		joint(3, q4).Orientation.Mul(joint(4, q5).Orientation).Mul(joint(5, q6).Orientation).Inverse()))
	return s.judge(Joints{q1, q2, q3, q4, q5, q6, last}, violation),
		s.judge(Joints{q1 + math.Pi, -q2, q3 + math.Pi, q4, q5, q6, last}, violation)
}

func eulerZYZ(q geom.Quat) (first, second, third float64) {
	halfSum, halfDifference := math.Atan2(q.Z, q.W), math.Atan2(q.X, q.Y)
	second = 2 * math.Atan2(math.Sqrt(q.X*q.X+q.Y*q.Y), math.Sqrt(q.Z*q.Z+q.W*q.W))
	return halfSum - halfDifference, second, halfSum + halfDifference
}
