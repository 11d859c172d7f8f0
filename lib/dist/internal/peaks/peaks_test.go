package peaks

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestIntegrateFindsANormalOfAnyWidthAnywhere(t *testing.T) {
	for sigma := 1e-7; sigma < 100; sigma *= 3 {
		for _, mu := range []float64{0, 0.123, -0.99, 1, -1 - 2*sigma} {
			n := distuv.Normal{Mu: mu, Sigma: sigma}
			if got, want := Integrate(n.LogProb, -1, 1), n.CDF(1)-n.CDF(-1); !(math.Abs(got/want-1) < 1e-8) {
				t.Errorf("μ = %g, σ = %g: got %.12g, want %.12g", mu, sigma, got, want)
			}
		}
	}
}

func TestIntegrateFindsTwoPeaks(t *testing.T) {
	a, b := distuv.Normal{Mu: -0.6, Sigma: 1e-4}, distuv.Normal{Mu: 0.5, Sigma: 2e-4}
	if got := Integrate(func(x float64) float64 { return max(a.LogProb(x), b.LogProb(x)) }, -1, 1); !(math.Abs(got-2) < 1e-8) {
		t.Errorf("got %.12g, want 2", got)
	}
}
