package dist

import (
	"math"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/bessel"
)

// maxKappa bounds the concentrations of the models of angles and directions.
// Beyond it the spread is below the rounding of a unit vector.
const maxKappa = 1e32

// checkRange refuses a parameter that is NaN or outside [lo, hi].
func checkRange(name string, value, lo, hi float64) error {
	if !(value >= lo && value <= hi) {
		return parameterError("%s is %g: it must lie between %g and %g", name, value, lo, hi)
	}
	return nil
}

// langevin is what the von Mises-Fisher distributions of all dimensions share:
// the law of the angle θ from the mean.
type langevin struct {
	kappa   float64
	logPeak float64 // LogProbHaar at the mean
	tangent float64 // the dimension of the sphere, d − 1
	b       float64 // Wood's envelope has tan²(θ/2) = b·χ²/χ²
}

func newLangevin(d int, kappa float64) (langevin, error) {
	if err := checkRange("kappa", kappa, 0, maxKappa); err != nil {
		return langevin{}, err
	}
	tangent := float64(d - 1)
	return langevin{
		kappa:   kappa,
		logPeak: -bessel.LogReduced(float64(d)/2-1, kappa),
		tangent: tangent,
		b:       tangent / (2*kappa + math.Hypot(2*kappa, tangent)),
	}, nil
}

// Kappa returns the concentration κ.
func (l *langevin) Kappa() float64 { return l.kappa }

// logProbHaar takes 1 − cos θ.
func (l *langevin) logProbHaar(versine float64) float64 { return l.logPeak - l.kappa*versine }

// accepts decides on the proposal of Wood's sampler (1994) that is made of two
// χ² draws of d − 1 degrees of freedom, given a standard exponential draw. It
// works in 1 − cos θ, so it holds for every κ.
func (l *langevin) accepts(across, along, exponential float64) bool {
	s := 2 * l.b * across / (along + l.b*across)
	touch := 2 * l.b / (1 + l.b)
	return exponential >= l.kappa*(s-touch)-l.tangent*math.Log((touch+s-touch*s)/(touch*(2-touch)))
}

// fitLangevin returns the mean direction and concentration of greatest
// likelihood.
func fitLangevin[P Point](points []P, weights []float64) (mean []float64, kappa float64, err error) {
	c, r, err := newSpreadCloud(points, weights, 2)
	if err != nil {
		return nil, 0, err
	}
	// The leading terms of the paper's approximations for small and large lengths.
	d := float64(c.dim)
	guess := d * r.length
	if r.length > 0.5 {
		guess = (d - 1) / (2 * r.variance)
	}
	return r.direction, bessel.InverseRatio(d/2-1, r.length, r.variance, guess), nil
}
