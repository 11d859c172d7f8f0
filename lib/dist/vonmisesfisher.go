package dist

import (
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// VonMisesFisher is the von Mises-Fisher distribution of a direction in three
// dimensions. Per unit area its density is
//
//	κ exp(κ μᵀx) / (4π sinh κ).
//
// Its contours are circles about μ. See [VonMisesFisherN] for other dimensions.
type VonMisesFisher struct {
	langevin
	frame ellipseAxes
	reach float64 // 1 − e^(−2κ)
}

// NewVonMisesFisher returns the distribution with the mean direction μ and
// concentration κ ≥ 0.
func NewVonMisesFisher(mean geom.Vec3, kappa float64) (*VonMisesFisher, error) {
	mean, err := unitParameter("mean", mean)
	if err != nil {
		return nil, err
	}
	l, err := newLangevin(3, kappa)
	if err != nil {
		return nil, err
	}
	return &VonMisesFisher{l, axesAbout(mean), -math.Expm1(-2 * kappa)}, nil
}

// FitVonMisesFisher returns the maximum-likelihood fit to two or more
// directions. Directions that balance out give the uniform distribution.
func FitVonMisesFisher(points []geom.Vec3, weights []float64) (*VonMisesFisher, error) {
	mean, kappa, err := fitLangevin(points, weights)
	if err != nil {
		return nil, err
	}
	return NewVonMisesFisher(directionOf(mean), kappa)
}

// Mode returns the mean direction μ.
func (d *VonMisesFisher) Mode() geom.Vec3 { return d.frame.mean }

// LogProbHaar returns the log-density relative to the uniform distribution.
func (d *VonMisesFisher) LogProbHaar(x geom.Vec3) float64 {
	offset := x.Sub(d.frame.mean)
	return d.logProbHaar(offset.Dot(offset) / 2)
}

// LogProb returns the log-density per unit area.
func (d *VonMisesFisher) LogProb(x geom.Vec3) float64 { return d.LogProbHaar(x) - logAreaS2 }

// Prob returns the density per unit area.
func (d *VonMisesFisher) Prob(x geom.Vec3) float64 { return math.Exp(d.LogProb(x)) }

// Rand draws a direction, by inverting the distribution of 1 − μᵀx.
func (d *VonMisesFisher) Rand(rng *rand.Rand) geom.Vec3 {
	u := rng.Float64()
	s := 2 * u
	if d.kappa > 1e-17 { // below, the inverse is 2u to rounding, and 0/0 at last
		s = min(2, -math.Log1p(-u*d.reach)/d.kappa)
	}
	radius := math.Sqrt(s * (2 - s))
	sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
	return d.frame.world(radius*cos, radius*sin, 1-s)
}
