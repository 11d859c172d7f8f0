package task

import (
	"errors"
	"fmt"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/motion"
	"github.com/orienteer-ros/orienteer/lib/pivot"
)

// MotionResult is a fitted motion with all that is known about it. It marshals to
// the JSON of "orienteer fit --trajectory --json".
type MotionResult struct {
	Model *Model
	// Demonstrations is how many were aligned.
	Demonstrations int
	// PivotVerdict says whether a point stays in place throughout, and PivotReason why.
	PivotVerdict pivot.Verdict
	PivotReason  string
	motion.Calibration
}

// posesPerMotion is how many independent poses a demonstration counts as, in the
// search for a pivot.
const posesPerMotion = 4

// ValidateMotion says what is wrong with the options for [FitMotion], whatever the data.
func (o Options) ValidateMotion() error {
	switch o := o.withDefaults(); {
	case o.DOF != 3:
		return fmt.Errorf("dof is %d, and a trajectory always has 3", o.DOF)
	case o.Model != Auto:
		return fmt.Errorf("model is %.40q, and a trajectory has a model of its own: leave it at %s", o.Model, Auto)
	}
	return o.Validate()
}

// FitMotion learns a whole motion from several demonstrations of it: see package
// motion. It neither changes nor keeps the set. Of the options it uses those of
// the pivot, which is a point that stays in place throughout. Where there is one,
// the positions learned are its own, so that paths hold it as the demonstrations do.
//
// The error for too few demonstrations wraps [motion.ErrTooFew].
func FitMotion(set *demo.Set, options Options) (*MotionResult, error) {
	if err := errors.Join(options.ValidateMotion(), checkSet(set)); err != nil {
		return nil, err
	}
	if err := motion.CheckCount(len(set.Demonstrations)); err != nil {
		return nil, err
	}
	count := len(set.Demonstrations)
	finding, err := findPivot(set, options.withDefaults(), motionSampling(count, set.Len()))
	if err != nil {
		return nil, err
	}
	m := &Model{Name: motionName, Freedom: Freedom{DOF: 3}, Pivot: finding.Pivot, Count: set.Len()}
	fitted, calibration, err := motion.Fit(set, m.offset())
	if err != nil {
		return nil, err
	}
	if m.Pivot == nil && !set.OrientationOnly {
		m.Fallback = new(fitted.Mean(1).Position)
	}
	m.Demonstrations, m.CoverAngle = cover(set)
	m.parameters = storeMotion(fitted.Parameters())
	if err := m.restoreMotion(); err != nil {
		return nil, err
	}
	return &MotionResult{Model: m, Demonstrations: count, PivotVerdict: finding.Verdict, PivotReason: finding.Reason, Calibration: calibration}, nil
}

// ReviewMotion is [Review] for a saved motion, which it judges by the aligned
// paths that it keeps.
func ReviewMotion(model *Model) (*MotionResult, error) {
	if model == nil || model.Motion == nil {
		return nil, errors.New("the model is not of a whole motion: use Review")
	}
	calibration, err := model.Motion.Calibration()
	if err != nil {
		return nil, err
	}
	count := len(model.Motion.Parameters().Paths)
	finding, err := model.reviewPivot(motionSampling(count, model.Demonstrations.Len()))
	if err != nil {
		return nil, err
	}
	return &MotionResult{Model: model, Demonstrations: count, PivotVerdict: finding.Verdict, PivotReason: finding.Reason, Calibration: calibration}, nil
}

func motionSampling(demonstrations, poses int) Sampling {
	return Sampling{Unit: ByDemonstration, Effective: float64(min(posesPerMotion*demonstrations, poses))}
}
