package dist

import (
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/eigen"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/heat"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// HeatSO3 is the heat kernel of the rotation group: the distribution of a
// rotation that has diffused from M with the coefficient D for the time t. With θ
// the angle from M, its density relative to the Haar measure of mass 1 is
//
//	Σ_l (2l + 1) exp(−l(l+1)Dt) sin((l + ½)θ) / sin(θ/2).
//
// For small Dt the rotation vector from M is close to a Gaussian of variance 2Dt
// about each axis.
type HeatSO3 struct {
	mean geom.Quat
	dt   float64
}

var heatOnSO3 = heatSpace[geom.Quat]{
	dim:      3,
	kernel:   heat.SO3,
	log:      func(centre geom.Quat, x []float64) geom.Vec3 { return centre.Inverse().Mul(rotationOf(x)).Log() },
	exp:      func(centre geom.Quat, v geom.Vec3) geom.Quat { return centre.Mul(geom.Exp(v)).Unit() },
	bend:     func(theta float64) float64 { return 0.5 / math.Tan(theta/2) },
	momentDt: func(variance float64) float64 { return -math.Log1p(-2*variance/3) / 2 },
}

// NewHeatSO3 returns the kernel with the source M and the product Dt > 0.
func NewHeatSO3(mean geom.Quat, dt float64) (*HeatSO3, error) {
	mean, err := unitParameter("mean", mean)
	if err != nil {
		return nil, err
	}
	if err := checkDt(dt); err != nil {
		return nil, err
	}
	return &HeatSO3{mean, dt}, nil
}

// FitHeatSO3 returns the maximum-likelihood fit to two or more rotations. The
// signs of the quaternions do not matter.
func FitHeatSO3(points []geom.Quat, weights []float64) (*HeatSO3, error) {
	c, err := newCloud(points, weights, 2)
	if err != nil {
		return nil, err
	}
	// The moment estimate is the principal axis of the scatter matrix.
	var values [4]float64
	axes := eigen.Identity(4)
	eigen.Symmetric(values[:], c.scatter(), axes)
	mean, dt, err := heatOnSO3.fit(c, rotationOf(axes[12:]).Unit())
	if err != nil {
		return nil, err
	}
	return NewHeatSO3(mean.Canonical(), dt)
}

// Dt returns the product of the diffusion coefficient and the time.
func (d *HeatSO3) Dt() float64 { return d.dt }

// Mode returns the source M.
func (d *HeatSO3) Mode() geom.Quat { return d.mean }

// LogProbHaar returns the log-density relative to the uniform distribution.
func (d *HeatSO3) LogProbHaar(x geom.Quat) float64 { return heat.SO3(d.mean.AngleTo(x), d.dt) }

// LogProb is the same as LogProbHaar.
func (d *HeatSO3) LogProb(x geom.Quat) float64 { return d.LogProbHaar(x) }

// Prob returns the density relative to the uniform distribution.
func (d *HeatSO3) Prob(x geom.Quat) float64 { return math.Exp(d.LogProb(x)) }

// Rand draws a rotation, by rejection from a Gaussian of rotation vectors or, for
// large Dt, from the uniform distribution. Its sign is random.
func (d *HeatSO3) Rand(rng *rand.Rand) geom.Quat {
	q := d.mean.Mul(heat.RandSO3(rng, d.dt))
	if rng.Uint64()&1 == 1 {
		return q.Neg()
	}
	return q
}
