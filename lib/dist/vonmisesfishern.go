package dist

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// VonMisesFisherN is the von Mises-Fisher distribution of a unit vector in d ≥ 2
// dimensions. With ν = d/2 − 1, its density per unit area of the sphere is
//
//	κ^ν exp(κ μᵀx) / ((2π)^(d/2) I_ν(κ)).
//
// A point of another dimension has the density 0.
type VonMisesFisherN struct {
	langevin
	mean    []float64
	logArea float64
}

// NewVonMisesFisherN returns the distribution with the mean direction μ and
// concentration κ ≥ 0.
func NewVonMisesFisherN(mean []float64, kappa float64) (*VonMisesFisherN, error) {
	d := len(mean)
	if d < 2 {
		return nil, parameterError("mean has %d coordinates: it needs at least 2", d)
	}
	factor, err := unitFactor("mean", floats.Dot(mean, mean))
	if err != nil {
		return nil, err
	}
	l, err := newLangevin(d, kappa)
	if err != nil {
		return nil, err
	}
	return &VonMisesFisherN{l, floats.ScaleTo(make([]float64, d), factor, mean), logSphereArea(d)}, nil
}

// FitVonMisesFisherN returns the maximum-likelihood fit to two or more unit
// vectors. Vectors that balance out give the uniform distribution.
func FitVonMisesFisherN(points [][]float64, weights []float64) (*VonMisesFisherN, error) {
	mean, kappa, err := fitLangevin(points, weights)
	if err != nil {
		return nil, err
	}
	return NewVonMisesFisherN(mean, kappa)
}

// Mode returns a copy of the mean direction μ.
func (d *VonMisesFisherN) Mode() []float64 { return slices.Clone(d.mean) }

// LogProbHaar returns the log-density relative to the uniform distribution.
func (d *VonMisesFisherN) LogProbHaar(x []float64) float64 {
	if len(x) != len(d.mean) {
		return math.Inf(-1)
	}
	return d.logProbHaar(versine(x, d.mean))
}

// LogProb returns the log-density per unit area.
func (d *VonMisesFisherN) LogProb(x []float64) float64 { return d.LogProbHaar(x) - d.logArea }

// Prob returns the density per unit area.
func (d *VonMisesFisherN) Prob(x []float64) float64 { return math.Exp(d.LogProb(x)) }

// Rand draws a unit vector into a new slice, by Wood's rejection method.
func (d *VonMisesFisherN) Rand(rng *rand.Rand) []float64 {
	x := make([]float64, len(d.mean))
	for {
		for j := range x {
			x[j] = rng.NormFloat64()
		}
		// The part of x across the mean gives the azimuth and one χ² draw. The
		// part along it is independent, and is the first term of the other.
		first := floats.Dot(x, d.mean)
		floats.AddScaled(x, -first, d.mean)
		across, along := floats.Dot(x, x), first*first
		for range len(x) - 2 {
			n := rng.NormFloat64()
			along += n * n
		}
		if d.accepts(across, along, rng.ExpFloat64()) {
			total := along + d.b*across
			floats.Scale(2*math.Sqrt(d.b*along)/total, x)
			floats.AddScaled(x, (along-d.b*across)/total, d.mean)
			return x
		}
	}
}
