package geom

import "math"

// Mat3 is a 3×3 matrix, as a list of rows.
type Mat3 [3][3]float64

// Columns returns the matrix with the columns a, b and c.
func Columns(a, b, c Vec3) Mat3 {
	return Mat3{{a.X, b.X, c.X}, {a.Y, b.Y, c.Y}, {a.Z, b.Z, c.Z}}
}

// Matrix returns the rotation matrix of q.
func (q Quat) Matrix() Mat3 {
	x, y, z, w := q.X, q.Y, q.Z, q.W
	return Mat3{
		{1 - 2*(y*y+z*z), 2 * (x*y - z*w), 2 * (x*z + y*w)},
		{2 * (x*y + z*w), 1 - 2*(x*x+z*z), 2 * (y*z - x*w)},
		{2 * (x*z - y*w), 2 * (y*z + x*w), 1 - 2*(x*x+y*y)},
	}
}

// Row returns row i, counted from 0.
func (m Mat3) Row(i int) Vec3 { return Vec3Of(m[i]) }

// Column returns column j, counted from 0.
func (m Mat3) Column(j int) Vec3 { return Vec3{m[0][j], m[1][j], m[2][j]} }

// Transpose returns mᵀ.
func (m Mat3) Transpose() Mat3 { return Columns(m.Row(0), m.Row(1), m.Row(2)) }

// Apply returns m·v.
func (m Mat3) Apply(v Vec3) Vec3 { return Vec3{m.Row(0).Dot(v), m.Row(1).Dot(v), m.Row(2).Dot(v)} }

// Mul returns m·n.
func (m Mat3) Mul(n Mat3) Mat3 {
	return Columns(m.Apply(n.Column(0)), m.Apply(n.Column(1)), m.Apply(n.Column(2)))
}

// Det returns the determinant of m.
func (m Mat3) Det() float64 { return m.Row(0).Dot(m.Row(1).Cross(m.Row(2))) }

// OrthogonalityError returns the largest entry of |mᵀm − I|. It is zero for a
// rotation and for a reflection, which [Mat3.Det] tells apart, and NaN where m
// holds a NaN.
func (m Mat3) OrthogonalityError() float64 {
	gram := m.Transpose().Mul(m)
	worst := 0.0
	for i := range 3 {
		gram[i][i]--
		worst = max(worst, math.Abs(gram[i][0]), math.Abs(gram[i][1]), math.Abs(gram[i][2]))
	}
	return worst
}

// Quat returns the rotation nearest to m in the Frobenius norm. m must be close
// to a rotation, as a recorded one is: a positive determinant and an
// [Mat3.OrthogonalityError] below 0.1.
func (m Mat3) Quat() Quat {
	// For an exact rotation k = 4qqᵀ. In general its leading eigenvector is the
	// nearest rotation, and the other eigenvalues are as small as m's error, so
	// power iteration from the largest row gains several digits a step.
	xy, xz, yz := m[0][1]+m[1][0], m[0][2]+m[2][0], m[1][2]+m[2][1]
	xw, yw, zw := m[2][1]-m[1][2], m[0][2]-m[2][0], m[1][0]-m[0][1]
	k := [4]Quat{
		{1 + m[0][0] - m[1][1] - m[2][2], xy, xz, xw},
		{xy, 1 - m[0][0] + m[1][1] - m[2][2], yz, yw},
		{xz, yz, 1 - m[0][0] - m[1][1] + m[2][2], zw},
		{xw, yw, zw, 1 + m[0][0] + m[1][1] + m[2][2]},
	}
	q := k[0]
	for _, row := range k[1:] {
		if row.Dot(row) > q.Dot(q) {
			q = row
		}
	}
	q = q.Unit()
	for range 16 {
		next := Quat{k[0].Dot(q), k[1].Dot(q), k[2].Dot(q), k[3].Dot(q)}.Unit()
		step := next.Add(q.Neg())
		q = next
		if step.Dot(step) < 1e-30 {
			break
		}
	}
	return q
}
