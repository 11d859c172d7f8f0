package task

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/pivot"
)

// placing is what the positions say, with and without those that are out of place.
type placing struct {
	// all.Outliers are the poses that are out of place. Without any, rest is all.
	all, rest pivot.Finding
}

// findPlacing looks for the pivot and, if some poses are out of place, for that
// of the others.
func findPlacing(set *demo.Set, options Options, sampling Sampling) (placing, error) {
	all, err := findPivot(set, options, sampling)
	if err != nil {
		return placing{}, err
	}
	return placingOf(all, set, options, sampling)
}

func placingOf(all pivot.Finding, set *demo.Set, options Options, sampling Sampling) (placing, error) {
	if sampling.Unit != ByPose {
		all.Outliers = glitches(all.Outliers, set.Len(), func(i, neighbour int) bool {
			return miss(set, all, i).Sub(miss(set, all, neighbour)).Norm() > miss(set, all, i).Norm()/2
		})
	}
	if len(all.Outliers) == 0 {
		return placing{all, all}, nil
	}
	weights := make([]float64, set.Len())
	for i := range weights {
		weights[i] = 1
	}
	for _, i := range all.Outliers {
		weights[i] = 0
	}
	rest, err := findWeightedPivot(set, weights, options, sampling)
	if err == nil && all.Pivot == nil && rest.Pivot != nil && 2*rest.Pivot.RMS > straying(set.Positions, weights, rest.Fallback) {
		// The others stay in one place themselves, which makes no pivot worth the name.
		rest.Verdict, rest.Pivot = all.Verdict, nil
	}
	return placing{all, rest}, err
}

// straying returns the weighted RMS distance of the positions from a point.
func straying(positions []geom.Vec3, weights []float64, from geom.Vec3) float64 {
	squares := mapped(positions, func(p geom.Vec3) float64 { return p.Sub(from).Dot(p.Sub(from)) })
	return math.Sqrt(stat.Mean(squares, weights))
}

// miss is the step from where pose i should be to where it is.
func miss(set *demo.Set, finding pivot.Finding, i int) geom.Vec3 {
	if finding.Pivot != nil {
		return set.Positions[i].Sub(finding.Pivot.Position(set.Orientations[i]))
	}
	return set.Positions[i].Sub(finding.Fallback)
}

// harm says what the poses that are out of place do to targets like the given
// demonstrations. It is empty if they do nothing worth telling.
func (p placing) harm(set *demo.Set, demonstrated []geom.Quat) string {
	var culprits string
	switch out := p.all.Outliers; len(out) {
	case 0:
		return ""
	case 1:
		culprits = printable(set.Name(out[0]))
	default:
		culprits = fmt.Sprintf("the %d poses that are out of place", len(out))
	}
	switch {
	case p.rest.Verdict != pivot.Found:
		return ""
	case p.all.Pivot == nil:
		return fmt.Sprintf("without %s there is a pivot (residual %s RMS), but as it is targets keep no point of the object in place",
			culprits, millimetres(p.rest.Pivot.RMS))
	}
	shift := 0.0
	for _, q := range demonstrated {
		shift = max(shift, p.all.Pivot.Position(q).Sub(p.rest.Pivot.Position(q)).Norm())
	}
	if shift < 0.001 {
		return ""
	}
	return fmt.Sprintf("targets are up to %s from where they would be without %s", millimetres(shift), culprits)
}
