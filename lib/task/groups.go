package task

import (
	"cmp"
	"math"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

const (
	// A gap is wider than leastGap, and also gapRatio times any step within a group,
	// or else the share gapShare of the poses' range along their widest axis.
	leastGap = 30 * math.Pi / 180
	gapRatio = 4
	gapShare = 1.0 / 3
	// gapChance bounds how often evenly spread poses leave such a share empty.
	gapChance = 0.05
	// leastGroup poses make a group. Fewer are strays.
	leastGroup = 3
	// maxGapPoses, spread evenly, are searched: each is compared with every other.
	maxGapPoses = 100
)

// groups returns the separate groups among the points, or nil if there are none. Both
// a mixture and the goodness-of-fit test can miss them: among few poses, and in
// opposite directions, which the ESAG imitates.
func (c *chart[P]) groups(all []P, outliers map[int]float64) [][]P {
	searched := stats.Thin(len(all), maxGapPoses)
	bulk := slices.DeleteFunc(slices.Clone(searched), func(i int) bool { return outliers[i] > 0 })
	groups := c.split(picked(all, bulk))
	// Outliers can hide a gap. But a way that is shown less often is all outliers.
	if len(searched)-len(bulk) >= leastGroup {
		if more := c.split(picked(all, searched)); len(more) > len(groups) {
			return more
		}
	}
	return groups
}

// storedGroups is groups for the poses that a model keeps, which are all that its
// guards know.
func (c *chart[P]) storedGroups(stored *demo.Set) [][]P {
	data, err := c.observe(stored)
	if err != nil {
		// Poses that cannot be cut into blocks still lie where they do.
		data = observations[P]{all: c.points(stored.Orientations), sampling: Sampling{Unit: ByPose}}
	}
	return c.groups(data.all, c.outliers(data, nil))
}

// split cuts the points at their gaps, and each group again. It returns nil if they have none.
func (c *chart[P]) split(points []P) (groups [][]P) {
	if len(points) < 2*leastGroup {
		return nil
	}
	parts := c.tightGroups(points)
	if parts == nil {
		parts = c.groupsAlongAxis(points)
	}
	if c.gap(parts) <= leastGap {
		return nil
	}
	for _, part := range parts {
		if finer := c.split(part); finer != nil {
			groups = append(groups, finer...)
		} else {
			groups = append(groups, part)
		}
	}
	return groups
}

// gap returns the least angle between two of the groups, or 0 if there are none.
func (c *chart[P]) gap(groups [][]P) float64 {
	if groups == nil {
		return 0
	}
	gap := math.Inf(1)
	for k, group := range groups {
		for _, x := range slices.Concat(groups[:k]...) {
			gap = min(gap, c.nearest(group, x))
		}
	}
	return gap
}

// nearest returns the angle from x to the nearest of the points.
func (c *chart[P]) nearest(points []P, x P) float64 {
	least := math.Inf(1)
	for _, point := range points {
		least = min(least, c.space.Offset(point, x).Norm())
	}
	return least
}

// tightGroups finds any number of groups that are small beside the gaps between them.
func (c *chart[P]) tightGroups(points []P) [][]P {
	ordered, steps := c.spanningTree(points)
	sorted := slices.Sorted(slices.Values(steps))
	for i := len(sorted) - 1; i > 0 && sorted[i] > leastGap; i-- {
		if sorted[i] > gapRatio*sorted[i-1] {
			if groups := cutAt(ordered, steps, sorted[i]); groups != nil {
				return groups
			}
		}
	}
	return nil
}

// spanningTree grows the shortest tree through the points, and returns them in that
// order, with the length of each step. The tree finishes a group before it crosses a gap.
func (c *chart[P]) spanningTree(points []P) (ordered []P, steps []float64) {
	left, nearest := slices.Clone(points), slices.Repeat([]float64{math.Inf(1)}, len(points))
	for next := 0; ; {
		joined := left[next]
		if ordered = append(ordered, joined); len(left) == 1 {
			return ordered, steps
		}
		left, nearest = slices.Delete(left, next, next+1), slices.Delete(nearest, next, next+1)
		for i, x := range left {
			nearest[i] = min(nearest[i], c.space.Offset(joined, x).Norm())
		}
		next = slices.Index(nearest, slices.Min(nearest))
		steps = append(steps, nearest[next])
	}
}

// groupsAlongAxis finds two loose groups, by an empty stretch of the widest axis.
// Along one axis the steps within a group are short, however it spreads about the others.
func (c *chart[P]) groupsAlongAxis(points []P) [][]P {
	mean := c.space.Mean(points)
	axis := stats.Spread(c.space, mean, points)[0].Axis
	along := func(x P) float64 { return c.space.Offset(mean, x).Dot(axis) }
	ordered := slices.SortedFunc(slices.Values(points), func(a, b P) int { return cmp.Compare(along(a), along(b)) })
	places, steps := mapped(ordered, along), make([]float64, len(points)-1)
	for i := range steps {
		steps[i] = places[i+1] - places[i]
	}
	inner := steps[leastGroup-1 : len(steps)-leastGroup+1]
	widest := slices.Max(inner)
	share := widest / (places[len(steps)] - places[0])
	// Of n uniform points, a given step exceeds a share of their range with the chance (1 − share)ⁿ⁻².
	if !(share > gapShare) || float64(len(inner))*math.Pow(1-share, float64(len(points)-2)) > gapChance {
		return nil
	}
	return cutAt(ordered, steps, widest)
}

// cutAt cuts the points at every step of the gap's length or more. It returns the
// groups, without the strays, or nil unless there are several.
func cutAt[P any](ordered []P, steps []float64, gap float64) (groups [][]P) {
	start := 0
	for end := 1; end <= len(ordered); end++ {
		if end < len(ordered) && steps[end-1] < gap {
			continue
		}
		if end-start >= leastGroup {
			groups = append(groups, ordered[start:end])
		}
		start = end
	}
	if len(groups) < 2 {
		return nil
	}
	return groups
}
