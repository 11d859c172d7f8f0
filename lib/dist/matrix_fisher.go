package dist

import (
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// MatrixFisher is the matrix Fisher distribution of rotations, with the density
//
//	exp(tr(FᵀR)) / c(F)
//
// relative to the uniform distribution, where R is the matrix of the rotation. It
// is the [Bingham] distribution under other parameters (Prentice 1986): for the
// singular values ψ of F, κ = −2(ψ₁+ψ₂, ψ₁+ψ₃, ψ₂+ψ₃, 0).
type MatrixFisher struct{ bingham *Bingham }

// NewMatrixFisher returns the distribution with the parameter f, which may be any
// matrix.
func NewMatrixFisher(f geom.Mat3) (*MatrixFisher, error) {
	for _, row := range f {
		if !(geom.Vec3Of(row).Norm() <= maxConcentration/10) {
			return nil, parameterError("f has the row %v: it must be finite and below %g", row, maxConcentration/10)
		}
	}
	// tr(FᵀR) is this quadratic form in the quaternion of R.
	xy, xz, yz := f[0][1]+f[1][0], f[0][2]+f[2][0], f[1][2]+f[2][1]
	xw, yw, zw := f[2][1]-f[1][2], f[0][2]-f[2][0], f[1][0]-f[0][1]
	form := [4][4]float64{
		{f[0][0] - f[1][1] - f[2][2], xy, xz, xw},
		{xy, f[1][1] - f[0][0] - f[2][2], yz, yw},
		{xz, yz, f[2][2] - f[0][0] - f[1][1], zw},
		{xw, yw, zw, f[0][0] + f[1][1] + f[2][2]},
	}
	s := diagonalise(4, &form, &standardAxes)
	b, err := NewBingham(s.values, s.axes)
	return orError(b.MatrixFisher(), err)
}

// FitMatrixFisher returns the maximum-likelihood estimate. It needs four points.
func FitMatrixFisher(points []geom.Quat, weights []float64) (*MatrixFisher, error) {
	b, err := FitBingham(points, weights)
	return orError(b.MatrixFisher(), err)
}

// MatrixFisher returns the same distribution under the matrix Fisher parameters.
func (b *Bingham) MatrixFisher() *MatrixFisher { return &MatrixFisher{b} }

// Bingham returns the same distribution under the Bingham parameters. Those are
// the ones to store: they rebuild the model exactly, and F only to rounding.
func (m *MatrixFisher) Bingham() *Bingham { return m.bingham }

// F returns the parameter matrix.
func (m *MatrixFisher) F() geom.Mat3 {
	// tr(R(v)ᵀR(q)) = 4(v·q)² − 1.
	return m.sumOfAxes(geom.QuatOf(m.bingham.Kappa()).Scale(0.25).Array())
}

// MeanMatrix returns E[R], which is the gradient of log c. It is not a rotation.
func (m *MatrixFisher) MeanMatrix() geom.Mat3 { return m.sumOfAxes(m.bingham.Moments()) }

// sumOfAxes returns a weighted sum of the rotation matrices of the Bingham axes.
func (m *MatrixFisher) sumOfAxes(weights [4]float64) (sum geom.Mat3) {
	for k, axis := range m.bingham.Axes() {
		for i, row := range axis.Matrix() {
			sum[i] = sum.Row(i).Add(geom.Vec3Of(row).Scale(weights[k])).Array()
		}
	}
	return sum
}

// Psi returns the proper singular values of F: ψ₁ ≥ ψ₂ ≥ |ψ₃|.
func (m *MatrixFisher) Psi() [3]float64 {
	k := m.bingham.Kappa()
	return [3]float64{(k[2] - k[1] - k[0]) / 4, (k[1] - k[0] - k[2]) / 4, (k[0] - k[1] - k[2]) / 4}
}

// Frames returns the rotations of the proper singular value decomposition
// F = U·diag(ψ)·Vᵀ. Their columns are the principal axes of rotation, in the
// world and in the body, from the widest spread to the narrowest.
func (m *MatrixFisher) Frames() (u, v geom.Mat3) {
	axes, back := m.bingham.Axes(), m.Mode().Inverse()
	first, second := axes[2].Mul(back).Vec(), axes[1].Mul(back).Vec()
	u = geom.Columns(first, second, first.Cross(second))
	return u, back.Matrix().Mul(u)
}

// LogNormaliser returns log c.
func (m *MatrixFisher) LogNormaliser() float64 {
	k := m.bingham.Kappa()
	return m.bingham.LogNormaliser() - logAreaS3 - (k[0]+k[1]+k[2])/4
}

// Mode returns the most probable rotation, UVᵀ.
func (m *MatrixFisher) Mode() geom.Quat { return m.bingham.Mode() }

// LogProb returns the log-density at q, relative to the uniform distribution.
func (m *MatrixFisher) LogProb(q geom.Quat) float64 {
	return logAreaS3 - m.bingham.core.logF - m.bingham.core.energy.at(q)
}

// Prob returns the density at q, relative to the uniform distribution.
func (m *MatrixFisher) Prob(q geom.Quat) float64 { return math.Exp(m.LogProb(q)) }

// LogProbHaar is the same as LogProb.
func (m *MatrixFisher) LogProbHaar(q geom.Quat) float64 { return m.LogProb(q) }

// Rand returns an exact draw, of either sign.
func (m *MatrixFisher) Rand(rng *rand.Rand) geom.Quat { return m.bingham.Rand(rng) }

func (m *MatrixFisher) logProbs(dst []float64, points []geom.Quat) {
	m.bingham.core.energy.subtractFrom(logAreaS3-m.bingham.core.logF, dst, points)
}
