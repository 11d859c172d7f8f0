package dist

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/eigen"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/parallel"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/tyler"
)

// ACGN is the [ACG] distribution in any dimension d ≥ 2, with the density
//
//	(xᵀΛ⁻¹x)^(−d/2) / (A·√det Λ)
//
// relative to the area A of the whole sphere. The density of a point of another
// dimension is zero.
type ACGN struct {
	values     []float64 // descending
	axes       [][]float64
	deviations []float64 // relative to the first
	logPeak    float64   // the log-density at the mode, relative to the uniform
	logArea    float64
}

// NewACGN returns the distribution of a symmetric, positive definite lambda.
func NewACGN(lambda [][]float64) (*ACGN, error) {
	values, axes, err := positiveDefinite("lambda", lambda)
	if err != nil {
		return nil, err
	}
	return NewACGNEigen(values, axes)
}

// NewACGNEigen returns the distribution whose Λ has eigenvalues[i] along axes[i].
// They may come in any order. This is the form in which to store a model.
func NewACGNEigen(eigenvalues []float64, axes [][]float64) (*ACGN, error) {
	d := len(eigenvalues)
	if d < 2 || len(axes) != d || slices.ContainsFunc(axes, func(axis []float64) bool { return len(axis) != d }) {
		return nil, parameterError("an ACG needs d ≥ 2 eigenvalues and d axes of d entries, and has %d eigenvalues and %d axes", d, len(axes))
	}
	order := make([]int, d)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(eigenvalues[j], eigenvalues[i]) })
	a := &ACGN{logArea: logSphereArea(d)}
	for _, i := range order {
		deviation := math.Sqrt(eigenvalues[i] / eigenvalues[order[0]])
		a.values, a.axes = append(a.values, eigenvalues[i]), append(a.axes, slices.Clone(axes[i]))
		a.deviations = append(a.deviations, deviation)
		a.logPeak -= math.Log(deviation)
	}
	return orError(a, cmp.Or(checkEigenvalues(a.values), orthonormalise(a.axes)))
}

// FitACGN returns the maximum-likelihood estimate, scaled to a trace of d. It
// needs d+1 points, and fails as [Crowded] if a subspace of dimension k has k/d of
// the weight.
func FitACGN(points [][]float64, weights []float64) (*ACGN, error) {
	d := 2
	if len(points) > 0 {
		d = max(d, len(points[0]))
	}
	w, err := newWeighting(len(points), weights, d+1)
	if err != nil {
		return nil, err
	}
	for i, x := range points {
		if len(x) != d {
			return nil, inputError("points[%d] has %d entries: all points must have the same number, and at least 2", i, len(x))
		}
		if squared := floats.Dot(x, x); w.at(i) > 0 && !nearUnit(squared) {
			return nil, pointError(i, squared)
		}
	}
	moments := func(whiten []float64) tyler.Moments { return momentsN(points, w, rowsOf(whiten, d)) }
	// The scatter matrix is the start. Summed again in its own basis, it also has
	// precise small eigenvalues.
	shape := tyler.Shape{Values: make([]float64, d), Axes: eigen.Identity(d)}
	for range 2 {
		eigen.Symmetric(shape.Values, moments(shape.Axes).Second, shape.Axes)
	}
	if shape.Values[d-2] < minSpread*minSpread {
		return nil, &DegenerateError{Reason: Identical}
	}
	if shape.Values[0] < minSpread*minSpread {
		return nil, &DegenerateError{Reason: Coplanar}
	}
	if err := solveShape(shape, moments); err != nil {
		return nil, err
	}
	return NewACGNEigen(shape.Values, rowsOf(shape.Axes, d))
}

// momentsN returns the moments of the directions of the whitened points.
func momentsN(points [][]float64, w weighting, whiten [][]float64) tyler.Moments {
	d := len(whiten)
	// sum returns the weighted mean of factor(u)·uuᵀ.
	sum := func(factor func(u []float64) float64) []float64 {
		return parallel.Sum(len(points), func(lo, hi int) []float64 {
			total, u := make([]float64, d*d), make([]float64, d)
			for n := lo; n < hi; n++ {
				if w.at(n) == 0 {
					continue
				}
				for i, row := range whiten {
					u[i] = floats.Dot(row, points[n])
				}
				floats.Scale(1/math.Sqrt(floats.Dot(u, u)), u)
				scale := w.at(n) * factor(u)
				for i := range d {
					floats.AddScaled(total[i*d:][:i+1], scale*u[i], u[:i+1])
				}
			}
			for i := range d {
				for j := range i {
					total[j*d+i] = total[i*d+j]
				}
			}
			return total
		}, func(a, b []float64) []float64 { return floats.AddTo(a, a, b) })
	}
	return tyler.Moments{
		Second: sum(func([]float64) float64 { return 1 }),
		Fourth: func(dst, v []float64) {
			copy(dst, sum(func(u []float64) (form float64) {
				for i := range d {
					form += u[i] * floats.Dot(v[i*d:][:d], u)
				}
				return form
			}))
		},
	}
}

// Lambda returns Λ.
func (a *ACGN) Lambda() [][]float64 {
	d := len(a.values)
	lambda := rowsOf(make([]float64, d*d), d)
	for k, axis := range a.axes {
		for i := range d {
			for j := range d {
				lambda[i][j] += a.values[k] * (axis[i] * axis[j])
			}
		}
	}
	return lambda
}

// Eigenvalues returns those of Λ, descending.
func (a *ACGN) Eigenvalues() []float64 { return slices.Clone(a.values) }

// Axes returns the eigenvector of each eigenvalue. The first is the mode.
func (a *ACGN) Axes() [][]float64 { return rowsOf(slices.Concat(a.axes...), len(a.axes)) }

// Mode returns the most probable axis.
func (a *ACGN) Mode() []float64 { return slices.Clone(a.axes[0]) }

// LogProb returns the log-density at x, relative to the area of the sphere.
func (a *ACGN) LogProb(x []float64) float64 { return a.LogProbHaar(x) - a.logArea }

// Prob returns the density at x, relative to the area of the sphere.
func (a *ACGN) Prob(x []float64) float64 { return math.Exp(a.LogProb(x)) }

// LogProbHaar returns the log-density at x, relative to the uniform distribution.
func (a *ACGN) LogProbHaar(x []float64) float64 {
	if len(x) != len(a.axes) {
		return math.Inf(-1)
	}
	distance := 0.0
	for i, axis := range a.axes {
		y := floats.Dot(axis, x) / a.deviations[i]
		distance += y * y
	}
	return a.logPeak - float64(len(x))/2*math.Log(distance)
}

// Rand returns an exact draw, of either sign, in a new slice.
func (a *ACGN) Rand(rng *rand.Rand) []float64 {
	x := make([]float64, len(a.axes))
	for {
		for i, axis := range a.axes {
			floats.AddScaled(x, a.deviations[i]*rng.NormFloat64(), axis)
		}
		if length := floats.Norm(x, 2); length > 0 {
			floats.Scale(1/length, x)
			return x
		}
	}
}
