package task

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

const (
	maxComponents = 4
	// maxMixturePoses, spread evenly, are fitted: each takes many passes.
	maxMixturePoses = 20_000
	// The number of components is searched for on maxSearchPoses of them.
	maxSearchPoses = 500
	// minClusterPoses is the fewest poses that make a way of doing the task.
	minClusterPoses = 6
	// componentParameters is what one more component must gain in log-likelihood
	// to be worth cross-validating, by Akaike's criterion.
	componentParameters = 10
	// decisiveGain, among plenty of poses, leaves fewer components no chance.
	decisiveGain = 10 * componentParameters
	// gapDepth is the log of how far the density must fall between two clusters.
	gapDepth = 2
	// farSpreads is more than lies between the halves of one cluster: 2.7 of their
	// spreads for a normal one, and 3.5 for a uniform one.
	farSpreads = 3.5
)

// mixing is what a family of mixtures has beyond any other.
type mixing[P any] struct {
	fitter func(components int, seed uint64) stats.Fitter[P]
	parts  func(dist.Distribution[P]) ([]float64, []dist.Distribution[P])
}

func mixtureFamily[C dist.Component](component familyOf[geom.Quat, C],
	fit func([]geom.Quat, []float64, int, *rand.Rand) (*dist.Mixture[C], error),
) family[geom.Quat] {
	f := familyOf[geom.Quat, *dist.Mixture[C]]{
		name: component.name + "_mixture",
		store: func(d *dist.Mixture[C]) parameters {
			return parameters{"weights": vector(d.Weights()), "components": listOf(d.Components(), func(c C) value { return value{table: component.store(c)} })}
		},
		build: func(r *reader) (*dist.Mixture[C], error) {
			tables := r.take("components").list
			weights, components := r.vector("weights", len(tables)), make([]C, len(tables))
			for i, item := range tables {
				inner := newReader(fmt.Sprintf("%scomponents[%d].", r.where, i), item.table)
				var err error
				components[i], err = component.build(inner)
				if err := cmp.Or(inner.done(), err); err != nil {
					return nil, err
				}
			}
			return dist.NewMixture(weights, components)
		},
	}.erased()
	f.mixing = &mixing[geom.Quat]{
		fitter: func(k int, seed uint64) stats.Fitter[geom.Quat] {
			return func(points []geom.Quat) (dist.Distribution[geom.Quat], error) {
				return fit(points, nil, k, newRand(seed))
			}
		},
		parts: func(d dist.Distribution[geom.Quat]) ([]float64, []dist.Distribution[geom.Quat]) {
			m := d.(*dist.Mixture[C])
			return m.Weights(), mapped(m.Components(), func(c C) dist.Distribution[geom.Quat] { return c })
		},
	}
	return f
}

// clusterCounts returns the numbers of components, above one, at which the
// points fall into separate clusters. It stops at the first that gains little,
// so that one cluster costs one fit, and no cross-validation.
func (c *chart[P]) clusterCounts(m *mixing[P], data observations[P], seed uint64) (counts []int) {
	points := thinned(data.sample.Points, maxSearchPoses)
	independent, previous := min(data.sampling.Effective, float64(len(points))), math.Inf(-1)
	for k := 1; k <= maxComponents && k*minClusterPoses <= len(points); k++ {
		d, err := m.fitter(k, seed)(points)
		if err != nil {
			break
		}
		likelihood, err := dist.MeanLogProbHaar(d, points, nil)
		gain := (likelihood - previous) * max(independent, enoughPoses)
		if err != nil || gain < componentParameters {
			break
		}
		previous = likelihood
		if weights, parts := m.parts(d); k > 1 && len(parts) == k && weights[k-1]*float64(len(points)) > minClusterPoses-0.5 && c.separate(d, parts) {
			if gain > decisiveGain && independent >= enoughPoses*maxComponents {
				counts = nil
			}
			counts = append(counts, k)
		}
	}
	return counts
}

// separate reports whether a gap lies between every two components. Without
// one they only bend a single cluster into shape.
func (c *chart[P]) separate(d dist.Distribution[P], parts []dist.Distribution[P]) bool {
	const steps = 32
	for i, a := range parts {
		for _, b := range parts[:i] {
			lowest := math.Inf(1)
			for step := range steps {
				lowest = min(lowest, d.LogProbHaar(c.project(c.lift(a.Mode()).Interpolate(c.lift(b.Mode()), float64(step)/steps))))
			}
			if lowest > min(d.LogProbHaar(a.Mode()), d.LogProbHaar(b.Mode()))-gapDepth {
				return false
			}
		}
	}
	return true
}

// farApart reports whether a mixture has several components, with every two modes
// further apart than farSpreads times the RMS angle of the points from their own.
// Unlike a fall in density, that cannot come of components that are too narrow.
func (c *chart[P]) farApart(mixture lifted[P], points []P) bool {
	weights, parts := mixture.family.mixing.parts(mixture.distribution)
	owner, modes := ownerAmong(weights, parts), mapped(parts, func(d dist.Distribution[P]) geom.Quat { return c.lift(d.Mode()) })
	variance := 0.0
	for _, x := range points {
		angle := modes[owner(x)].AngleTo(c.lift(x))
		variance += angle * angle / float64(len(points))
	}
	for i, mode := range modes {
		if slices.ContainsFunc(modes[:i], func(other geom.Quat) bool { return mode.AngleTo(other) < farSpreads*math.Sqrt(variance) }) {
			return false
		}
	}
	return len(modes) > 1
}

// tryMixture returns the mixture with the fewest components that no other count
// beats in cross-validation.
func (c *chart[P]) tryMixture(f family[P], counts []int, data observations[P], seed uint64) *trial[P] {
	points := thinned(data.all, maxMixturePoses)
	var best *trial[P]
	for _, k := range counts {
		f.fit = f.mixing.fitter(k, seed)
		t := c.tryFamily(f, points, data.sample)
		t.farApart = t.err == nil && c.farApart(t.orientations.(lifted[P]), data.sample.Points)
		if best == nil || best.err != nil || best.beatenBy(t) {
			best = t
		}
	}
	return best
}

// clusters describes each component of a mixture, and finds the outliers of
// each. A model of one component has no clusters.
func (c *chart[P]) clusters(chosen *trial[P], data observations[P]) ([]Component, map[int]float64) {
	model := chosen.orientations.(lifted[P])
	if model.family.mixing == nil {
		return nil, c.outliers(data, nil)
	}
	weights, parts := model.family.mixing.parts(model.distribution)
	if len(parts) == 1 {
		return nil, c.outliers(data, nil)
	}
	owner := ownerAmong(weights, parts)
	members, samples := make([][]int, len(parts)), make([]stats.Sample[P], len(parts))
	for i, x := range data.all {
		k := owner(x)
		members[k] = append(members[k], i)
	}
	for block := range data.sample.Blocks.Len() {
		for k := range samples {
			samples[k].Blocks = append(samples[k].Blocks, len(samples[k].Points))
		}
		for _, x := range data.sample.Points[data.sample.Blocks[block]:data.sample.Blocks[block+1]] {
			sample := &samples[owner(x)]
			sample.Points = append(sample.Points, x)
		}
	}

	components, angles := make([]Component, len(parts)), map[int]float64{}
	for k, sample := range samples {
		if len(sample.Points) == 0 {
			sample.Points = []P{parts[k].Mode()}
		}
		sample.Blocks, sample.Leak = slices.Compact(append(sample.Blocks, len(sample.Points))), data.sample.Leak
		components[k] = Component{Weight: weights[k], Shape: c.shape(sample)}
		if members[k] != nil {
			maps.Copy(angles, c.outliers(data, members[k]))
		}
	}
	return components, angles
}

// ownerAmong returns a function that gives the component to which a point most
// likely belongs.
func ownerAmong[P any](weights []float64, parts []dist.Distribution[P]) func(P) int {
	logWeights := mapped(weights, math.Log)
	return func(x P) (best int) {
		highest := math.Inf(-1)
		for k, part := range parts {
			if density := logWeights[k] + part.LogProbHaar(x); density > highest {
				best, highest = k, density
			}
		}
		return best
	}
}
