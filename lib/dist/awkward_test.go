package dist_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// awkwardData returns a few clusters of any size and thinness, with repeats and
// weights of very different sizes.
func awkwardData(rng *rand.Rand) (points []geom.Quat, weights []float64) {
	size := func() float64 { return math.Pow(10, -float64(rng.IntN(4)*rng.IntN(6))) }
	for range 1 + rng.IntN(3) {
		points = append(points, clusterAround(rng, 1+rng.IntN(15), 7*size(), geom.Vec3{X: size(), Y: size(), Z: size()})...)
	}
	for range rng.IntN(3) {
		points = append(points, points[0])
	}
	power := []float64{0, 0, 1, 300}[rng.IntN(4)]
	for range points {
		weights = append(weights, math.Pow(10, -power*rng.Float64()))
	}
	return points, weights
}

type fitOutcome struct {
	d   dist.Distribution[geom.Quat]
	err error
}

func outcomeOf(d dist.Distribution[geom.Quat], err error) fitOutcome { return fitOutcome{d, err} }

func TestAwkwardDataGiveAFiniteModelOrAReason(t *testing.T) {
	for seed := range uint64(1500) {
		rng := disttest.Seeded(seed)
		points, weights := awkwardData(rng)
		option := dist.TangentOption(rng.IntN(4))
		for name, fit := range map[string]fitOutcome{
			"Bingham":         outcomeOf(dist.FitBingham(points, weights)),
			"ACG":             outcomeOf(dist.FitACG(points, weights)),
			"tangent":         outcomeOf(dist.FitTangentGaussian(points, weights, option)),
			"Lie":             outcomeOf(dist.FitLieGaussian(points, weights, dist.AboutFrechetMean)),
			"Bingham mixture": outcomeOf(dist.FitBinghamMixture(points, weights, 2+rng.IntN(3), rng)),
			"ACG mixture":     outcomeOf(dist.FitACGMixture(points, weights, 2+rng.IntN(3), rng)),
		} {
			d, err := fit.d, fit.err
			if _, explained := errors.AsType[*dist.DegenerateError](err); explained {
				continue
			}
			// Between opposite clusters a whole ring of points is as near as any.
			if name == "tangent" && option == dist.NoAntipodes|dist.AboutFrechetMean && errors.Is(err, dist.ErrNoConvergence) {
				continue
			}
			if err != nil {
				t.Errorf("seed %d, %s: %v", seed, name, err)
				continue
			}
			q := d.Rand(disttest.Seeded(seed))
			sum := d.LogProbHaar(q) + disttest.Must(dist.MeanLogProbHaar(d, points, weights)) + dist.AxisMarginal(d, skewVectors[0], q.Apply(skewVectors[0]))
			if 0*sum != 0 || !(math.Abs(q.Norm()-1) < 1e-13) {
				t.Errorf("seed %d, %s: the draw %v and its densities sum to %v", seed, name, q, sum)
			}
		}
	}
}

// Five points in general position always have an ACG, however thinly they lie.
func TestFitACGOfTheFewestPoints(t *testing.T) {
	for seed := range uint64(1000) {
		rng := disttest.Seeded(seed)
		size := func() float64 { return math.Pow(10, -7*rng.Float64()) }
		points := clusterAround(rng, 5+int(seed%3), 0, geom.Vec3{X: size(), Y: size(), Z: size()})
		if _, err := dist.FitACG(points, nil); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
