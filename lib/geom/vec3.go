// Package geom holds the small value types that the rest of Orienteer is
// written in: vectors, Hamilton quaternions, rotation matrices and poses.
//
// Lengths are metres and angles radians. A rotation takes vectors of the body
// frame to the world frame. No function allocates.
package geom

import "math"

// Vec3 is a vector or a point in three dimensions.
type Vec3 struct{ X, Y, Z float64 }

// Vec3Of returns the vector with the components x, y, z.
func Vec3Of(a [3]float64) Vec3 { return Vec3{a[0], a[1], a[2]} }

// Array returns the components x, y, z.
func (v Vec3) Array() [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

// Add returns v + w.
func (v Vec3) Add(w Vec3) Vec3 { return Vec3{v.X + w.X, v.Y + w.Y, v.Z + w.Z} }

// Sub returns v − w.
func (v Vec3) Sub(w Vec3) Vec3 { return Vec3{v.X - w.X, v.Y - w.Y, v.Z - w.Z} }

// Neg returns −v.
func (v Vec3) Neg() Vec3 { return Vec3{-v.X, -v.Y, -v.Z} }

// Scale returns s·v.
func (v Vec3) Scale(s float64) Vec3 { return Vec3{s * v.X, s * v.Y, s * v.Z} }

// Dot returns the scalar product of v and w.
func (v Vec3) Dot(w Vec3) float64 { return v.X*w.X + v.Y*w.Y + v.Z*w.Z }

// Cross returns v × w.
func (v Vec3) Cross(w Vec3) Vec3 {
	return Vec3{v.Y*w.Z - v.Z*w.Y, v.Z*w.X - v.X*w.Z, v.X*w.Y - v.Y*w.X}
}

// Norm returns the length of v.
func (v Vec3) Norm() float64 { return math.Sqrt(v.Dot(v)) }

// Unit returns v scaled to length 1. The zero vector has no direction and
// gives NaN.
func (v Vec3) Unit() Vec3 { return v.Scale(1 / v.Norm()) }

// AngleTo returns the angle between v and w, in [0, π]. Unlike the arc cosine
// of the scalar product it keeps its precision near 0 and π.
func (v Vec3) AngleTo(w Vec3) float64 { return math.Atan2(v.Cross(w).Norm(), v.Dot(w)) }

// Basis returns a and b such that a, b, v is a right-handed orthonormal frame.
// v must have length 1; every direction is allowed.
func (v Vec3) Basis() (a, b Vec3) {
	// Any helper axis that is far from v will do, and v cannot be near both.
	helper := Vec3{Y: 1}
	if math.Abs(v.Y) > math.Abs(v.X) {
		helper = Vec3{X: 1}
	}
	a = helper.Cross(v).Unit()
	return a, v.Cross(a)
}

// IsFinite reports whether no component is NaN or infinite.
func (v Vec3) IsFinite() bool { return 0*v.X+0*v.Y+0*v.Z == 0 }

// Degrees converts an angle from radians to degrees.
func Degrees(radians float64) float64 { return radians * (180 / math.Pi) }

// Radians converts an angle from degrees to radians.
func Radians(degrees float64) float64 { return degrees * (math.Pi / 180) }
