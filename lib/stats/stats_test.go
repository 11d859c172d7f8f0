package stats_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

var rotations = stats.Rotations{}

func TestSpreadRecoversAxesAndWidths(t *testing.T) {
	spread := stats.Spread(rotations, centre, cloud(20000, 1, seeded(1)))
	for i, want := range []stats.AxisAngle{{Axis: geom.Vec3{Y: 1}, Angle: 0.3}, {Axis: geom.Vec3{X: 1}, Angle: 0.1}, {Axis: geom.Vec3{Z: 1}, Angle: 0.05}} {
		if got := spread[i]; got.Axis.AngleTo(want.Axis) > 0.02 || math.Abs(got.Angle/want.Angle-1) > 0.02 {
			t.Errorf("axis %d is %v, want %v", i, got, want)
		}
	}
}

func TestOffsetTurnsOneDirectionOntoAnother(t *testing.T) {
	from := geom.Vec3{X: 2, Y: -3, Z: 6}.Unit()
	for _, to := range []geom.Vec3{from, from.Neg(), {Z: 1}, from.Neg().Add(geom.Vec3{X: 1e-15}), from.Add(geom.Vec3{Y: 1e-9}).Unit()} {
		if got := geom.Exp(stats.Directions{}.Offset(from, to)).Apply(from); got.Sub(to).Norm() > 1e-14 {
			t.Errorf("turned to %v, want %v", got, to)
		}
	}
}

func covers[P any](space stats.Space[P], points []P, blocks stats.Blocks, truth P) bool {
	return must(stats.MeanRegion(space, stats.Sample[P]{Points: points, Blocks: blocks}, 0.95)).Contains(truth)
}

func TestMeanRegionCoversTheMean(t *testing.T) {
	for name, trial := range map[string]func(*rand.Rand) bool{
		"8 rotations":  func(rng *rand.Rand) bool { return covers(rotations, cloud(8, 1, rng), stats.Independent(8), centre) },
		"20 rotations": func(rng *rand.Rand) bool { return covers(rotations, cloud(20, 1, rng), stats.Independent(20), centre) },
		"100 wide rotations": func(rng *rand.Rand) bool {
			return covers(rotations, cloud(100, 3, rng), stats.Independent(100), centre)
		},
		"20 directions": func(rng *rand.Rand) bool {
			return covers(stats.Directions{}, pointing(cloud(20, 1, rng)), stats.Independent(20), centre.Apply(geom.Vec3{Z: 1}))
		},
		"20 angles across the seam": func(rng *rand.Rand) bool {
			angles := make([]float64, 20)
			for i := range angles {
				angles[i] = math.Remainder(3.1+0.5*rng.NormFloat64(), 2*math.Pi)
			}
			return covers(stats.Angles{}, angles, stats.Independent(20), 3.1)
		},
	} {
		wantRate(t, name, 2000, 0.93, 0.97, trial)
	}
}

func TestBlocksRestoreCoverageOnAMotion(t *testing.T) {
	const n = 2000
	wantRate(t, "taken as independent", 100, 0, 0.3, func(rng *rand.Rand) bool {
		return covers(rotations, motion(n, 1, 0.95, rng), stats.Independent(n), centre)
	})
	for rho, trials := range map[float64]int{0.5: 4000, 0.8: 4000, 0.95: 1000} {
		wantRate(t, fmt.Sprintf("by blocks of time, ρ = %v", rho), trials, 0.93, 0.97, func(rng *rand.Rand) bool {
			points := motion(int(50/(1-rho)), 1, rho, rng)
			found := must(stats.FindDependence(rotations, points, stats.Blocks{0, len(points)}))
			return must(stats.MeanRegion(rotations, stats.Sample[geom.Quat]{Points: points, Blocks: found.Blocks, Leak: found.Leak}, 0.95)).Contains(centre)
		})
	}
	wantRate(t, "by demonstration", 400, 0.92, 0.98, func(rng *rand.Rand) bool {
		var points []geom.Quat
		runs := stats.Blocks{0}
		for range 8 {
			points = append(points, motion(50, 1, 0.99, rng)...)
			runs = append(runs, len(points))
		}
		found := must(stats.FindDependence(rotations, points, runs))
		return found.ByRun && covers(rotations, points, found.Blocks, centre)
	})
}

func TestDependence(t *testing.T) {
	for _, n := range []int{6, 20, 200} {
		wantRate(t, "independent points taken for a motion", 500, 0, 0.005, func(rng *rand.Rand) bool {
			return must(stats.FindDependence(rotations, cloud(n, 1, rng), stats.Blocks{0, n})).Memory > 1
		})
	}
	// For this process the integrated autocorrelation time is (1+ρ)/(1−ρ).
	if got := must(stats.FindDependence(rotations, motion(20000, 1, 0.9, seeded(1)), stats.Blocks{0, 20000})); math.Abs(got.Memory/19-1) > 0.2 || got.Short {
		t.Errorf("memory %v, short %v; want 19, false", got.Memory, got.Short)
	}
	if got := must(stats.FindDependence(rotations, motion(300, 1, 0.999, seeded(1)), stats.Blocks{0, 300})); !got.Short || got.Blocks.Len() != 5 {
		t.Errorf("a short motion gave %+v", got)
	}
	if got := must(stats.FindDependence(rotations, slices.Repeat([]geom.Quat{centre}, 50), stats.Blocks{0, 50})); got.Memory != 1 {
		t.Errorf("identical points have memory %v", got.Memory)
	}
}

func TestBadBlocksAreRefused(t *testing.T) {
	points := cloud(6, 1, seeded(1))
	for _, blocks := range []stats.Blocks{nil, {0, 7}, {1, 6}, {0, 2, 2, 3, 4, 6}} {
		if _, err := stats.MeanRegion(rotations, stats.Sample[geom.Quat]{Points: points, Blocks: blocks}, 0.95); err == nil || errors.Is(err, stats.ErrTooFew) {
			t.Errorf("blocks %v: %v", blocks, err)
		}
	}
	if _, err := stats.MeanRegion(rotations, stats.Sample[geom.Quat]{Points: points, Blocks: stats.Blocks{0, 2, 4, 6}}, 0.95); !errors.Is(err, stats.ErrTooFew) {
		t.Errorf("three blocks: %v", err)
	}
	if _, err := stats.MeanRegion(rotations, stats.Sample[geom.Quat]{Points: points, Blocks: stats.Independent(6), Leak: 1}, 0.95); err == nil {
		t.Error("a leak of 1 is accepted")
	}
	if _, err := stats.MeanRegion(stats.Angles{}, stats.Sample[float64]{Points: []float64{0, math.Pi}, Blocks: stats.Independent(2)}, 0.95); err == nil {
		t.Error("opposite angles have a mean")
	}
}

func TestThinDoesNotLockOnToAPeriod(t *testing.T) {
	phases := map[int]bool{}
	indices := stats.Thin(100_000, 1000)
	for k, i := range indices {
		if i/100 != k {
			t.Fatalf("index %d is %d, outside its stretch", k, i)
		}
		phases[i%100] = true
	}
	if len(phases) != 100 || !slices.Equal(stats.Thin(3, 10), []int{0, 1, 2}) {
		t.Errorf("%d of 100 phases; three points give %v", len(phases), stats.Thin(3, 10))
	}
}

func TestOutliers(t *testing.T) {
	for _, n := range []int{8, 12, 20, 200} {
		wantRate(t, "clean sets with an outlier", 500, 0, 0.04, func(rng *rand.Rand) bool {
			indices, _ := stats.Outliers(rotations, cloud(n, 1, rng))
			return indices != nil
		})
	}
	wantRate(t, "four that mask each other, all found", 200, 0.95, 1, func(rng *rand.Rand) bool {
		points, planted := cloud(24, 1, rng), []int{3, 4, 11, 23}
		for _, i := range planted {
			points[i] = points[i].Mul(geom.AxisAngle(geom.Vec3{Z: 1}, 1.2))
		}
		indices, middle := stats.Outliers(rotations, points)
		return slices.Equal(indices, planted) && middle.AngleTo(centre) < 0.25
	})
}

// A tool that wipes round a cylinder points along a great circle, or a wide cone.
func TestOutliersAmongDirectionsThatGoAllRound(t *testing.T) {
	for _, latitude := range []float64{0, 0.2, 0.7} {
		ring := func(rng *rand.Rand, firstOffBy float64) []geom.Vec3 {
			points := make([]geom.Vec3, 20)
			for i := range points {
				turn := geom.RollPitchYaw(0, latitude+firstOffBy+0.03*rng.NormFloat64(), 2*math.Pi*rng.Float64())
				points[i], firstOffBy = centre.Mul(turn).Apply(geom.Vec3{X: 1}), 0
			}
			return points
		}
		wantRate(t, "clean rings with an outlier", 300, 0, 0.04, func(rng *rand.Rand) bool {
			indices, _ := stats.Outliers(stats.Directions{}, ring(rng, 0))
			return indices != nil
		})
		if latitude == 0 {
			wantRate(t, "a direction 30° off the circle found", 300, 0.9, 1, func(rng *rand.Rand) bool {
				indices, _ := stats.Outliers(stats.Directions{}, ring(rng, math.Pi/6))
				return slices.Contains(indices, 0)
			})
		}
	}
	for _, n := range []int{8, 20, 200} {
		wantRate(t, "clean clusters with an outlier", 300, 0, 0.04, func(rng *rand.Rand) bool {
			indices, _ := stats.Outliers(stats.Directions{}, pointing(cloud(n, 1, rng)))
			return indices != nil
		})
	}
}

func TestCrossValidationScoresLeftOutBlocks(t *testing.T) {
	points, blocks := cloud(30, 1, seeded(1)), stats.Blocks{0, 10, 25, 30}
	want := 0.0
	for k := range 3 {
		model := must(dist.FitBingham(slices.Concat(points[:blocks[k]], points[blocks[k+1]:]), nil))
		for _, q := range points[blocks[k]:blocks[k+1]] {
			want += model.LogProbHaar(q) / 30
		}
	}
	bingham := must(stats.CrossValidate(fitter(dist.FitBingham), points, blocks))
	if math.Abs(bingham.Mean-want) > 1e-12 {
		t.Errorf("score %v, want %v", bingham.Mean, want)
	}
	if d := bingham.Minus(must(stats.CrossValidate(fitter(dist.FitMatrixFisher), points, blocks))); !d.WithinNoise() {
		t.Errorf("two forms of one distribution differ by %+v", d)
	}
}

func TestAFlooredScoreLosesLittleOnAnyBlock(t *testing.T) {
	// With these the log-density at x is −x²/2 and −(x − 1)²/2, and one constant.
	score := func(mean float64) stats.Score {
		fit := func([]float64) (dist.Distribution[float64], error) { return dist.NewWrappedNormal(mean/100, 0.01) }
		return must(stats.CrossValidate(fit, []float64{0, 0, 0.09, 0.09}, stats.Blocks{0, 1, 2, 4}))
	}
	a, b := score(0), score(1)
	if plain, floored := a.Minus(b).Mean, a.Floored(b, 1).Minus(b).Mean; math.Abs(plain+4) > 1e-9 || math.Abs(floored+0.25) > 1e-9 {
		t.Errorf("the lead is %g, and floored %g", plain, floored)
	}
}

func TestDifferenceOfEquallyGoodModelsIsWithinNoise(t *testing.T) {
	truth := must(dist.FitBingham(cloud(20000, 1, seeded(2)), nil))
	shifted := func(angle float64) stats.Fitter[geom.Quat] {
		axes := truth.Axes()
		for i := range axes {
			axes[i] = axes[i].Mul(geom.AxisAngle(geom.Vec3{Y: 1}, angle))
		}
		model := must(dist.NewBingham(truth.Kappa(), axes))
		return func([]geom.Quat) (dist.Distribution[geom.Quat], error) { return model, nil }
	}
	differ := func(a, b stats.Fitter[geom.Quat]) func(*rand.Rand) bool {
		return func(rng *rand.Rand) bool {
			points, blocks := cloud(30, 1, rng), stats.Independent(30)
			return !must(stats.CrossValidate(a, points, blocks)).Minus(must(stats.CrossValidate(b, points, blocks))).WithinNoise()
		}
	}
	wantRate(t, "equally wrong", 1000, 0.03, 0.07, differ(shifted(0.1), shifted(-0.1)))
	wantRate(t, "one wrong", 100, 0.95, 1, differ(shifted(0), shifted(0.6)))
}

func TestGoodnessOfFit(t *testing.T) {
	rejects := func(points []geom.Quat, rng *rand.Rand) bool {
		return must(stats.GoodnessOfFit(rotations, fitter(dist.FitBingham), points, 19, rng)) <= 0.05
	}
	truth := must(dist.FitBingham(cloud(100, 1, seeded(2)), nil))
	wantRate(t, "the true family rejected", 200, 0.015, 0.09, func(rng *rand.Rand) bool {
		points := make([]geom.Quat, 20)
		for i := range points {
			points[i] = truth.Rand(rng)
		}
		return rejects(points, rng)
	})
	wantRate(t, "two clusters rejected", 20, 0.8, 1, func(rng *rand.Rand) bool {
		points := cloud(60, 0.3, rng)
		for i := range 30 {
			points[i] = points[i].Mul(geom.AxisAngle(geom.Vec3{Y: 1}, 1))
		}
		return rejects(points, rng)
	})
	wantRate(t, "heavy tails rejected", 20, 0.8, 1, func(rng *rand.Rand) bool {
		return rejects(append(cloud(32, 0.2, rng), cloud(8, 1.5, rng)...), rng)
	})
}

func TestBootstrapRatio(t *testing.T) {
	measure := func(points []geom.Quat) (float64, error) {
		d, err := dist.FitBingham(points, nil)
		if err != nil {
			return 0, err
		}
		m := d.Moments()
		return math.Pow(m[0]*m[1]*m[2], 1.0/6), nil
	}
	ratio := func(a, b []geom.Quat, paired bool, rng *rand.Rand) stats.Ratio {
		return must(stats.BootstrapRatio(measure, stats.Sample[geom.Quat]{Points: a, Blocks: stats.Independent(len(a))},
			stats.Sample[geom.Quat]{Points: b, Blocks: stats.Independent(len(b))}, paired, 200, rng))
	}
	wantRate(t, "equal spreads called different", 300, 0.015, 0.09, func(rng *rand.Rand) bool {
		return ratio(cloud(30, 1, rng), cloud(30, 1, rng), false, rng).Significant()
	})
	wantRate(t, "equal spreads, 15 against 150", 300, 0.015, 0.09, func(rng *rand.Rand) bool {
		return ratio(cloud(15, 1, rng), cloud(150, 1, rng), false, rng).Significant()
	})
	wantRate(t, "a ratio of 1.5 found", 50, 0.85, 1, func(rng *rand.Rand) bool {
		return ratio(cloud(30, 1, rng), cloud(30, 1.5, rng), false, rng).Low > 1
	})
	a, b := cloud(30, 1, seeded(3)), cloud(30, 1.05, seeded(3))
	if paired, apart := ratio(a, b, true, seeded(1)), ratio(a, b, false, seeded(1)); math.Abs(paired.Value-1.05) > 0.002 || !paired.Significant() || apart.Significant() {
		t.Errorf("the same readings 5%% wider: paired %+v, unpaired %+v", paired, apart)
	}
}

// Resampling repeats points, which sways an ACG more than fresh points would.
func TestBootstrapRatioOfACGsErrsOnTheSafeSide(t *testing.T) {
	measure := func(points []geom.Quat) (float64, error) {
		d, err := dist.FitACG(points, nil)
		if err != nil {
			return 0, err
		}
		a := d.Eigenvalues()
		return math.Sqrt(math.Cbrt(a[1]*a[2]*a[3]) / a[0]), nil
	}
	differ := func(scale float64) func(*rand.Rand) bool {
		return func(rng *rand.Rand) bool {
			a, b := stats.Sample[geom.Quat]{Points: cloud(30, 1, rng), Blocks: stats.Independent(30)}, stats.Sample[geom.Quat]{Points: cloud(30, scale, rng), Blocks: stats.Independent(30)}
			return must(stats.BootstrapRatio(measure, a, b, false, 100, rng)).Significant()
		}
	}
	wantRate(t, "equal spreads called different", 200, 0, 0.05, differ(1))
	wantRate(t, "a ratio of 3 found", 30, 0.9, 1, differ(3))
}
