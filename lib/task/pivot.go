package task

import (
	"fmt"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/pivot"
)

// findPivot looks for the pivot that the options ask for.
func findPivot(set *demo.Set, options Options, sampling Sampling) (pivot.Finding, error) {
	return findWeightedPivot(set, nil, options, sampling)
}

func findWeightedPivot(set *demo.Set, weights []float64, options Options, sampling Sampling) (pivot.Finding, error) {
	if set.OrientationOnly {
		if options.Pivot != Auto && options.Pivot != noPivot {
			return pivot.Finding{}, fmt.Errorf("pivot %s needs positions, and the poses are orientations alone", options.Pivot)
		}
		return pivot.Finding{Verdict: PivotNoPositions, Reason: "the poses are orientations alone"}, nil
	}
	search := pivot.Options{MaxRMS: options.MaxPivotRMS, Weights: weights}
	if sampling.Unit != ByPose {
		search.Independent = sampling.Effective
	}
	if options.Pivot != Auto && options.Pivot != noPivot {
		search.Kind = pivot.Kind(options.Pivot)
	}
	finding, err := pivot.Find(set.Positions, set.Orientations, search)
	switch {
	case err != nil:
		return pivot.Finding{}, err
	case options.Pivot == noPivot:
		finding.Verdict, finding.Pivot, finding.Reason = PivotOff, nil, "it was turned off"
	case options.DOF == 1 && finding.Verdict == pivot.Unobservable && (search.Kind == "" || search.Kind == pivot.Full):
		return findHinge(set, search)
	}
	return finding, nil
}

// findHinge finds the pivot of turns about one axis. They hide the offset along
// that axis, but targets that turn about it alone do not depend on that offset.
func findHinge(set *demo.Set, search pivot.Options) (pivot.Finding, error) {
	search.Kind = pivot.Hinge
	finding, err := pivot.Find(set.Positions, set.Orientations, search)
	switch finding.Verdict {
	case pivot.Found:
		finding.Reason = "the hand turns about a fixed line, all of whose points are pivots; this one is nearest to the hand"
	case pivot.Absent:
		finding.Reason = fmt.Sprintf("no line stays in place: the best one moves by %s RMS", millimetres(finding.Pivot.RMS))
		finding.Pivot = nil
	}
	return finding, err
}
