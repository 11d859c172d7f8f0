package task

import (
	"fmt"
	"math"
	"slices"
)

const (
	// looseMean is the uncertainty above which the mean needs a remark.
	looseMean = 15 * math.Pi / 180
	// freeSpread is the RMS angle of a turn that is nearly free: that of poses
	// spread evenly over 156°.
	freeSpread = 45 * math.Pi / 180
	// Poses are aimless if they score below nearUniform, and spread by more than
	// wideSpread about every axis. Few poses score low however they lie.
	nearUniform = 0.1
	wideSpread  = 40 * math.Pi / 180
)

// looseness is why the mean is not known well.
type looseness int

const (
	notLoose looseness = iota
	// fewPoses is the one cause that calls for more demonstrations.
	fewPoses
	// freeTurn means that the task hardly prefers any angle about one axis.
	freeTurn
	// wideTask means that the mean is known to within the spread, which is wide.
	wideTask
)

// few reports whether the poses are worth fewer independent ones than a model needs.
func (s Sampling) few() bool { return s.Short || s.Effective < enoughPoses }

// Aimless reports whether the poses prefer no orientation, so that the model is no
// better than a uniform guess. A free turn about one axis is a task like any other.
func (r *Result) Aimless() bool {
	return r.Model.Freedom.DOF > 1 && r.Spread[len(r.Spread)-1].Angle > wideSpread && slices.ContainsFunc(r.Candidates, func(c Candidate) bool {
		return c.Name == r.Model.Name && c.Score != nil && c.Score.LogLikelihood < nearUniform
	})
}

func (r *Result) looseness() looseness {
	switch region, spread := r.MeanRegion, r.Spread; {
	case r.Components != nil || r.Gap > 0 || r.Sampling.Poses == 0 || r.Aimless() || region != nil && region[0].Angle <= looseMean:
		return notLoose
	case r.Sampling.few():
		return fewPoses
	case spread[0].Angle > freeSpread && (len(spread) == 1 || spread[1].Angle <= freeSpread):
		return freeTurn
	case region != nil && region[0].Angle <= spread[0].Angle:
		return wideTask
	}
	return fewPoses
}

// looseWay returns the number, from 1, of the first component whose mean is loose
// for want of poses, or 0.
func (r *Result) looseWay() int {
	return 1 + slices.IndexFunc(r.Components, func(c Component) bool {
		return c.MeanRegion == nil || c.MeanRegion[0].Angle > max(looseMean, c.Spread[0].Angle)
	})
}

// MeanRemark says, in whole sentences, why the mean is loose and whether that
// matters. It is empty where the mean is known to 15°, or is not that of one cluster.
// Where it calls for more poses, so does [Result.Advice].
func (r *Result) MeanRemark() string {
	switch widest := r.Spread[0]; r.looseness() {
	case fewPoses:
		return "It is loose for want of demonstrations."
	case freeTurn:
		remark := fmt.Sprintf("It is loose because the task leaves the turn about %s nearly free, so the mean of that turn matters little.", widest.Name)
		if len(r.MeanRegion) > 1 && r.MeanRegion[1].Angle < math.Pi/2 {
			remark += fmt.Sprintf(" Otherwise it is known to %s.", degrees(r.MeanRegion[1].Angle))
		}
		return remark
	case wideTask:
		return fmt.Sprintf("It is loose because the task varies widely, by %s RMS about %s. Targets vary as widely, so that matters little.", degrees(widest.Angle), widest.Name)
	}
	return ""
}

// meanProgress says how well the mean is known and, in a few words, what
// [Result.MeanRemark] does. The mean of several ways is no target's.
func (r *Result) meanProgress() string {
	if r.Components != nil {
		return fmt.Sprintf("%d separate ways", len(r.Components))
	}
	text := "mean " + r.certainty()
	switch r.looseness() {
	case fewPoses:
		text += ", for want of demonstrations"
	case freeTurn:
		text += ", as the turn about " + r.Spread[0].Name + " is nearly free"
	case wideTask:
		text += ", as the task varies widely"
	}
	return text
}
