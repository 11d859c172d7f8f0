package dist_test

import (
	"math"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

func diagonal(a, b, c float64) geom.Mat3 { return geom.Mat3{{a, 0, 0}, {0, b, 0}, {0, 0, c}} }

// skewMatrix returns a matrix with the given proper singular values.
func skewMatrix(a, b, c float64) geom.Mat3 {
	return skewQuats[0].Matrix().Mul(diagonal(a, b, c)).Mul(geom.RollPitchYaw(1, 2, 3).Matrix())
}

func checkMatrix(t *testing.T, what string, got, want geom.Mat3, tolerance, floor float64) {
	t.Helper()
	for i := range want {
		checkAllClose(t, what, got[i][:], want[i][:], tolerance, floor)
	}
}

func TestMatrixFisher(t *testing.T) {
	skew := func(a, b, c float64) *dist.MatrixFisher {
		return disttest.Must(dist.NewMatrixFisher(skewMatrix(a, b, c)))
	}
	disttest.Run(t, disttest.Model[geom.Quat, *dist.MatrixFisher]{
		Space: disttest.Rotations, Antipodal: true, Fit: dist.FitMatrixFisher,
		Rebuild: func(m *dist.MatrixFisher) (*dist.MatrixFisher, error) {
			b, err := rebuildBingham(m.Bingham())
			return b.MatrixFisher(), err
		},
		Cases: []disttest.Case[*dist.MatrixFisher]{
			{Name: "pouring", Dist: skew(15.9, 8.2, -6.6)}, {Name: "uniform", Dist: skew(0, 0, 0)},
			{Name: "improper mean", Dist: skew(3, 2, -1.9)}, {Name: "robot at rest", Dist: skew(1e12, 5e11, 1e11)},
		},
	})
	disttest.Densities(t, disttest.Rotations, "matrix_fisher", func(p struct{ F geom.Mat3 }) (*dist.MatrixFisher, float64) {
		m := disttest.Must(dist.NewMatrixFisher(p.F))
		return m, m.Psi()[0]
	})
}

func TestMatrixFisherNormaliser(t *testing.T) {
	for _, want := range disttest.Load[[]struct {
		Psi, Grad    [3]float64
		LogC         float64    `json:"log_c"`
		Scaled       float64    `json:"log_c_scaled"`
		OneMinusGrad [3]float64 `json:"one_minus_grad"`
	}](t, "matrix_fisher_normaliser.json") {
		m := disttest.Must(dist.NewMatrixFisher(diagonal(want.Psi[0], want.Psi[1], want.Psi[2])))
		psi, moments := m.Psi(), m.Bingham().Moments()
		checkAllClose(t, "psi", psi[:], want.Psi[:], 1e-15, want.Psi[0])
		checkClose(t, "log c", m.LogNormaliser(), want.LogC, 1e-13, 1)
		checkClose(t, "the scaled log c", -m.LogProb(m.Mode()), want.Scaled, 1e-13, 1)
		checkMatrix(t, "the gradient", m.MeanMatrix(), diagonal(want.Grad[0], want.Grad[1], want.Grad[2]), 1e-13, 1)
		complement := []float64{2 * (moments[0] + moments[1]), 2 * (moments[0] + moments[2]), 2 * (moments[1] + moments[2])}
		checkAllClose(t, "1 − the gradient", complement, want.OneMinusGrad[:], 1e-13, 0)
	}
}

func TestMatrixFisherGivesBackItsParameters(t *testing.T) {
	for _, psi := range [][3]float64{{45, 5, 1}, {3, 2, -1}, {7, 7, 7}, {4, 0, 0}} {
		f := skewMatrix(psi[0], psi[1], psi[2])
		m := disttest.Must(dist.NewMatrixFisher(f))
		u, v := m.Frames()
		checkMatrix(t, "F", m.F(), f, 1e-14, psi[0])
		checkMatrix(t, "U·diag(ψ)·Vᵀ", u.Mul(diagonal(psi[0], psi[1], psi[2])).Mul(v.Transpose()), f, 1e-14, psi[0])
		checkMatrix(t, "UVᵀ", u.Mul(v.Transpose()), m.Mode().Matrix(), 1e-14, 1)
		checkClose(t, "det U", u.Det(), 1, 1e-14, 1)
		r := geom.RollPitchYaw(0.3, 0.2, 0.1)
		product := f.Transpose().Mul(r.Matrix())
		checkClose(t, "the density", m.Prob(r), math.Exp(product[0][0]+product[1][1]+product[2][2]-m.LogNormaliser()), 1e-12, 0)
	}
}
