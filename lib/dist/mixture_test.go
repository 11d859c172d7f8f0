package dist_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

type mixtureFit[C dist.Component] func([]geom.Quat, []float64, int, *rand.Rand) (*dist.Mixture[C], error)

// turnedAxes returns the skew axes, turned about the narrowest one.
func turnedAxes(angle float64) (axes [4]geom.Quat) {
	turn := geom.AxisAngle(skewQuats[0].Mul(skewQuats[3].Inverse()).Vec(), angle)
	for i, axis := range skewQuats {
		axes[i] = turn.Mul(axis)
	}
	return axes
}

func TestBinghamMixture(t *testing.T) {
	turned := func(angle float64) *dist.Bingham {
		return disttest.Must(dist.NewBingham([4]float64{-30, -20, -10, 0}, turnedAxes(angle)))
	}
	testMixture(t, dist.FitBinghamMixture, dist.FitBingham, rebuildBingham, turned(0), turned(math.Pi))
}

func TestACGMixture(t *testing.T) {
	turned := func(angle float64) *dist.ACG {
		return disttest.Must(dist.NewACGEigen([4]float64{0.03, 0.04, 0.06, 1}, turnedAxes(angle)))
	}
	testMixture(t, dist.FitACGMixture, dist.FitACG, rebuildACG, turned(0), turned(math.Pi))
}

func testMixture[C dist.Component](t *testing.T, fit mixtureFit[C], alone func([]geom.Quat, []float64) (C, error), rebuild func(C) (C, error), pair ...C) {
	disttest.Run(t, disttest.Model[geom.Quat, *dist.Mixture[C]]{
		Space: disttest.Rotations, Antipodal: true, CountsPoints: true,
		Fit: func(p []geom.Quat, w []float64) (*dist.Mixture[C], error) { return fit(p, w, 2, disttest.Seeded(1)) },
		Rebuild: func(m *dist.Mixture[C]) (*dist.Mixture[C], error) {
			components := m.Components()
			for i, c := range components {
				components[i] = disttest.Must(rebuild(c))
			}
			return dist.NewMixture(m.Weights(), components)
		},
		Cases: []disttest.Case[*dist.Mixture[C]]{{Name: "pair", Dist: disttest.Must(dist.NewMixture([]float64{7, 3}, pair))}},
	})
	t.Run("one component is the plain fit", func(t *testing.T) {
		points := disttest.Draw(pair[0], 20, 1)
		m, want := disttest.Must(fit(points, nil, 1, disttest.Seeded(1))), disttest.Must(alone(points, nil))
		checkClose(t, "the log-density", m.LogProb(points[0]), want.LogProb(points[0]), 0, 0)
	})
	t.Run("finds clusters", func(t *testing.T) { checkFindsClusters(t, fit) })
	t.Run("does not collapse", func(t *testing.T) { checkDoesNotCollapse(t, fit) })
	t.Run("refuses", func(t *testing.T) {
		points := disttest.Draw(pair[0], 11, 1)
		checkDegenerate(t, "three components", errorOf(fit(points, nil, 3, disttest.Seeded(1))), dist.TooFew, geom.Vec3{}, "needs 12")
		for i, err := range []error{
			errorOf(fit(points, nil, 0, disttest.Seeded(1))), errorOf(fit(points, nil, 2, nil)),
			errorOf(dist.NewMixture([]float64{1, 0}, pair)), errorOf(dist.NewMixture([]float64{1}, pair)),
			errorOf(dist.NewMixture([]float64{1}, []C{nil})), errorOf(dist.NewMixture[C](nil, nil)),
		} {
			if !errors.Is(err, dist.ErrParameter) {
				t.Errorf("case %d: got %v", i, err)
			}
		}
	})
}

// clusterAround returns n rotations about a turn by angle about z, with the given
// standard deviations about x, y and z.
func clusterAround(rng *rand.Rand, n int, angle float64, spread geom.Vec3) (points []geom.Quat) {
	for range n {
		noise := geom.Vec3{X: spread.X * rng.NormFloat64(), Y: spread.Y * rng.NormFloat64(), Z: spread.Z * rng.NormFloat64()}
		points = append(points, skewQuats[0].Mul(geom.AxisAngle(geom.Vec3{Z: 1}, angle)).Mul(geom.Exp(noise)))
	}
	return points
}

func checkFindsClusters[C dist.Component](t *testing.T, fit mixtureFit[C]) {
	round := geom.Vec3{X: 0.08, Y: 0.08, Z: 0.08}
	for name, c := range map[string]struct {
		sizes  []int
		gap    float64
		spread geom.Vec3
	}{
		"left and right": {[]int{10, 10}, 1.5, round},
		"opposite":       {[]int{30, 30}, math.Pi, round},
		"unequal":        {[]int{180, 20}, 1, round},
		"three":          {[]int{60, 40, 20}, 2, round},
		"side by side":   {[]int{60, 60}, 0.25, geom.Vec3{X: 0.5, Y: 0.05, Z: 0.015}},
		"robot at rest":  {[]int{30, 20}, 1, round.Scale(1e-5)},
	} {
		for seed := range uint64(20) {
			rng := disttest.Seeded(seed)
			var points []geom.Quat
			for i, n := range c.sizes {
				points = append(points, clusterAround(rng, n, float64(i)*c.gap, c.spread)...)
			}
			m := disttest.Must(fit(points, nil, len(c.sizes), rng))
			shares := m.Weights()
			if len(shares) != len(c.sizes) {
				t.Fatalf("%s, seed %d: the shares are %v", name, seed, shares)
			}
			for i, n := range c.sizes {
				checkClose(t, name+": a share", shares[i], float64(n)/float64(len(points)), 0.04, 1)
			}
			centre, between := clusterAround(rng, 1, 0, geom.Vec3{})[0], clusterAround(rng, 1, c.gap/2, geom.Vec3{})[0]
			if dip := m.LogProb(centre) - m.LogProb(between); dip < 3 {
				t.Errorf("%s, seed %d: the log-density dips by only %.1f between the clusters", name, seed, dip)
			}
		}
	}
}

func checkDoesNotCollapse[C dist.Component](t *testing.T, fit mixtureFit[C]) {
	for seed := range uint64(40) {
		rng := disttest.Seeded(seed)
		points := clusterAround(rng, 30, 0, geom.Vec3{X: 0.2, Y: 0.2, Z: 0.2})
		// A pose held for a while, and a stray one.
		points = append(append(points, slices.Repeat(points[:1], 8)...), disttest.Rotations.Uniform(rng))
		m := disttest.Must(fit(points, nil, 2+int(seed%6), rng))
		// The cluster's own peak is about 6.4, and one of 0.1° spread has 20.6.
		if peak := m.LogProbHaar(m.Mode()); !(peak < 18) || slices.Min(m.Weights()) < 2.5/39 {
			t.Errorf("seed %d: the peak is %.1f, and the shares are %v", seed, peak, m.Weights())
		}
	}
}
