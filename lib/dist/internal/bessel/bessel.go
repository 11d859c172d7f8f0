// Package bessel evaluates the modified Bessel functions of the first kind,
// I_ν(z) for ν ≥ 0 and z ≥ 0, in forms that neither overflow nor cancel.
package bessel

import "math"

const (
	// negligible is the relative size of a term that no longer changes a sum.
	negligible = 1e-17
	// hankelFrom is where the error of Hankel's expansion, about e^(−2z) for
	// orders below 1, is safely under rounding.
	hankelFrom = 22
)

// LogReduced returns log(Γ(ν+1) (2/z)^ν I_ν(z)) − z, which is 0 at z = 0. It is
// the logarithm of the mean of exp(z(x₁−1)) over the unit sphere in 2ν+2
// dimensions.
func LogReduced(nu, z float64) float64 {
	steps, base := math.Modf(nu)
	sum := logReducedLowOrder(base, z)
	if steps == 0 {
		return sum
	}
	// The recurrence between orders is stable downwards. q is z·I_(k−1)/I_k.
	q := z + excess(nu, z)
	for k := nu; k >= 1; k-- {
		sum += math.Log(2 * k / q)
		q = 2*(k-1) + z*(z/q)
	}
	return sum
}

// logReducedLowOrder is LogReduced for ν below 1.
func logReducedLowOrder(nu, z float64) float64 {
	tail, term := 0.0, 1.0
	if z < hankelFrom {
		for k := 1.0; term > negligible*tail; k++ {
			term *= z * z / (4 * k * (k + nu))
			tail += term
		}
		return math.Log1p(tail) - z
	}
	for k := 1.0; math.Abs(term) > negligible; k++ {
		term *= ((2*k-1)*(2*k-1) - 4*nu*nu) / (8 * k * z)
		tail += term
	}
	logGamma, _ := math.Lgamma(nu + 1)
	return math.Log1p(tail) - math.Log(2*math.Pi*z)/2 + logGamma + nu*math.Log(2/z)
}

// Ratio returns I_(ν+1)(z)/I_ν(z) and one minus it, each to full relative
// precision.
func Ratio(nu, z float64) (ratio, complement float64) {
	e := excess(nu+1, z)
	return z / (z + e), e / (z + e)
}

// excess returns z·I_(ν−1)(z)/I_ν(z) − z for ν ≥ 1. It sums Perron's continued
// fraction as a series of positive terms, which takes a few dozen at worst.
func excess(nu, z float64) float64 {
	previous := 2*nu + 1 + 2*z
	term := (2*nu + 1) * z / previous
	sum, rho := term, 0.0
	for k := 2.0; term > negligible*sum; k++ {
		next := previous + 1
		t := (2*nu + 2*k - 1) / previous * (z / next) * (1 + rho)
		rho = t / (1 - t)
		term *= rho
		sum += term
		previous = next
	}
	return 2*nu - sum
}

// InverseRatio returns the z at which Ratio(nu, z) gives ratio and complement,
// which must be positive. The search starts at guess.
func InverseRatio(nu, ratio, complement, guess float64) float64 {
	if ratio == 0 {
		return 0
	}
	// The odds ratio/complement are nearly proportional to z from 0 to infinity,
	// so the secant method converges from the origin and any guess.
	target := ratio / complement
	z, lastZ, lastOdds := guess, 0.0, 0.0
	for range 50 {
		r, c := Ratio(nu, z)
		odds := r / c
		if math.Abs(odds-target) <= 4e-15*target || odds == lastOdds {
			break
		}
		z, lastZ, lastOdds = max(z/4, z+(target-odds)*((z-lastZ)/(odds-lastOdds))), z, odds
	}
	return z
}
