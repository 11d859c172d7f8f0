package geom

import (
	"errors"
	"fmt"
	"math"
)

// MeasuredTolerance is how far a recorded rotation may be from an exact one: in
// length for a quaternion, in [Mat3.OrthogonalityError] for a matrix. It admits
// values rounded to two decimals; anything further off is not a rounded
// rotation but some other quantity.
const MeasuredTolerance = 0.02

// MeasuredQuat returns a recorded quaternion at length 1, or says why it is not
// a rotation. One that has length 1 to rounding is returned bit for bit, so a
// pose can be stored and read any number of times without drifting.
func MeasuredQuat(q Quat) (Quat, error) {
	squared := q.Dot(q)
	switch {
	case math.Abs(squared-1) < 2e-15:
		return q, nil
	case !q.IsFinite():
		return Quat{}, errors.New("the quaternion holds NaN or infinity")
	case squared == 0:
		return Quat{}, errors.New("the quaternion is zero, as in a message that was never filled in")
	case math.Abs(q.Norm()-1) > MeasuredTolerance:
		return Quat{}, fmt.Errorf("the quaternion (%.4g, %.4g, %.4g, %.4g) has length %.4g, not 1", q.X, q.Y, q.Z, q.W, q.Norm())
	}
	return q.Unit(), nil
}

// MeasuredMatrix returns the rotation nearest to a recorded matrix, or says why
// the matrix is not a rotation.
func MeasuredMatrix(m Mat3) (Quat, error) {
	switch off := m.OrthogonalityError(); {
	case !m.Row(0).IsFinite() || !m.Row(1).IsFinite() || !m.Row(2).IsFinite():
		return Quat{}, errors.New("the rotation matrix holds NaN or infinity")
	case m == Mat3{}:
		return Quat{}, errors.New("the rotation matrix is zero, as in a message that was never filled in")
	case math.IsNaN(off) || off > MeasuredTolerance:
		return Quat{}, fmt.Errorf("the matrix is not a rotation: its columns are %.3g away from orthonormal", off)
	case m.Det() < 0:
		return Quat{}, errors.New("the matrix is a reflection (determinant -1), not a rotation")
	}
	return m.Quat(), nil
}
