// Package eigen diagonalises small symmetric matrices. Unlike the QR methods of
// general libraries it does not allocate, and on a nearly diagonal matrix it
// finds even the smallest eigenvalues to full relative precision.
package eigen

import "math"

// Symmetric diagonalises the n×n matrix a, stored by rows, by Jacobi rotations,
// and applies them to the n rows of basis. If a is written in that basis, the
// rows become its eigenvectors. The eigenvalues go to values, whose length is n,
// in ascending order. a is overwritten.
func Symmetric(values, a, basis []float64) {
	n := len(values)
	width := len(basis) / n
	row := func(i int) []float64 { return basis[i*width:][:width] }
	for i := range n {
		values[i] = a[i*n+i]
	}
	// Convergence is quadratic; the limit only ends a run on NaN.
	for sweep, done := 0, false; !done && sweep < 60; sweep++ {
		done = true
		for p := range n {
			for q := p + 1; q < n; q++ {
				off := a[p*n+q]
				if off*off <= 1e-32*math.Abs(values[p]*values[q]) {
					continue
				}
				done = false
				cos, sin, tan := rotation(values[q]-values[p], 2*off)
				values[p] -= tan * off
				values[q] += tan * off
				a[p*n+q], a[q*n+p] = 0, 0
				for k := range n {
					if k != p && k != q {
						x, y := a[p*n+k], a[q*n+k]
						x, y = cos*x-sin*y, sin*x+cos*y
						a[p*n+k], a[k*n+p], a[q*n+k], a[k*n+q] = x, x, y, y
					}
				}
				u, v := row(p), row(q)
				for k, x := range u {
					u[k], v[k] = cos*x-sin*v[k], sin*x+cos*v[k]
				}
			}
		}
	}
	for i := range n {
		for j := i; j > 0 && values[j] < values[j-1]; j-- {
			values[j], values[j-1] = values[j-1], values[j]
			u, v := row(j), row(j-1)
			for k := range u {
				u[k], v[k] = v[k], u[k]
			}
		}
	}
}

// rotation returns the cosine, sine and tangent of the smaller angle θ with
// tan 2θ = twiceOff/gap.
func rotation(gap, twiceOff float64) (cos, sin, tan float64) {
	if math.Abs(twiceOff) < 1e-8*math.Abs(gap) {
		// θ² is below rounding, as it is for most of the last sweep.
		tan = 0.5 * twiceOff / gap
		return 1, tan, tan
	}
	radius := math.Sqrt(gap*gap + twiceOff*twiceOff)
	adjacent := math.Abs(gap) + radius
	twiceOff *= math.Copysign(1, gap)
	scale := 1 / math.Sqrt(2*radius*adjacent)
	return adjacent * scale, twiceOff * scale, twiceOff / adjacent
}

// Identity returns the n×n identity matrix, stored by rows.
func Identity(n int) []float64 {
	m := make([]float64, n*n)
	for i := range n {
		m[i*n+i] = 1
	}
	return m
}
