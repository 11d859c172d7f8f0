package report

import (
	"math"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

const (
	// A gap is wider than leastGap, and gapRatio times any step within a group.
	leastGap = 30 * math.Pi / 180
	gapRatio = 4
	// leastGroup poses make a group. Fewer are strays.
	leastGroup = 3
)

// gap returns the least angle between groups of poses that one distribution
// spans, or 0 if there are no such groups. The goodness-of-fit test can miss
// them: among few poses, and in opposite directions, which the ESAG imitates.
func (s *subject) gap() float64 {
	if s.Components != nil || !s.whole() {
		return 0
	}
	steps := s.spanningSteps(s.shown)
	sorted := slices.Sorted(slices.Values(steps))
	for i := len(sorted) - 1; i > 0 && sorted[i] > leastGap; i-- {
		if sorted[i] > gapRatio*sorted[i-1] && countGroups(steps, sorted[i]) > 1 {
			return sorted[i]
		}
	}
	return 0
}

// spanningSteps grows the shortest tree through the poses, and returns the length
// of each step. The tree finishes a group before it crosses a gap.
func (s *subject) spanningSteps(poses []geom.Quat) (steps []float64) {
	left, nearest := slices.Clone(poses), slices.Repeat([]float64{math.Inf(1)}, len(poses))
	for next := 0; len(left) > 1; {
		joined := left[next]
		left, nearest = slices.Delete(left, next, next+1), slices.Delete(nearest, next, next+1)
		for i, q := range left {
			nearest[i] = min(nearest[i], s.apart(joined, q))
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
