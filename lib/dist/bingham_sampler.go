package dist

import (
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// envelope samples a Bingham distribution by rejection from the ACG of Kent,
// Ganeiber and Mardia, which accepts at least 44% of its proposals.
type envelope struct {
	d         int
	twoOverD  float64
	variances geom.Quat
	axes      [4]geom.Quat // each times its standard deviation
}

// newEnvelope takes concentrations that ascend to 0.
func newEnvelope(s *spectrum) envelope {
	// The envelope is tightest where Σ 1/(t−2κᵢ) = 1, and valid for any t > 0.
	// Newton's method on the reciprocal rises to that root.
	t := 1.0
	for range 3 {
		var sum, slope float64
		for _, kappa := range s.values[:s.d] {
			r := 1 / (t - 2*kappa)
			sum, slope = sum+r, slope+r*r
		}
		t += (sum - 1) * sum / slope
	}
	e := envelope{d: s.d, twoOverD: 2 / float64(s.d)}
	var variances [4]float64
	for i, kappa := range s.values[:s.d] {
		variances[i] = float64(s.d) / (t - 2*kappa)
		e.axes[i] = s.axes[i].Scale(math.Sqrt(variances[i]))
	}
	e.variances = geom.QuatOf(variances)
	return e
}

func (e *envelope) draw(rng *rand.Rand) geom.Quat {
	for {
		z := normals(e.d, rng)
		squares := geom.Quat{X: z.X * z.X, Y: z.Y * z.Y, Z: z.Z * z.Z, W: z.W * z.W}
		length2 := squares.Dot(e.variances)
		// The chance of acceptance is (u·e^(1−u))^(d/2).
		u := (squares.X + squares.Y + squares.Z + squares.W) / length2
		if x := rng.ExpFloat64() * e.twoOverD; !belowLogGap(x, u) && (aboveLogGap(x, u) || x > u-1-math.Log(u)) {
			return combine(&e.axes, z).Scale(1 / math.Sqrt(length2))
		}
	}
}

// belowLogGap and aboveLogGap compare e with bounds on u − 1 − ln u, which mostly
// spare the logarithm. Both are false for a u of NaN.
func belowLogGap(e, u float64) bool { return e*(4*u+2) < 3*(u-1)*(u-1) }
func aboveLogGap(e, u float64) bool { return e*u*(u+2) > (u-1)*(u-1)*(u+0.5) }

// normals returns d independent standard normal numbers.
func normals(d int, rng *rand.Rand) geom.Quat {
	z := geom.Quat{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()}
	if d == 4 {
		z.W = rng.NormFloat64()
	}
	return z
}
