package task

import (
	"maps"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/pivot"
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
	jumps := func(i, neighbour int) bool {
		return neighbour >= 0 && neighbour < len(data.all) && angle(data.all[neighbour], i) > angle(centre, i)/2
	}

	angles := map[int]float64{}
	for len(indices) > 0 {
		run := 1
		for run < len(indices) && indices[run] == indices[0]+run {
			run++
		}
		// The far end of a smooth motion is part of the task. A glitch is not, and
		// is told apart by the jump that leads into it and the one that leads out.
		first, last := indices[0], indices[run-1]
		glitch := (first == 0 || jumps(first, first-1)) && (last == len(data.all)-1 || jumps(last, last+1))
		if data.sampling.Unit == ByPose || glitch {
			for _, i := range indices[:run] {
				angles[i] = angle(centre, i)
			}
		}
		indices = indices[run:]
	}
	return angles
}

// nameOutliers merges the poses that disagree in orientation and in position.
func (d *Description) nameOutliers(set *demo.Set, angles map[int]float64, finding pivot.Finding) {
	indices := slices.AppendSeq(slices.Clone(finding.Outliers), maps.Keys(angles))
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
		if _, misplaced := slices.BinarySearch(finding.Outliers, i); misplaced {
			outlier.Distance = sample.Pose.Position.Sub(finding.Fallback).Norm()
			if finding.Pivot != nil {
				outlier.Distance = finding.Pivot.Residual(sample.Pose)
			}
		}
		d.Outliers = append(d.Outliers, outlier)
	}
}
