package stats_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// All data here are synthetic: Gaussian turns about a known centre.
var (
	centre = geom.RollPitchYaw(2.9, -0.4, 1.1)
	widths = geom.Vec3{X: 0.1, Y: 0.3, Z: 0.05}
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// motion returns n rotations, each correlated with the one before by rho.
func motion(n int, scale, rho float64, rng *rand.Rand) []geom.Quat {
	noise := func() geom.Vec3 {
		return geom.Vec3{X: widths.X * rng.NormFloat64(), Y: widths.Y * rng.NormFloat64(), Z: widths.Z * rng.NormFloat64()}.Scale(scale)
	}
	points, v := make([]geom.Quat, n), noise()
	for i := range points {
		points[i] = centre.Mul(geom.Exp(v)).Scale(float64(1 - 2*rng.IntN(2)))
		v = v.Scale(rho).Add(noise().Scale(math.Sqrt(1 - rho*rho)))
	}
	return points
}

func cloud(n int, scale float64, rng *rand.Rand) []geom.Quat { return motion(n, scale, 0, rng) }

func pointing(qs []geom.Quat) []geom.Vec3 {
	directions := make([]geom.Vec3, len(qs))
	for i, q := range qs {
		directions[i] = q.Apply(geom.Vec3{Z: 1})
	}
	return directions
}

func fitter[D dist.Distribution[geom.Quat]](fit func([]geom.Quat, []float64) (D, error)) stats.Fitter[geom.Quat] {
	return func(points []geom.Quat) (dist.Distribution[geom.Quat], error) { return fit(points, nil) }
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// wantRate repeats a seeded trial, and checks the share in which it is true.
func wantRate(t *testing.T, what string, trials int, low, high float64, trial func(*rand.Rand) bool) {
	t.Helper()
	rng, count := seeded(7), 0
	for range trials {
		if trial(rng) {
			count++
		}
	}
	rate := float64(count) / float64(trials)
	t.Logf("%s: %.1f%% of %d", what, 100*rate, trials)
	if rate < low || rate > high {
		t.Errorf("%s: rate %.3f, want %.3f to %.3f", what, rate, low, high)
	}
}
