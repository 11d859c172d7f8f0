package task

import (
	"cmp"
	"math"
	"slices"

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

// groups returns the separate groups among the points that are no outliers, and the
// least angle between two of them, or nil and 0 if there are no such groups. Both a
// mixture and the goodness-of-fit test can miss them: among few poses, and in
// opposite directions, which the ESAG imitates.
func (c *chart[P]) groups(all []P, outliers map[int]float64) (groups [][]P, gap float64) {
	bulk := picked(all, slices.DeleteFunc(stats.Thin(len(all), maxGapPoses), func(i int) bool { return outliers[i] > 0 }))
	if len(bulk) < 2*leastGroup {
		return nil, 0
	}
	if groups = c.tightGroups(bulk); groups == nil {
		groups = c.groupsAlongAxis(bulk)
	}
	gap = math.Inf(1)
	for k, group := range groups {
		for _, x := range slices.Concat(groups[:k]...) {
			gap = min(gap, c.nearest(group, x))
		}
	}
	if groups == nil || gap <= leastGap {
		return nil, 0
	}
	return groups, gap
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
