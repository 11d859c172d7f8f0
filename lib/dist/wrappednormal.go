package dist

import (
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/heat"
)

// WrappedNormal is the normal distribution with the mean μ and standard
// deviation σ, wrapped around the circle. Per radian its density is
//
//	Σ_k exp(−(x − μ + 2πk)² / 2σ²) / (σ√(2π)).
//
// Its mean resultant length, the paper's ρ, is exp(−σ²/2).
type WrappedNormal struct{ mean, sigma float64 }

// NewWrappedNormal returns the distribution with the mean μ and σ > 0.
func NewWrappedNormal(mean, sigma float64) (*WrappedNormal, error) {
	mean, err := angleParameter(mean)
	if err != nil {
		return nil, err
	}
	if err := checkRange("sigma", sigma, 1/math.Sqrt(maxKappa), maxKappa); err != nil {
		return nil, err
	}
	return &WrappedNormal{mean, sigma}, nil
}

// FitWrappedNormal returns the maximum-likelihood fit to two or more angles,
// found from the paper's moment estimate. Angles that balance out give a σ so
// large that the distribution is uniform.
func FitWrappedNormal(points, weights []float64) (*WrappedNormal, error) {
	d, err := FitHeatCircle(points, weights)
	if err != nil {
		return nil, err
	}
	return &d.normal, nil
}

// Sigma returns σ, the standard deviation before wrapping.
func (d *WrappedNormal) Sigma() float64 { return d.sigma }

// Mode returns the mean μ, in (−π, π].
func (d *WrappedNormal) Mode() float64 { return d.mean }

// LogProbHaar returns the log-density relative to the uniform distribution.
func (d *WrappedNormal) LogProbHaar(x float64) float64 {
	return heat.Circle(math.Abs(wrapAngle(x-d.mean)), d.sigma*d.sigma/2)
}

// LogProb returns the log-density per radian.
func (d *WrappedNormal) LogProb(x float64) float64 { return d.LogProbHaar(x) - logCircumference }

// Prob returns the density per radian.
func (d *WrappedNormal) Prob(x float64) float64 { return math.Exp(d.LogProb(x)) }

// Rand draws an angle in (−π, π].
func (d *WrappedNormal) Rand(rng *rand.Rand) float64 {
	// A σ beyond that of uniformity would only cost the angle its digits.
	return wrapAngle(d.mean + min(d.sigma, math.Sqrt(2*uniformDt))*rng.NormFloat64())
}
