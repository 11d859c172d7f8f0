package dist

import (
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// RiemannianGaussian is the Gaussian of robot learning: log(μ⁻¹q), which is half
// the rotation vector in the body frame, has mean 0 and covariance Σ. It is the
// [TangentGaussian] under other parameters, and has the same densities.
type RiemannianGaussian struct{ bodyGaussian }

// NewRiemannianGaussian returns the Gaussian of a symmetric, positive definite
// sigma.
func NewRiemannianGaussian(mean geom.Quat, sigma geom.Mat3) (*RiemannianGaussian, error) {
	g := new(RiemannianGaussian)
	return orError(g, g.check(mean, sigma, 1))
}

// FitRiemannianGaussian is [FitTangentGaussian] for these parameters. It refuses
// [NoAntipodes], and a Σ whose eigenvalues differ by more than a factor of 1e14.
func FitRiemannianGaussian(points []geom.Quat, weights []float64, options ...TangentOption) (*RiemannianGaussian, error) {
	g := new(RiemannianGaussian)
	return orError(g, g.fit(points, weights, options, 1))
}

// LieGaussian is the Gaussian in the Lie algebra of SO(3): the rotation vector
// log(MᵀR), in the body frame, has mean 0 and covariance Σ. It is the
// [RiemannianGaussian] with four times the covariance. LogProb and Prob are
// relative to the volume of rotation vectors, where densities are 8 times smaller.
type LieGaussian struct{ bodyGaussian }

// NewLieGaussian returns the Gaussian of a symmetric, positive definite sigma.
func NewLieGaussian(mean geom.Quat, sigma geom.Mat3) (*LieGaussian, error) {
	g := new(LieGaussian)
	return orError(g, g.check(mean, sigma, 2))
}

// FitLieGaussian is [FitTangentGaussian] for these parameters; the default mean is
// also the rotation nearest to the mean matrix. It refuses [NoAntipodes], and a Σ
// whose eigenvalues differ by more than a factor of 1e14.
func FitLieGaussian(points []geom.Quat, weights []float64, options ...TangentOption) (*LieGaussian, error) {
	g := new(LieGaussian)
	return orError(g, g.fit(points, weights, options, 2))
}

// bodyGaussian is a tangent Gaussian in body coordinates, which are a multiple
// of the tangent vector.
type bodyGaussian struct {
	tangent   TangentGaussian
	sigma     geom.Mat3
	logVolume float64 // of a unit cube of the tangent space, in these coordinates
}

func (g *bodyGaussian) check(mean geom.Quat, sigma geom.Mat3, multiple float64) error {
	mean, err := unitParameter("the mean", mean)
	if err != nil {
		return err
	}
	s, err := positiveSpectrum("sigma", 3, embedMatrix(sigma))
	if err != nil {
		return err
	}
	for i := range 3 {
		s.values[i] /= multiple * multiple
		s.axes[i] = mean.Mul(s.axes[i])
	}
	g.sigma, g.logVolume = sigma, 3*math.Log(multiple)
	return g.tangent.core.check(mean, s, 0)
}

func (g *bodyGaussian) fit(points []geom.Quat, weights []float64, options []TangentOption, multiple float64) error {
	if joinOptions(options)&NoAntipodes != 0 {
		return parameterError("NoAntipodes does not apply to a Gaussian of rotation vectors: use FitTangentGaussian")
	}
	t, err := FitTangentGaussian(points, weights, options...)
	if err != nil {
		return err
	}
	s, mean := t.core.spectrum, t.Mean()
	// The entries of Σ cannot hold an eigenvalue far below the largest.
	scatter := spectrum{4, [4]float64{s.values[2], s.values[1], s.values[0], 1}, [4]geom.Quat{s.axes[2], s.axes[1], s.axes[0], mean}}
	if err := scatter.flatness(1e-14 * s.values[0]); err != nil {
		return err
	}
	for i := range 3 {
		s.values[i] *= multiple * multiple
		s.axes[i] = mean.Inverse().Mul(s.axes[i])
	}
	return g.check(mean, s.matrix3(), multiple)
}

// Mean returns the rotation from which the others are measured.
func (g *bodyGaussian) Mean() geom.Quat { return g.tangent.Mean() }

// Sigma returns the covariance Σ.
func (g *bodyGaussian) Sigma() geom.Mat3 { return g.sigma }

// Tangent returns the same distribution as a tangent Gaussian.
func (g *bodyGaussian) Tangent() *TangentGaussian { return &g.tangent }

// Mode returns the mean.
func (g *bodyGaussian) Mode() geom.Quat { return g.Mean() }

// LogProb returns the log-density of q's coordinates, with no Jacobian or cut.
func (g *bodyGaussian) LogProb(q geom.Quat) float64 { return g.tangent.LogProb(q) - g.logVolume }

// Prob returns the density of q's coordinates, with no Jacobian or cut.
func (g *bodyGaussian) Prob(q geom.Quat) float64 { return math.Exp(g.LogProb(q)) }

// LogProbHaar returns the normalised log-density at q, relative to the uniform
// distribution: the Gaussian is cut at a half turn, and has its Jacobian.
func (g *bodyGaussian) LogProbHaar(q geom.Quat) float64 { return g.tangent.LogProbHaar(q) }

// Rand returns an exact draw from the normalised form.
func (g *bodyGaussian) Rand(rng *rand.Rand) geom.Quat { return g.tangent.Rand(rng) }
