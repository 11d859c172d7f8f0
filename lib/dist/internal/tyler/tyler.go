// Package tyler finds the maximum-likelihood angular central Gaussian, which is
// Tyler's estimator of shape, in any dimension.
//
// Tyler's own iteration converges linearly, and ever more slowly as the data near
// a set that has no estimate. The likelihood is concave along the curves
// Λ^½·exp(tV)·Λ^½, so this package takes Newton steps in V. All its measures of
// progress are relative to Λ, so that tiny eigenvalues come out as precisely as
// large ones.
package tyler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/eigen"
)

// Moments holds weighted means over the directions u of the whitened points. All
// matrices are d×d and stored by rows.
type Moments struct {
	// Second is the mean of uuᵀ.
	Second []float64
	// Fourth sets dst to the mean of (uᵀVu)·uuᵀ.
	Fourth func(dst, v []float64)
}

// Shape is Λ, as ascending eigenvalues and the rows of their eigenvectors.
type Shape struct{ Values, Axes []float64 }

// maxStep bounds the Frobenius norm of a step. The third derivative along V is
// at most √2·‖V‖ times the second, so a Newton step this short always gains.
const maxStep = 1.2

// Solve improves s in place until it is the estimate, with a trace of d. moments
// gets a matrix W with WᵀW ∝ Λ⁻¹, and whitens each point x to Wx.
//
// If the likelihood has no maximum with eigenvalue ratios above minRatio, crowded
// is the dimension of a subspace that holds too much of the weight.
func (s Shape) Solve(minRatio float64, moments func(whiten []float64) Moments) (crowded int, converged bool) {
	d := len(s.Values)
	n := newNewton(d)
	whiten := make([]float64, d*d)
	for range 200 + 50*d {
		for i, v := range s.Values {
			floats.ScaleTo(whiten[i*d:][:d], 1/math.Sqrt(v), s.Axes[i*d:][:d])
		}
		curvature := n.solve(moments(whiten))
		length := norm(n.step)
		if length > maxStep {
			floats.Scale(maxStep/length, n.step)
		}
		s.advance(n.step, whiten)
		ratio := s.Values[0] / s.Values[d-1]
		// A step leaves about its square, or else the rounding of the points.
		if length <= max(1e-6, 1e-15/math.Sqrt(ratio)) {
			return 0, true
		}
		// Where a subspace holds exactly its limit, the likelihood levels off.
		if !(ratio >= minRatio) || curvature*(1+length) < max(1e-11, 1e-16/math.Sqrt(ratio)) {
			return growing(n.step, d), false
		}
	}
	return 0, false
}

// advance moves Λ to Λ^½·(I + V + V²/2)·Λ^½, which is positive definite for any V.
func (s Shape) advance(v, scratch []float64) {
	d := len(s.Values)
	for i := range d {
		for j := range i + 1 {
			entry := v[i*d+j] + floats.Dot(v[i*d:][:d], v[j*d:][:d])/2
			if i == j {
				entry++
			}
			entry *= math.Sqrt(s.Values[i] * s.Values[j])
			scratch[i*d+j], scratch[j*d+i] = entry, entry
		}
	}
	eigen.Symmetric(s.Values, scratch, s.Axes)
	floats.Scale(float64(d)/floats.Sum(s.Values), s.Values)
}

// growing returns the dimension of the subspace that a diverging step inflates:
// the number of its eigenvalues above their widest gap.
func growing(step []float64, d int) int {
	rates := make([]float64, d)
	eigen.Symmetric(rates, slices.Clone(step), eigen.Identity(d))
	gaps := floats.SubTo(make([]float64, d-1), rates[1:], rates[:d-1])
	return d - 1 - floats.MaxIdx(gaps)
}

// newton solves for a step by conjugate gradients, which need the Hessian only
// as a product. That keeps high dimensions affordable.
type newton struct {
	d                                  int
	step, residual, direction, product []float64
}

func newNewton(d int) newton {
	n := d * d
	all := make([]float64, 4*n)
	return newton{d, all[:n], all[n : 2*n], all[2*n : 3*n], all[3*n:]}
}

// solve sets the step, and returns the likelihood's curvature along it.
func (n newton) solve(m Moments) (curvature float64) {
	clear(n.step)
	copy(n.residual, m.Second)
	// The Hessian is singular along the trace, so even its rounding must go.
	n.removeTrace(n.residual)
	n.removeTrace(n.residual)
	copy(n.direction, n.residual)
	slope := norm(n.residual)
	// Damping keeps the step finite where the likelihood is nearly linear, and
	// fades fast enough to leave the convergence quadratic.
	damping := 0.02*slope + 1e-15
	squared, gain := slope*slope, 0.0
	enough := min(0.1, max(slope, 1e-8)) * 0.01 * slope
	for range n.d * (n.d + 1) {
		if squared <= enough*enough {
			break
		}
		n.hessian(m, damping)
		along := squared / floats.Dot(n.direction, n.product)
		floats.AddScaled(n.step, along, n.direction)
		floats.AddScaled(n.residual, -along, n.product)
		gain += along * squared
		previous := squared
		squared = floats.Dot(n.residual, n.residual)
		floats.AddScaledTo(n.direction, n.residual, squared/previous, n.direction)
	}
	return gain / floats.Dot(n.step, n.step)
}

// hessian sets the product to the damped Hessian times the direction V, which is
// (VS + SV)/2 − Fourth(V) + damping·V for the second moments S.
func (n newton) hessian(m Moments, damping float64) {
	d, v := n.d, n.direction
	m.Fourth(n.product, v)
	for i := range d {
		for j := range i + 1 {
			sum := 0.0
			for k := range d {
				sum += v[i*d+k]*m.Second[j*d+k] + v[j*d+k]*m.Second[i*d+k]
			}
			entry := sum/2 - n.product[i*d+j] + damping*v[i*d+j]
			n.product[i*d+j], n.product[j*d+i] = entry, entry
		}
	}
	n.removeTrace(n.product)
}

// removeTrace drops the part of m that would only scale Λ.
func (n newton) removeTrace(m []float64) {
	mean := 0.0
	for i := range n.d {
		mean += m[i*(n.d+1)] / float64(n.d)
	}
	for i := range n.d {
		m[i*(n.d+1)] -= mean
	}
}

func norm(m []float64) float64 { return math.Sqrt(floats.Dot(m, m)) }
