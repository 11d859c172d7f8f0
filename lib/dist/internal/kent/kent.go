// Package kent holds the numerics of the Kent distribution in its own frame: x
// along the major axis, y along the minor one and z along the mean.
//
// With s = 1 − z, the density is proportional to exp(−A·T₁ − B·T₂), where
//
//	A = κ − 2β,  T₁ = x²/2 + s²/4,
//	B = κ + 2β,  T₂ = y²/2 + s²/4.
//
// No term is negative, so nothing cancels at any concentration. In Lambert's
// equal-area coordinates (u, v), which fill the disc of radius 2, that density
// is the product of exp(−Au²/2 − βu⁴/4) and exp(−Bv²/2 + βv⁴/4).
package kent

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// Shape holds the precisions along the major and minor axes, 0 ≤ A ≤ B.
type Shape struct{ A, B float64 }

// ShapeOf returns the shape with the concentration κ and the ovalness β.
func ShapeOf(kappa, beta float64) Shape { return Shape{kappa - 2*beta, kappa + 2*beta} }

// Kappa returns the concentration κ.
func (p Shape) Kappa() float64 { return (p.A + p.B) / 2 }

// Beta returns the ovalness β.
func (p Shape) Beta() float64 { return (p.B - p.A) / 4 }

// Energy returns A·T₁ + B·T₂, by which the log-density lies below its peak.
func (p Shape) Energy(x, y, s float64) float64 {
	return (p.A*x*x + p.B*y*y + p.Kappa()*s*s) / 2
}

// Moments holds the normaliser and its first two derivatives.
type Moments struct {
	// LogMass is log c(κ, β) − κ.
	LogMass float64
	// T1 and T2 are the means of T₁ and T₂, and the rest their covariances.
	T1, T2, Var1, Var2, Cov float64
}

const (
	nodes = 36
	// From this κ on, the density at the rim of the disc, e^(−2κ), is nothing,
	// and the two factors may be integrated over a rectangle.
	separableFrom = 25
)

var legendre = sync.OnceValues(func() (s, weight []float64) {
	s, weight = make([]float64, nodes), make([]float64, nodes)
	quad.Legendre{}.FixedLocations(s, weight, 0, 2)
	return s, weight
})

// Moments integrates the density, in the same time at every concentration. The
// usual series in β needs of the order of √κ terms as β nears κ/2.
func (p Shape) Moments() Moments {
	var mass float64
	var m Moments
	add := func(weight, uu, vv float64) {
		quartic := (uu*uu - vv*vv) / 16
		t1, t2 := uu/2-quartic, vv/2+quartic
		mass += weight
		m.T1 += weight * t1
		m.T2 += weight * t2
		m.Var1 += weight * t1 * t1
		m.Var2 += weight * t2 * t2
		m.Cov += weight * t1 * t2
	}
	if p.Kappa() < separableFrom {
		p.overDisc(add)
	} else {
		p.overRectangle(add)
	}
	t1, t2 := m.T1/mass, m.T2/mass
	return Moments{math.Log(mass), t1, t2, m.Var1/mass - t1*t1, m.Var2/mass - t2*t2, m.Cov/mass - t1*t2}
}

// overDisc visits the nodes of a rule that is Gauss's in s and the midpoint
// rule in the azimuth.
func (p Shape) overDisc(add func(weight, uu, vv float64)) {
	const azimuths = 18
	depths, weights := legendre()
	for j := range azimuths {
		cos := math.Cos((float64(j) + 0.5) * math.Pi / azimuths)
		for i, s := range depths {
			density := math.Exp(-p.Kappa()*s + p.Beta()*s*(2-s)*cos)
			add(2*math.Pi/azimuths*weights[i]*density, s*(1+cos), s*(1-cos))
		}
	}
}

// overRectangle visits the nodes of the midpoint rule in u and v, out to where
// each factor has fallen to e^(−2·separableFrom).
func (p Shape) overRectangle(add func(weight, uu, vv float64)) {
	const depth = 2 * separableFrom
	beta := p.Beta()
	du := math.Sqrt(4*depth/(p.A/2+math.Sqrt(p.A*p.A/4+beta*depth))/2) / nodes
	dv := math.Sqrt(2*depth/p.Kappa()) / nodes
	var vv, minor [nodes]float64
	for j := range nodes {
		v := (float64(j) + 0.5) * dv
		vv[j] = v * v
		minor[j] = 2 * dv * math.Exp(-vv[j]*(p.B/2-beta*vv[j]/4))
	}
	for i := range nodes {
		u := (float64(i) + 0.5) * du
		major := 2 * du * math.Exp(-u*u*(p.A/2+beta*u*u/4))
		for j := range nodes {
			add(major*minor[j], u*u, vv[j])
		}
	}
}

// Rand draws a point by rejection in Lambert's coordinates.
func (p Shape) Rand(rng *rand.Rand) (x, y, z float64) {
	for {
		u, v, ok := p.propose(rng)
		if rr := u*u + v*v; ok && rr <= 4 {
			scale := math.Sqrt(1 - rr/4)
			return u * scale, v * scale, 1 - rr/2
		}
	}
}

// propose draws from the product of the two factors, or fails. At every κ and β,
// 45% or more of the proposals succeed and lie in the disc.
func (p Shape) propose(rng *rand.Rand) (u, v float64, ok bool) {
	kappa, beta := p.Kappa(), p.Beta()
	if kappa < 0.5 {
		// A Gaussian this wide would mostly miss the disc.
		u, v = 4*rng.Float64()-2, 4*rng.Float64()-2
		uu, vv := u*u, v*v
		return u, v, rng.ExpFloat64() >= (p.A*uu+p.B*vv)/2+beta*(uu*uu-vv*vv)/4
	}
	// Each factor lies under a Gaussian: the first touches it at u² = variance,
	// the best choice, and the second at v = 0 and v = ±2.
	variance := 2 / (p.A + math.Sqrt(p.A*p.A+4*beta))
	u, v = rng.NormFloat64()*math.Sqrt(variance), rng.NormFloat64()/math.Sqrt(kappa)
	gap := u*u - variance
	return u, v, rng.ExpFloat64() >= beta*(gap*gap/4+v*v*(1-v*v/4))
}
