package task

import (
	"maps"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// MaxOutliers is how many outliers a [Description] names.
const MaxOutliers = 1000

// outliers returns the angle from the rest of each point that disagrees with
// them, by index. members restricts it to one cluster; nil means every point.
func (c *chart[P]) outliers(data observations[P], members []int) map[int]float64 {
	points := data.all
	if members != nil {
		points = picked(points, members)
	}
	indices, centre := stats.Outliers(c.space, points)
	if members != nil {
		indices = picked(members, indices)
	}
	angle := func(from P, i int) float64 { return c.space.Offset(from, data.all[i]).Norm() }
	if data.sampling.Unit != ByPose {
		indices = glitches(indices, len(data.all), func(i, neighbour int) bool { return angle(data.all[neighbour], i) > angle(centre, i)/2 })
	}
	angles := map[int]float64{}
	for _, i := range indices {
		angles[i] = angle(centre, i)
	}
	return angles
}

// glitches keeps those runs of the ascending indices, among n poses, that a jump
// leads into and out of. The far end of a smooth motion is part of the task.
func glitches(indices []int, n int, jumps func(i, neighbour int) bool) (kept []int) {
	for len(indices) > 0 {
		run := 1
		for run < len(indices) && indices[run] == indices[0]+run {
			run++
		}
		first, last := indices[0], indices[run-1]
		if (first == 0 || jumps(first, first-1)) && (last == n-1 || jumps(last, last+1)) {
			kept = append(kept, indices[:run]...)
		}
		indices = indices[run:]
	}
	return kept
}

// nameOutliers merges the poses that disagree in orientation and in position.
func (d *Description) nameOutliers(set *demo.Set, angles map[int]float64, places placing) {
	indices := slices.AppendSeq(slices.Clone(places.all.Outliers), maps.Keys(angles))
	slices.Sort(indices)
	indices = slices.Compact(indices)
	d.OutlierCount = len(indices)

	spans := set.Demonstrations
	for _, i := range indices[max(len(indices)-MaxOutliers, 0):] {
		for spans[0].End <= i {
			spans = spans[1:]
		}
		sample := set.At(i)
		outlier := Outlier{Index: i, Row: sample.Row, Source: spans[0].Source, Name: set.Name(i), Angle: angles[i]}
		if _, misplaced := slices.BinarySearch(places.all.Outliers, i); misplaced {
			outlier.Distance = miss(set, places.rest, i).Norm()
		}
		d.Outliers = append(d.Outliers, outlier)
	}
}
