package dist

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/tyler"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// acg is the angular central Gaussian in three or four dimensions.
type acg struct {
	spectrum              // of Λ, descending
	whiten   [4]geom.Quat // each axis over its relative standard deviation
	colour   [4]geom.Quat // each axis times it
	logPeak  float64      // the log-density at the mode, relative to the uniform
}

// checkEigenvalues checks the eigenvalues of a constructor's Λ, largest first.
func checkEigenvalues(values []float64) error {
	for _, v := range values {
		if !(v > 0 && v <= math.MaxFloat64 && v/values[0] >= 1/maxConcentration) {
			return parameterError("the eigenvalues are %v: they must be finite, positive and within a factor of %g", slices.Clone(values), maxConcentration)
		}
	}
	return nil
}

// check sorts a constructor's parameters, and sets a from them.
func (a *acg) check(s spectrum) error {
	s.sort(-1)
	if err := checkEigenvalues(s.values[:s.d]); err != nil {
		return err
	}
	if err := orthonormaliseQuats(s.axes[:s.d], 0); err != nil {
		return err
	}
	a.set(s)
	return nil
}

// checkMatrix sets a from the upper left d×d of a constructor's matrix.
func (a *acg) checkMatrix(d int, lambda [4][4]float64) error {
	s, err := positiveSpectrum("lambda", d, lambda)
	if err != nil {
		return err
	}
	return a.check(s)
}

// set computes every constant from a descending spectrum.
func (a *acg) set(s spectrum) {
	a.spectrum = s
	volume := 1.0
	for i, v := range s.values[:s.d] {
		deviation := math.Sqrt(v / s.values[0])
		a.whiten[i], a.colour[i] = s.axes[i].Scale(1/deviation), s.axes[i].Scale(deviation)
		volume *= deviation
	}
	a.logPeak = -math.Log(volume)
}

// distance returns xᵀΛ⁻¹x, for Λ scaled so that it is 1 at the mode.
func (a *acg) distance(x geom.Quat) float64 {
	y := coordinates(&a.whiten, x)
	return y.Dot(y)
}

func (a *acg) logProbHaar(x geom.Quat) float64 {
	return a.logPeak - float64(a.d)/2*math.Log(a.distance(x))
}

func (a *acg) draw(rng *rand.Rand) geom.Quat {
	for {
		if y := combine(&a.colour, normals(a.d, rng)); y != (geom.Quat{}) {
			return y.Unit()
		}
	}
}

// fit sets a to the maximum-likelihood estimate.
func (a *acg) fit(d int, points []geom.Quat, weights []float64) error {
	scatter, w, err := spanningAxes(d, points, weights, d+1)
	if err != nil {
		return err
	}
	shape := tyler.Shape{Values: scatter.values[:d], Axes: make([]float64, d*d)}
	for i, row := range rowsOf(shape.Axes, d) {
		axis := scatter.axes[i].Array()
		copy(row, axis[:])
	}
	err = solveShape(shape, func(whiten []float64) tyler.Moments {
		return sumQuartics(points, w, rowsToQuats(whiten, d)).moments(d)
	})
	if err != nil {
		return err
	}
	return a.check(spectrumOf(shape.Values, rowsOf(shape.Axes, d)))
}

// solveShape turns shape into the maximum-likelihood Λ.
func solveShape(shape tyler.Shape, moments func(whiten []float64) tyler.Moments) error {
	crowded, converged := shape.Solve(minSpread*minSpread/10, moments)
	if crowded > 0 {
		return &DegenerateError{Reason: Crowded, Dim: crowded}
	}
	if !converged {
		return fmt.Errorf("%w: the points are close to a set that has no ACG; use the Bingham distribution", ErrNoConvergence)
	}
	return nil
}

// rowsToQuats returns the rows of a d×d matrix in fixed size.
func rowsToQuats(m []float64, d int) (rows [4]geom.Quat) {
	for i := range d {
		var row [4]float64
		copy(row[:], m[i*d:][:d])
		rows[i] = geom.QuatOf(row)
	}
	return rows
}
