package geom

import "math"

// Quat is a Hamilton quaternion, W + Xi + Yj + Zk. One of length 1 is a
// rotation, and q and −q are the same rotation. Methods that treat q as a
// rotation expect length 1. The zero value is not a rotation: see [Identity].
type Quat struct{ X, Y, Z, W float64 }

// Identity returns the rotation that changes nothing.
func Identity() Quat { return Quat{W: 1} }

// QuatOf returns the quaternion with the components x, y, z, w.
func QuatOf(a [4]float64) Quat { return Quat{a[0], a[1], a[2], a[3]} }

// AxisAngle returns the right-handed rotation by angle about a unit axis.
func AxisAngle(axis Vec3, angle float64) Quat {
	s, c := math.Sincos(angle / 2)
	return Quat{s * axis.X, s * axis.Y, s * axis.Z, c}
}

// RollPitchYaw returns the rotation by roll about x, then pitch about y, then
// yaw about z, all three axes fixed in the world, as in ROS.
func RollPitchYaw(roll, pitch, yaw float64) Quat {
	return AxisAngle(Vec3{Z: 1}, yaw).Mul(AxisAngle(Vec3{Y: 1}, pitch)).Mul(AxisAngle(Vec3{X: 1}, roll))
}

// Exp returns the rotation with the rotation vector v: by ‖v‖ about v.
func Exp(v Vec3) Quat {
	angle := v.Norm()
	if angle < 1e-8 {
		// sin(θ/2)/θ is 0/0 at zero, and equals ½ to rounding below this angle.
		return Quat{v.X / 2, v.Y / 2, v.Z / 2, 1}
	}
	return AxisAngle(v.Scale(1/angle), angle)
}

// Log returns the rotation vector of q, of length at most π. It is the same for
// q and −q, also for a half turn, where two vectors would do.
func (q Quat) Log() Vec3 {
	q = q.Canonical()
	v := q.Vec()
	sine := v.Norm()
	if sine < 1e-8 {
		// θ/sin(θ/2) is 0/0 at zero, and equals 2 to rounding below this angle.
		return v.Scale(2 / q.W)
	}
	return v.Scale(2 * math.Atan2(sine, q.W) / sine)
}

// Array returns the components x, y, z, w.
func (q Quat) Array() [4]float64 { return [4]float64{q.X, q.Y, q.Z, q.W} }

// Vec returns the imaginary part of q.
func (q Quat) Vec() Vec3 { return Vec3{q.X, q.Y, q.Z} }

// Add returns q + r, component by component.
func (q Quat) Add(r Quat) Quat { return Quat{q.X + r.X, q.Y + r.Y, q.Z + r.Z, q.W + r.W} }

// Scale returns s·q.
func (q Quat) Scale(s float64) Quat { return Quat{s * q.X, s * q.Y, s * q.Z, s * q.W} }

// Neg returns −q, which is the same rotation.
func (q Quat) Neg() Quat { return Quat{-q.X, -q.Y, -q.Z, -q.W} }

// Dot returns the scalar product of q and r as vectors of four numbers.
func (q Quat) Dot(r Quat) float64 { return q.X*r.X + q.Y*r.Y + q.Z*r.Z + q.W*r.W }

// Norm returns the length of q.
func (q Quat) Norm() float64 { return math.Sqrt(q.Dot(q)) }

// Unit returns q scaled to length 1. The zero quaternion gives NaN.
func (q Quat) Unit() Quat { return q.Scale(1 / q.Norm()) }

// Canonical returns whichever of q and −q has a positive W or, where W is zero,
// a positive first non-zero component.
func (q Quat) Canonical() Quat {
	for _, c := range [4]float64{q.W, q.X, q.Y, q.Z} {
		if c < 0 {
			return q.Neg()
		}
		if c > 0 {
			break
		}
	}
	return q
}

// Inverse returns the opposite rotation, which is the conjugate of q.
func (q Quat) Inverse() Quat { return Quat{-q.X, -q.Y, -q.Z, q.W} }

// Mul returns the Hamilton product q·r: the rotation r, then q.
func (q Quat) Mul(r Quat) Quat {
	return Quat{
		X: q.W*r.X + q.X*r.W + q.Y*r.Z - q.Z*r.Y,
		Y: q.W*r.Y - q.X*r.Z + q.Y*r.W + q.Z*r.X,
		Z: q.W*r.Z + q.X*r.Y - q.Y*r.X + q.Z*r.W,
		W: q.W*r.W - q.X*r.X - q.Y*r.Y - q.Z*r.Z,
	}
}

// Apply returns v rotated by q.
func (q Quat) Apply(v Vec3) Vec3 {
	u := q.Vec()
	t := u.Cross(v).Scale(2)
	return v.Add(t.Scale(q.W)).Add(u.Cross(t))
}

// AngleTo returns the angle of the shortest rotation from q to r, in [0, π].
func (q Quat) AngleTo(r Quat) float64 {
	d := q.Inverse().Mul(r)
	return 2 * math.Atan2(d.Vec().Norm(), math.Abs(d.W))
}

// Interpolate returns the rotation a fraction t of the shortest way from q to
// r, at constant angular speed. The result lies on q's side of the sphere.
func (q Quat) Interpolate(r Quat, t float64) Quat {
	return q.Mul(Exp(q.Inverse().Mul(r).Log().Scale(t)))
}

// IsFinite reports whether no component is NaN or infinite.
func (q Quat) IsFinite() bool { return q.Vec().IsFinite() && 0*q.W == 0 }
