package kent

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
)

func TestReferenceNormaliser(t *testing.T) {
	for _, c := range disttest.Load[[]struct {
		Kappa, Beta float64
		Scaled      float64 `json:"log_c_scaled"`
		Grad        [2]float64
	}](t, "kent_normaliser.json") {
		m := ShapeOf(c.Kappa, c.Beta).Moments()
		got := [3]float64{m.LogMass, 1 - m.T1 - m.T2, 2 * (m.T1 - m.T2)}
		for i, want := range [3]float64{c.Scaled, c.Grad[0], c.Grad[1]} {
			if !(math.Abs(got[i]-want) <= 1e-13*max(0.1, math.Abs(want))) {
				t.Errorf("κ = %g, β = %g: value %d is %.16g, want %.16g", c.Kappa, c.Beta, i, got[i], want)
			}
		}
	}
}

// At β = κ/2 and large κ, the mass is that of exp(−βu⁴/4) times a Gaussian's.
func TestNormaliserOnTheBound(t *testing.T) {
	const kappa = 1e14
	want := math.Log(2 * math.Gamma(1.25) * math.Pow(8/kappa, 0.25) * math.Sqrt(math.Pi/kappa))
	if got := ShapeOf(kappa, kappa/2).Moments().LogMass; !(math.Abs(got-want) <= 1e-13) {
		t.Errorf("got %.16g, want %.16g", got, want)
	}
}

func TestBothRulesAgreeWhereTheyMeet(t *testing.T) {
	below := math.Nextafter(separableFrom, 0) - 1e-14
	for _, part := range []float64{0, 0.2, 0.45, 0.5} {
		a, b := ShapeOf(below, part*below).Moments(), ShapeOf(separableFrom, part*separableFrom).Moments()
		for i, diff := range []float64{a.LogMass - b.LogMass, a.T1/b.T1 - 1, a.T2/b.T2 - 1, a.Var1/b.Var1 - 1, a.Var2/b.Var2 - 1} {
			if !(math.Abs(diff) <= 1e-13) {
				t.Errorf("β/κ = %g: value %d differs by %g", part, i, diff)
			}
		}
	}
}

func TestSamplerStaysEfficient(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, kappa := range []float64{0, 0.49, 0.5, 1, 3, 50, 1e6, 1e12, 1e30} {
		for _, part := range []float64{0, 0.3, 0.499, 0.5} {
			const n = 5000
			shape, accepted := ShapeOf(kappa, part*kappa), 0.0
			for range n {
				if u, v, ok := shape.propose(rng); ok && u*u+v*v <= 4 {
					accepted++
				}
			}
			if accepted/n < 0.45 {
				t.Errorf("κ = %g, β/κ = %g: accepts %g of proposals", kappa, part, accepted/n)
			}
		}
	}
}
