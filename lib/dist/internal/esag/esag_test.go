package esag

import (
	"math"
	"testing"
)

// The expected values are the closed form in 80-digit arithmetic.
func TestSecondMomentInTheTail(t *testing.T) {
	for _, c := range []struct{ alpha, want float64 }{
		{-1000000.0, -500000000041.6723},
		{-40.0, -811.2961692219343},
		{-10.0, -57.19104670357138},
		{-3.01, -8.537775982757156},
		{-2.99, -8.462635666430257},
		{0.0, -0.6931471805599453},
		{8.9, 4.384648195378833},
		{9.1, 4.428552332110815},
	} {
		m2, logScale, _, _ := moments(c.alpha)
		if got := math.Log(m2) + logScale; !(math.Abs(got-c.want) <= 1e-14*max(1, math.Abs(c.want))) {
			t.Errorf("log M₂(%g) = %.16g, want %.16g", c.alpha, got, c.want)
		}
	}
}

func TestModeIsTheHighestPoint(t *testing.T) {
	for _, p := range []Shape{{0, 1}, {0, 0.3}, {1, 0.1}, {3, 0.2}, {3, 0.5}, {100, 1e-4}, {100, 0.01}} {
		x, z := p.Mode()
		peak := p.LogProb(x, 0, z)
		for angle := 0.0; angle < math.Pi; angle += 1e-3 {
			if sin, cos := math.Sincos(angle); !(p.LogProb(sin, 0, cos) <= peak+1e-12) {
				t.Fatalf("%+v: the density at %g rad exceeds that at the mode (%g, 0, %g)", p, angle, x, z)
			}
		}
	}
}
