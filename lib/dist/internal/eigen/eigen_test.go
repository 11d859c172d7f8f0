package eigen

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestSymmetricAgreesWithLAPACK(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := 1; n <= 12; n++ {
		m := mat.NewSymDense(n, nil)
		for i := range n {
			for j := range i + 1 {
				m.SetSym(i, j, rng.NormFloat64())
			}
		}
		var want mat.EigenSym
		if !want.Factorize(m, false) {
			t.Fatal("no reference")
		}
		values, basis := make([]float64, n), Identity(n)
		Symmetric(values, mat.DenseCopyOf(m).RawMatrix().Data, basis)
		if !floats.EqualApprox(values, want.Values(nil), 1e-13) {
			t.Errorf("n = %d: got %v, want %v", n, values, want.Values(nil))
		}
		var back mat.Dense
		v := mat.NewDense(n, n, basis)
		back.Product(v.T(), mat.NewDiagDense(n, values), v)
		if !mat.EqualApprox(&back, m, 1e-13) {
			t.Errorf("n = %d: the eigenvectors do not rebuild the matrix", n)
		}
	}
}

func TestSymmetricKeepsTinyEigenvalues(t *testing.T) {
	// The determinant is 0.75e-24 and the larger eigenvalue 1, to rounding.
	values := make([]float64, 2)
	Symmetric(values, []float64{1, 0.5e-12, 0.5e-12, 1e-24}, Identity(2))
	if math.Abs(values[0]/0.75e-24-1) > 1e-15 || !slices.IsSorted(values) {
		t.Errorf("got %v", values)
	}
}
