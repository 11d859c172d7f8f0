package dist

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/eigen"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// spectrum is a symmetric matrix of d ≤ 4 dimensions, as eigenvalues and
// orthonormal axes. Unlike a table of entries it can hold eigenvalues of any
// ratio. The models of three and four dimensions share their code by keeping
// every vector as a geom.Quat; components and entries beyond d are zero.
type spectrum struct {
	d      int
	values [4]float64
	axes   [4]geom.Quat
}

// standardAxes are the coordinate axes.
var standardAxes = [4]geom.Quat{{X: 1}, {Y: 1}, {Z: 1}, {W: 1}}

// embed returns a direction as a vector of four dimensions.
func embed(v geom.Vec3) geom.Quat { return geom.Quat{X: v.X, Y: v.Y, Z: v.Z} }

func embedAll(points []geom.Vec3) []geom.Quat {
	embedded := make([]geom.Quat, len(points))
	for i, p := range points {
		embedded[i] = embed(p)
	}
	return embedded
}

// embedMatrix returns m as the upper left of a 4×4 matrix.
func embedMatrix(m geom.Mat3) (e [4][4]float64) {
	for i := range m {
		copy(e[i][:], m[i][:])
	}
	return e
}

// spectrum3 returns the spectrum with three values and axes, unchecked.
func spectrum3(values [3]float64, axes [3]geom.Vec3) spectrum {
	return spectrum{3, [4]float64{values[0], values[1], values[2]}, [4]geom.Quat{embed(axes[0]), embed(axes[1]), embed(axes[2])}}
}

func (s *spectrum) axes3() [3]geom.Vec3 {
	return [3]geom.Vec3{s.axes[0].Vec(), s.axes[1].Vec(), s.axes[2].Vec()}
}

// diagonalise returns the ascending spectrum of the upper left d×d of m, whose
// entries refer to the first d vectors of basis.
func diagonalise(d int, m *[4][4]float64, basis *[4]geom.Quat) spectrum {
	var entries, rows [16]float64
	for i := range d {
		copy(entries[i*d:], m[i][:d])
		*(*[4]float64)(rows[4*i:]) = basis[i].Array()
	}
	s := spectrum{d: d}
	eigen.Symmetric(s.values[:d], entries[:d*d], rows[:4*d])
	for i := range d {
		s.axes[i] = geom.QuatOf([4]float64(rows[4*i:])).Canonical()
	}
	return s
}

// matrix returns the entries of s.
func (s *spectrum) matrix() (m [4][4]float64) {
	for k := range s.d {
		v := s.axes[k].Array()
		for i := range v {
			for j := range v {
				m[i][j] += s.values[k] * (v[i] * v[j])
			}
		}
	}
	return m
}

func (s *spectrum) matrix3() geom.Mat3 {
	m := s.matrix()
	return geom.Mat3{[3]float64(m[0][:]), [3]float64(m[1][:]), [3]float64(m[2][:])}
}

// sort orders the values, ascending for the sign +1 and descending for −1. Equal
// values keep their order.
func (s *spectrum) sort(sign float64) {
	for i := range s.d {
		for j := i; j > 0 && sign*s.values[j] < sign*s.values[j-1]; j-- {
			s.values[j], s.values[j-1] = s.values[j-1], s.values[j]
			s.axes[j], s.axes[j-1] = s.axes[j-1], s.axes[j]
		}
	}
}

// combine returns the sum of the axes, each times its coordinate.
func combine(axes *[4]geom.Quat, c geom.Quat) geom.Quat {
	return axes[0].Scale(c.X).Add(axes[1].Scale(c.Y)).Add(axes[2].Scale(c.Z).Add(axes[3].Scale(c.W)))
}

// orthonormalise checks that a constructor's axes are orthonormal, and corrects
// what little they are off, in place. The first keeps its direction.
func orthonormalise(axes [][]float64) error {
	worst := 0.0
	for i, u := range axes {
		for j, v := range axes[:i+1] {
			product := floats.Dot(u, v)
			if i == j {
				product--
			}
			worst = max(worst, math.Abs(product))
		}
	}
	if !(worst <= 2*unitTolerance) {
		return parameterError("the axes must be finite, of length 1 and at right angles, and are off by %.3g", worst)
	}
	if worst <= roundingTolerance*float64(len(axes)) {
		return nil
	}
	for i, u := range axes {
		for _, v := range axes[:i] {
			floats.AddScaled(u, -floats.Dot(u, v), v)
		}
		floats.Scale(1/floats.Norm(u, 2), u)
	}
	return nil
}

// orthonormaliseQuats is orthonormalise for up to four vectors of fixed size.
// The one with the index first keeps its direction.
func orthonormaliseQuats(axes []geom.Quat, first int) error {
	var storage [4][4]float64
	var rows [4][]float64
	for i := range axes {
		storage[i] = axes[(first+i)%len(axes)].Array()
		rows[i] = storage[i][:]
	}
	err := orthonormalise(rows[:len(axes)])
	for i := range axes {
		axes[(first+i)%len(axes)] = geom.QuatOf(storage[i])
	}
	return err
}

// positiveDefinite returns the descending eigenvalues and the eigenvectors of a
// constructor's matrix.
func positiveDefinite(name string, m [][]float64) (values []float64, axes [][]float64, err error) {
	d := len(m)
	largest := 0.0
	for i, row := range m {
		if len(row) != d {
			return nil, nil, parameterError("%s must be square, but has %d rows and %d entries in row %d", name, d, len(row), i)
		}
		for _, v := range row {
			largest = max(largest, math.Abs(v))
		}
	}
	if !(largest > 0 && largest <= math.MaxFloat64) {
		return nil, nil, parameterError("%s must be finite and positive definite", name)
	}
	entries := make([]float64, d*d)
	for i := range d {
		for j := range d {
			a, b := m[i][j]/largest, m[j][i]/largest
			if math.Abs(a-b) > 1e-9 {
				return nil, nil, parameterError("%s must be symmetric, but has %g and %g at (%d, %d) and opposite", name, m[i][j], m[j][i], i, j)
			}
			// Negated, so that ascending eigenvalues come out descending.
			entries[i*d+j] = -(a + b) / 2
		}
	}
	values, basis := make([]float64, d), eigen.Identity(d)
	eigen.Symmetric(values, entries, basis)
	floats.Scale(-largest, values)
	if !(values[d-1] > 0) {
		return nil, nil, parameterError("%s must be positive definite, but has the eigenvalue %g", name, values[d-1])
	}
	return values, rowsOf(basis, d), nil
}

// positiveSpectrum is positiveDefinite for the upper left d×d of m.
func positiveSpectrum(name string, d int, m [4][4]float64) (spectrum, error) {
	rows := make([][]float64, d)
	for i := range rows {
		rows[i] = m[i][:d]
	}
	values, axes, err := positiveDefinite(name, rows)
	return spectrumOf(values, axes), err
}

// spectrumOf returns up to four values and axes in fixed size.
func spectrumOf(values []float64, axes [][]float64) spectrum {
	s := spectrum{d: len(values)}
	copy(s.values[:], values)
	for i, axis := range axes {
		var v [4]float64
		copy(v[:], axis)
		s.axes[i] = geom.QuatOf(v).Canonical()
	}
	return s
}

// rowsOf cuts a matrix that is stored by rows into rows of d entries.
func rowsOf(m []float64, d int) [][]float64 {
	rows := make([][]float64, len(m)/d)
	for i := range rows {
		rows[i] = m[i*d : (i+1)*d : (i+1)*d]
	}
	return rows
}

// coordinates returns the scalar products of x with the rows.
func coordinates(rows *[4]geom.Quat, x geom.Quat) geom.Quat {
	return geom.Quat{X: rows[0].Dot(x), Y: rows[1].Dot(x), Z: rows[2].Dot(x), W: rows[3].Dot(x)}
}
