package task

import (
	"math"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/stats"
)

const (
	// A gap is wider than leastGap, and gapRatio times any step within a group.
	leastGap = 30 * math.Pi / 180
	gapRatio = 4
	// leastGroup poses make a group. Fewer are strays.
	leastGroup = 3
	// maxGapPoses, spread evenly, are searched: each is compared with every other.
	maxGapPoses = 100
)

// gap returns the least angle between separate groups of the points that are no
// outliers, or 0 if there are no such groups. The goodness-of-fit test can miss
// them: among few poses, and in opposite directions, which the ESAG imitates.
func (c *chart[P]) gap(all []P, outliers map[int]float64) float64 {
	bulk := slices.DeleteFunc(stats.Thin(len(all), maxGapPoses), func(i int) bool { return outliers[i] > 0 })
	steps := c.spanningSteps(picked(all, bulk))
	sorted := slices.Sorted(slices.Values(steps))
	for i := len(sorted) - 1; i > 0 && sorted[i] > leastGap; i-- {
		if sorted[i] > gapRatio*sorted[i-1] && countGroups(steps, sorted[i]) > 1 {
			return sorted[i]
		}
	}
	return 0
}

// spanningSteps grows the shortest tree through the points, and returns the length
// of each step. The tree finishes a group before it crosses a gap.
func (c *chart[P]) spanningSteps(points []P) (steps []float64) {
	left, nearest := slices.Clone(points), slices.Repeat([]float64{math.Inf(1)}, len(points))
	for next := 0; len(left) > 1; {
		joined := left[next]
		left, nearest = slices.Delete(left, next, next+1), slices.Delete(nearest, next, next+1)
		for i, x := range left {
			nearest[i] = min(nearest[i], c.space.Offset(joined, x).Norm())
		}
		next = slices.Index(nearest, slices.Min(nearest))
		steps = append(steps, nearest[next])
	}
	return steps
}

func countGroups(steps []float64, gap float64) (groups int) {
	size := 1
	for _, step := range steps {
		if size++; step >= gap {
			size = 1
		} else if size == leastGroup {
			groups++
		}
	}
	return groups
}
