package task

import (
	"fmt"
	"math"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// The bootstrap has as many replicates between these bounds as draw bootstrapPoses in all.
const (
	minReplicates, maxReplicates = 500, 4000
	bootstrapPoses               = 2_000_000
)

// CompareOptions configures [Compare].
type CompareOptions struct {
	// Paired says that pose i of one set and pose i of the other are readings of
	// the same thing. They are then resampled together.
	Paired bool
	// Seed is as in [Options].
	Seed uint64
}

// Comparison says which of two sets of orientations is the more precise. It
// marshals to the JSON of "orienteer compare --json".
type Comparison struct {
	A, B   *Result
	Paired bool
	// Plain is B's spread over A's by the scatter matrix, in which every pose
	// counts in full. Each spread is a geometric mean over the principal axes.
	Plain stats.Ratio
	// Robust is the same by the ACG, which discounts outliers. It is nil below
	// about 20 poses, whose resamples repeat one pose too often for an ACG.
	Robust *stats.Ratio
	// MeanAngle is the angle between the two means.
	MeanAngle float64
}

// Compare fits both sets, and bootstraps the ratio of their spreads. The spread
// does not depend on the frames, so the sets may have different ones.
func Compare(a, b *demo.Set, options CompareOptions) (*Comparison, error) {
	c := &Comparison{Paired: options.Paired}
	var samples [2]stats.Sample[geom.Quat]
	var results [2]*Result
	for i, set := range []*demo.Set{a, b} {
		var err error
		if results[i], err = Fit(set, Options{Seed: options.Seed}); err != nil {
			return nil, fmt.Errorf("set %c: %w", 'A'+i, err)
		}
		data, err := rotationChart().observe(set)
		if err != nil {
			return nil, err
		}
		samples[i] = data.sample
	}
	c.A, c.B, c.MeanAngle = results[0], results[1], results[0].Mean.AngleTo(results[1].Mean)
	if options.Paired {
		if a.Len() != b.Len() {
			return nil, fmt.Errorf("paired sets must match row for row, but A has %d poses and B has %d", a.Len(), b.Len())
		}
		// Both take the longer blocks, which are independent for either.
		if samples[0].Blocks.Len() < samples[1].Blocks.Len() {
			samples[1].Blocks = samples[0].Blocks
		}
		samples[0].Blocks = samples[1].Blocks
	}

	var err error
	rng := newRand(options.Seed)
	replicates := min(max(bootstrapPoses/(len(samples[0].Points)+len(samples[1].Points)), minReplicates), maxReplicates)
	if c.Plain, err = stats.BootstrapRatio(scatterSpread, samples[0], samples[1], options.Paired, replicates, rng); err != nil {
		return nil, fmt.Errorf("no interval for the comparison: %w. Record %d or more different poses in each set", err, enoughPoses)
	}
	if robust, err := stats.BootstrapRatio(acgSpread, samples[0], samples[1], options.Paired, replicates, rng); err == nil {
		c.Robust = &robust
	}
	return c, nil
}

// Ratio returns the ratio on which the verdict rests: Robust if there is one and
// a set has outliers in orientation, and otherwise Plain, which tells clean sets
// apart with far fewer poses.
func (c *Comparison) Ratio() stats.Ratio {
	if c.restsOnRobust() {
		return *c.Robust
	}
	return c.Plain
}

func (c *Comparison) restsOnRobust() bool {
	turned := func(o Outlier) bool { return o.Angle > 0 }
	return c.Robust != nil && (slices.ContainsFunc(c.A.Outliers, turned) || slices.ContainsFunc(c.B.Outliers, turned))
}

func acgSpread(points []geom.Quat) (float64, error) {
	d, err := dist.FitACG(points, nil)
	if err != nil {
		return 0, err
	}
	a := d.Eigenvalues()
	return math.Sqrt(math.Cbrt(a[1]*a[2]*a[3]) / a[0]), nil
}

func scatterSpread(points []geom.Quat) (float64, error) {
	d, err := dist.FitBingham(points, nil)
	if err != nil {
		return 0, err
	}
	// The fitted moments are the scatter matrix's eigenvalues, ascending.
	m := d.Moments()
	return math.Sqrt(math.Cbrt(m[0] * m[1] * m[2])), nil
}

// MorePrecise returns "A" or "B": the set with the smaller spread,
// whether or not the difference is significant.
func (c *Comparison) MorePrecise() string {
	if c.Ratio().Value < 1 {
		return "B"
	}
	return "A"
}
