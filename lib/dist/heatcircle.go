package dist

import (
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/heat"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// HeatCircle is the heat kernel of the circle: the distribution of an angle that
// has diffused from μ with the coefficient D for the time t. Per radian its
// density is
//
//	(1 + 2 Σ_n exp(−n²Dt) cos n(x − μ)) / 2π,
//
// which is that of the [WrappedNormal] with σ² = 2Dt.
type HeatCircle struct {
	normal WrappedNormal
	dt     float64
}

var heatOnCircle = heatSpace[float64]{
	dim:      1,
	kernel:   heat.Circle,
	log:      func(centre float64, x []float64) geom.Vec3 { return geom.Vec3{X: wrapAngle(angleOf(x) - centre)} },
	exp:      func(centre float64, v geom.Vec3) float64 { return wrapAngle(centre + v.X) },
	bend:     func(float64) float64 { return 0 },
	momentDt: func(variance float64) float64 { return -math.Log1p(-variance) },
}

// NewHeatCircle returns the kernel with the source μ and the product Dt > 0.
func NewHeatCircle(mean, dt float64) (*HeatCircle, error) {
	if err := checkDt(dt); err != nil {
		return nil, err
	}
	normal, err := NewWrappedNormal(mean, math.Sqrt(2*dt))
	if err != nil {
		return nil, err
	}
	return &HeatCircle{*normal, dt}, nil
}

// FitHeatCircle returns the maximum-likelihood fit to two or more angles.
func FitHeatCircle(points, weights []float64) (*HeatCircle, error) {
	c, err := newCloud(points, weights, 2)
	if err != nil {
		return nil, err
	}
	mean, dt, err := heatOnCircle.fit(c, angleOf(c.resultant().direction))
	if err != nil {
		return nil, err
	}
	return NewHeatCircle(mean, dt)
}

// Dt returns the product of the diffusion coefficient and the time.
func (d *HeatCircle) Dt() float64 { return d.dt }

// Mode returns the source μ, in (−π, π].
func (d *HeatCircle) Mode() float64 { return d.normal.Mode() }

// LogProbHaar returns the log-density relative to the uniform distribution.
func (d *HeatCircle) LogProbHaar(x float64) float64 { return d.normal.LogProbHaar(x) }

// LogProb returns the log-density per radian.
func (d *HeatCircle) LogProb(x float64) float64 { return d.normal.LogProb(x) }

// Prob returns the density per radian.
func (d *HeatCircle) Prob(x float64) float64 { return d.normal.Prob(x) }

// Rand draws an angle in (−π, π].
func (d *HeatCircle) Rand(rng *rand.Rand) float64 { return d.normal.Rand(rng) }
