package franka

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// track moves the last joint's frame from where q puts it to a nearby target, by
// Newton steps that each turn the joints as little as possible. It ignores the
// limits, and gives up where a step is too large for the linearisation.
func track(target geom.Pose, q Joints) (Joints, bool) {
	for range 10 {
		poses := frames(q)
		end := poses[6]
		shift, turn := target.Position.Sub(end.Position), target.Orientation.Mul(end.Orientation.Inverse()).Log()
		if shift.Norm()+turn.Norm() < 1e-12 {
			return q, true
		}

		// The step is Jᵀ(JJᵀ)⁻¹e; column i of J is what joint i does to the frame.
		var columns [7][6]float64
		var gram [36]float64
		for i, pose := range poses {
			axis := pose.Orientation.Apply(zAxis)
			columns[i] = twist(axis.Cross(end.Position.Sub(pose.Position)), axis)
			for k := range gram {
				gram[k] += columns[i][k/6] * columns[i][k%6]
			}
		}
		factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: 6, Stride: 6, Data: gram[:]})
		if !ok {
			break
		}
		effort := twist(shift, turn)
		lapack64.Potrs(factor, blas64.General{Rows: 6, Cols: 1, Stride: 1, Data: effort[:]})
		for i, column := range columns {
			step := 0.0
			for k, c := range column {
				step += c * effort[k]
			}
			if !(math.Abs(step) < 1) {
				return q, false
			}
			q[i] += step
		}
	}
	return q, false
}

func twist(linear, angular geom.Vec3) [6]float64 {
	return [6]float64{linear.X, linear.Y, linear.Z, angular.X, angular.Y, angular.Z}
}
