package dist

import (
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// Bingham is the Bingham distribution of rotations, with the density
//
//	exp(Σ κᵢ(vᵢ·q)²) / F(κ)
//
// relative to the area of the whole sphere of unit quaternions, 2π². The axes vᵢ
// are orthonormal and κ₁ ≤ κ₂ ≤ κ₃ ≤ κ₄ = 0, so that v₄ is the mode. It has light
// tails, and the most entropy of all distributions with its scatter matrix
// (Bingham 1974). F is computed to about 1e-13 at any concentration.
type Bingham struct{ core bingham }

// NewBingham returns the distribution with the concentration kappa[i] along
// axes[i]. They may come in any order, and are shifted so that the largest is 0.
func NewBingham(kappa [4]float64, axes [4]geom.Quat) (*Bingham, error) {
	b := new(Bingham)
	return orError(b, b.core.check(spectrum{4, kappa, axes}))
}

// FitBingham returns the maximum-likelihood estimate. It needs four points.
func FitBingham(points []geom.Quat, weights []float64) (*Bingham, error) {
	b := new(Bingham)
	return orError(b, b.core.fit(4, points, weights))
}

// Kappa returns the concentrations, ascending to 0.
func (b *Bingham) Kappa() [4]float64 { return b.core.values }

// Axes returns the axis of each concentration. The last is the mode.
func (b *Bingham) Axes() [4]geom.Quat { return b.core.axes }

// LogNormaliser returns log F.
func (b *Bingham) LogNormaliser() float64 { return b.core.logF }

// Moments returns E[(vᵢ·q)²] for each axis, which is the gradient of log F.
func (b *Bingham) Moments() [4]float64 { return b.core.moments }

// Mode returns the most probable rotation.
func (b *Bingham) Mode() geom.Quat { return b.core.axes[3] }

// LogProb returns the log-density at q, relative to the area of the sphere.
func (b *Bingham) LogProb(q geom.Quat) float64 { return b.core.logProb(q) }

// Prob returns the density at q, relative to the area of the sphere.
func (b *Bingham) Prob(q geom.Quat) float64 { return math.Exp(b.LogProb(q)) }

// LogProbHaar returns the log-density at q, relative to the uniform distribution.
func (b *Bingham) LogProbHaar(q geom.Quat) float64 { return b.LogProb(q) + logAreaS3 }

// Rand returns an exact draw, of either sign.
func (b *Bingham) Rand(rng *rand.Rand) geom.Quat { return b.core.draw(rng) }

func (b *Bingham) logProbs(dst []float64, points []geom.Quat) {
	b.core.energy.subtractFrom(-b.core.logF, dst, points)
}

// Bingham3 is the [Bingham] distribution of axes in space, for which x and −x
// are the same. Its density is relative to the area of the whole sphere, 4π.
type Bingham3 struct{ core bingham }

// NewBingham3 returns the distribution with the concentration kappa[i] along
// axes[i]. They may come in any order, and are shifted so that the largest is 0.
func NewBingham3(kappa [3]float64, axes [3]geom.Vec3) (*Bingham3, error) {
	b := new(Bingham3)
	return orError(b, b.core.check(spectrum3(kappa, axes)))
}

// FitBingham3 returns the maximum-likelihood estimate. It needs three points.
func FitBingham3(points []geom.Vec3, weights []float64) (*Bingham3, error) {
	b := new(Bingham3)
	return orError(b, b.core.fit(3, embedAll(points), weights))
}

// Kappa returns the concentrations, ascending to 0.
func (b *Bingham3) Kappa() [3]float64 { return [3]float64(b.core.values[:]) }

// Axes returns the axis of each concentration. The last is the mode.
func (b *Bingham3) Axes() [3]geom.Vec3 { return b.core.axes3() }

// LogNormaliser returns log F.
func (b *Bingham3) LogNormaliser() float64 { return b.core.logF }

// Moments returns E[(vᵢ·x)²] for each axis, which is the gradient of log F.
func (b *Bingham3) Moments() [3]float64 { return [3]float64(b.core.moments[:]) }

// Mode returns the most probable axis.
func (b *Bingham3) Mode() geom.Vec3 { return b.core.axes[2].Vec() }

// LogProb returns the log-density at x, relative to the area of the sphere.
func (b *Bingham3) LogProb(x geom.Vec3) float64 { return b.core.logProb(embed(x)) }

// Prob returns the density at x, relative to the area of the sphere.
func (b *Bingham3) Prob(x geom.Vec3) float64 { return math.Exp(b.LogProb(x)) }

// LogProbHaar returns the log-density at x, relative to the uniform distribution.
func (b *Bingham3) LogProbHaar(x geom.Vec3) float64 { return b.LogProb(x) + logAreaS2 }

// Rand returns an exact draw, of either sign.
func (b *Bingham3) Rand(rng *rand.Rand) geom.Vec3 { return b.core.draw(rng).Vec() }
