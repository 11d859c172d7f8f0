package stats

import (
	"fmt"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

const (
	// referenceDraws is how many draws stand for the model in the test statistic.
	referenceDraws = 256
	// observedRepeats is over how many such sets the points' own statistic is
	// averaged. With one, the luck of those draws would move the p-value threefold.
	observedRepeats = 32
	// Where a first p-value lies between clearlyBelow and clearlyAbove, the
	// bootstrap is run again, with each replicate averaged over closeRepeats sets.
	closeRepeats               = 6
	clearlyBelow, clearlyAbove = 0.01, 0.2
)

// GoodnessOfFit tests whether independent points could come from the family
// that fit estimates, and returns the p-value: small means that they do not.
//
// The statistic is the kernel distance (maximum mean discrepancy) between the
// points and draws from their fitted model, in units of that model's spread,
// so it sees clusters, skew and heavy tails alike. Its null distribution comes
// from a parametric bootstrap that refits each replicate. The cost grows as
// the square of the number of points: thin them to some hundred.
func GoodnessOfFit[P any](space Space[P], fit Fitter[P], points []P, replicates int, rng *rand.Rand) (float64, error) {
	model, err := fit(points)
	if err != nil {
		return 0, err
	}
	observed := meanDiscrepancy(space, model, points, observedRepeats, rng)
	bootstrap := func(repeats int) (p float64, err error) {
		done, larger := 0, 0
		for range replicates {
			simulated := draws(model, len(points), rng)
			refitted, err := fit(simulated)
			if err != nil {
				continue
			}
			done++
			if meanDiscrepancy(space, refitted, simulated, repeats, rng) >= observed {
				larger++
			}
		}
		if err := checkReplicates(done, replicates); err != nil {
			return 0, err
		}
		return float64(larger+1) / float64(done+1), nil
	}
	// Noisy replicates exceed a large statistic too often. They settle the clear cases.
	p, err := bootstrap(1)
	if err == nil && p > clearlyBelow && p <= clearlyAbove {
		return bootstrap(closeRepeats)
	}
	return p, err
}

// checkReplicates refuses a bootstrap that lost more than a tenth of its
// replicates, since those that are left would be a biased choice.
func checkReplicates(done, replicates int) error {
	if done == 0 || done < replicates*9/10 {
		return fmt.Errorf("%w: only %d of %d bootstrap samples could be fitted", ErrTooFew, done, replicates)
	}
	return nil
}

func draws[P any](model dist.Distribution[P], n int, rng *rand.Rand) []P {
	points := make([]P, n)
	for i := range points {
		points[i] = model.Rand(rng)
	}
	return points
}

func meanDiscrepancy[P any](space Space[P], model dist.Distribution[P], points []P, repeats int, rng *rand.Rand) (mean float64) {
	for range repeats {
		mean += discrepancy(space, model, points, rng) / float64(repeats)
	}
	return mean
}

func discrepancy[P any](space Space[P], model dist.Distribution[P], points []P, rng *rand.Rand) float64 {
	data := offsets(space, model.Mode(), points)
	reference := offsets(space, model.Mode(), draws(model, referenceDraws, rng))
	white := robustWhitening(reference, space.Dim())
	for _, set := range [][]geom.Vec3{data, reference} {
		for i, v := range set {
			set[i] = white.Apply(v)
		}
	}
	return kernelMean(data, data) - 2*kernelMean(data, reference) + kernelMean(reference, reference)
}

// robustWhitening is that of the inner three quarters, which a heavy-tailed
// model's few far draws do not sway.
func robustWhitening(vectors []geom.Vec3, dim int) geom.Mat3 {
	core := newEllipsoid(vectors, dim, finestAngle)
	for range 2 {
		core = newEllipsoid(core.nearestFirst(vectors)[:coreSize(len(vectors), dim)], dim, finestAngle)
	}
	return core.white
}

// kernelMean averages the rational quadratic kernel over all pairs.
func kernelMean(a, b []geom.Vec3) float64 {
	sum := 0.0
	for _, v := range a {
		for _, w := range b {
			d := v.Sub(w)
			sum += 1 / (1 + d.Dot(d))
		}
	}
	return sum / float64(len(a)*len(b))
}
