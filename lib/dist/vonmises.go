package dist

import (
	"math"
	"math/rand/v2"
)

// VonMises is the von Mises distribution of an angle. Per radian its density is
//
//	exp(κ cos(x − μ)) / (2π I₀(κ)).
//
// It is uniform at κ = 0, and close to a normal of variance 1/κ for large κ.
type VonMises struct {
	langevin
	mean float64
}

// NewVonMises returns the distribution with the mean μ and concentration κ ≥ 0.
func NewVonMises(mean, kappa float64) (*VonMises, error) {
	mean, err := angleParameter(mean)
	if err != nil {
		return nil, err
	}
	l, err := newLangevin(2, kappa)
	if err != nil {
		return nil, err
	}
	return &VonMises{l, mean}, nil
}

// FitVonMises returns the maximum-likelihood fit to two or more angles. Angles
// that balance out give the uniform distribution.
func FitVonMises(points, weights []float64) (*VonMises, error) {
	mean, kappa, err := fitLangevin(points, weights)
	if err != nil {
		return nil, err
	}
	return NewVonMises(angleOf(mean), kappa)
}

// Mode returns the mean μ, in (−π, π].
func (d *VonMises) Mode() float64 { return d.mean }

// LogProbHaar returns the log-density relative to the uniform distribution.
func (d *VonMises) LogProbHaar(x float64) float64 {
	sin := math.Sin((x - d.mean) / 2)
	return d.logProbHaar(2 * sin * sin)
}

// LogProb returns the log-density per radian.
func (d *VonMises) LogProb(x float64) float64 { return d.LogProbHaar(x) - logCircumference }

// Prob returns the density per radian.
func (d *VonMises) Prob(x float64) float64 { return math.Exp(d.LogProb(x)) }

// Rand draws an angle in (−π, π], by rejection from a wrapped Cauchy.
func (d *VonMises) Rand(rng *rand.Rand) float64 {
	for {
		across, along := rng.NormFloat64(), rng.NormFloat64()
		if d.accepts(across*across, along*along, rng.ExpFloat64()) {
			return wrapAngle(d.mean + 2*math.Atan(math.Sqrt(d.b)*across/along))
		}
	}
}
