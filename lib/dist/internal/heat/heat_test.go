package heat

import (
	"math"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
)

// The expected values are the Fourier series summed in 700-digit arithmetic.
func TestKernelsOutToTheAntipode(t *testing.T) {
	for _, c := range disttest.Load[[]struct{ T, Theta, Circle, Sphere, SO3 float64 }](t, "kernels.json") {
		got := [3]float64{Circle(c.Theta, c.T), Sphere(c.Theta, c.T), SO3(c.Theta, c.T)}
		for i, want := range [3]float64{c.Circle, c.Sphere, c.SO3} {
			if !(math.Abs(got[i]-want) <= 1e-13*max(1, math.Abs(want))) {
				t.Errorf("dimension %d, t = %g, θ = %g: got %.16g, want %.16g", i+1, c.T, c.Theta, got[i], want)
			}
		}
	}
}

// As t → 0 the sphere's kernel tends to √(θ/sin θ) exp(−θ²/4t)/t, and at the
// antipode to (π/t)^(3/2) exp(−π²/4t).
func TestSphereAtTinyTimes(t *testing.T) {
	for _, time := range []float64{1e-13, 1e-20, 1e-32} {
		for _, theta := range []float64{1e-17, math.Sqrt(time), 1e-6, 1, 3, math.Pi} {
			want := math.Log(theta/math.Sin(theta))/2 - math.Log(time) - theta*theta/(4*time)
			if theta == math.Pi {
				want = 1.5*math.Log(math.Pi/time) - theta*theta/(4*time)
			}
			if got := Sphere(theta, time); !(math.Abs(got-want) <= 1e-13*max(1, math.Abs(want))) {
				t.Errorf("t = %g, θ = %g: got %.16g, want %.16g", time, theta, got, want)
			}
		}
	}
}
