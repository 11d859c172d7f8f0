package bessel

import (
	"math"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
)

func TestReferenceValues(t *testing.T) {
	for _, c := range disttest.Load[[]struct {
		Nu, Z, Ratio float64
		Log          float64 `json:"log_i"`
		Scaled       float64 `json:"log_i_scaled"`
	}](t, "bessel.json") {
		logGamma, _ := math.Lgamma(c.Nu + 1)
		scaled := LogReduced(c.Nu, c.Z) - logGamma + c.Nu*math.Log(c.Z/2)
		if !(math.Abs(scaled-c.Scaled) <= 1e-12*max(1, math.Abs(c.Scaled)) && math.Abs(scaled+c.Z-c.Log) <= 1e-13*max(1, math.Abs(c.Log))) {
			t.Errorf("ν = %g, z = %g: log I − z = %.16g, want %.16g", c.Nu, c.Z, scaled, c.Scaled)
		}
		if ratio, complement := Ratio(c.Nu, c.Z); !(math.Abs(ratio/c.Ratio-1) <= 2e-15 && math.Abs(ratio+complement-1) <= 1e-15) {
			t.Errorf("ν = %g, z = %g: ratio %.16g and complement %.16g, want the ratio %.16g", c.Nu, c.Z, ratio, complement, c.Ratio)
		}
	}
}

// At ν = ½ the ratio is coth z − 1/z.
func TestComplementKeepsItsDigits(t *testing.T) {
	for z := 50.0; z < 1e32; z *= 7 {
		if _, complement := Ratio(0.5, z); !(math.Abs(complement*z-1) <= 1e-14) {
			t.Errorf("z = %g: complement %.16g, want 1/z", z, complement)
		}
	}
}

func TestInverseRatioFromAnyGuess(t *testing.T) {
	for _, nu := range []float64{0, 0.5, 1, 49, 4999} {
		for z := 1e-12; z < 1e28; z *= 3 {
			ratio, complement := Ratio(nu, z)
			for _, guess := range []float64{z / 3, z * 3, 1} {
				if got := InverseRatio(nu, ratio, complement, guess); !(math.Abs(got/z-1) <= 1e-13) {
					t.Errorf("ν = %g from %g: got %.16g, want %.16g", nu, guess, got, z)
				}
			}
		}
	}
}
