package task

import (
	"errors"
	"fmt"
	"sync"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

const (
	// MaxDiagnosticPoses is how many poses, spread evenly over the set, the
	// ranking, the spread and the confidence region use. The fits use them all.
	MaxDiagnosticPoses = 4000

	// The goodness-of-fit test takes between so many poses.
	minTestPoses, maxTestPoses = 8, 200
	testReplicates             = 199
)

// Fit learns a model from demonstrations. It neither changes nor keeps the set.
//
// Where the poses are too few or too alike for a model, the error says what to
// demonstrate next, and wraps a [*dist.DegenerateError].
func Fit(set *demo.Set, options Options) (*Result, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	options = options.withDefaults()
	if err := checkSet(set); err != nil {
		return nil, err
	}
	if need := options.DOF + 1; set.Len() < need {
		return nil, explain(&dist.DegenerateError{Reason: dist.TooFew, Have: set.Len(), Need: need}, Shape{}, options.DOF)
	}
	base := Model{Count: set.Len(), Freedom: findFreedom(options, thinned(set.Orientations, maxFreedomPoses))}
	return base.Freedom.chart().fit(set, base, options)
}

// fit completes base, which has the freedom, into a model of each family.
func (c *chart[P]) fit(set *demo.Set, base Model, options Options) (*Result, error) {
	data, err := c.observe(set)
	if err != nil {
		return nil, err
	}
	// These passes over every pose each use one core, so they run beside the fits.
	var (
		passes   sync.WaitGroup
		places   placing
		pivotErr error
	)
	passes.Go(func() { places, pivotErr = findPlacing(set, options, data.sampling) })
	passes.Go(func() { base.Demonstrations, base.CoverAngle = cover(set) })
	result := &Result{Description: Description{Sampling: data.sampling, Shape: c.shape(data.sample)}}
	trials := c.try(data, options)
	passes.Wait()
	chosen, err := choose(trials, options.Model)
	if err != nil {
		return nil, explainSet(err, base.Demonstrations, result.Shape, options.DOF)
	}
	if pivotErr != nil {
		return nil, pivotErr
	}

	result.PivotVerdict, result.PivotReason = places.all.Verdict, places.all.Reason
	result.harm = places.harm(set, base.Demonstrations.Orientations)
	base.Pivot = places.all.Pivot
	if base.Pivot == nil && !set.OrientationOnly {
		// One wild position would drag the mean of all to where the hand never was.
		base.Fallback = &places.rest.Fallback
	}

	for _, t := range trials {
		if t.orientations != nil {
			model := base
			model.Name, model.parameters, model.orientations = t.Name, t.parameters, t.orientations
			t.Model = &model
		}
	}
	result.Model, result.Candidates = chosen.Model, ranking(trials)
	result.Reason = reason(result.Candidates, chosen, options.Model)
	components, angles := c.clusters(chosen, data)
	switch result.Components = components; {
	case components != nil:
	case base.Demonstrations.Len() < set.Len():
		// Gap must be the one that is guarded.
		if result.Gap = c.gap(c.storedGroups(base.Demonstrations)); result.Gap == 0 {
			result.hiddenGap = c.gap(c.groups(data.all, angles))
		}
	default:
		result.Gap = c.gap(c.groups(data.all, angles))
	}
	result.nameOutliers(set, angles, places)
	result.testFit = c.tester(chosen.fit, data.sample.Points, data.sampling, options.Seed)
	return result, nil
}

// tester returns the goodness-of-fit test, on poses far enough apart in time to
// be independent.
func (c *chart[P]) tester(fit stats.Fitter[P], points []P, sampling Sampling, seed uint64) func() Goodness {
	count := len(points)
	if sampling.Unit != ByPose {
		count = int(sampling.Effective / 2)
	}
	points = picked(points, stats.Thin(len(points), min(count, maxTestPoses)))
	return func() Goodness {
		goodness := Goodness{Poses: len(points)}
		if len(points) < minTestPoses {
			goodness.Problem = fmt.Sprintf("it needs %d independent poses", minTestPoses)
			return goodness
		}
		var err error
		if goodness.P, err = stats.GoodnessOfFit(c.space, fit, points, testReplicates, newRand(seed)); err != nil {
			goodness.Problem = err.Error()
		}
		return goodness
	}
}

// checkSet refuses a set whose columns do not agree, or that holds a non-pose.
func checkSet(set *demo.Set) error {
	if set == nil {
		return errors.New("there is no set of demonstrations")
	}
	n, end := set.Len(), 0
	whole := len(set.Times) == n && len(set.Rows) == n && (set.OrientationOnly || len(set.Positions) == n)
	for _, span := range set.Demonstrations {
		whole, end = whole && span.Start == end && span.End >= end, span.End
	}
	if !whole || end != n {
		return errors.New("the set's columns and demonstrations differ in length: build it with Begin and Append")
	}
	for i, q := range set.Orientations {
		if !isUnit(q.Norm()) {
			return fmt.Errorf("%s: the quaternion has length %.7g, not 1", set.Name(i), q.Norm())
		}
		if set.OrientationOnly {
			continue
		}
		if p := set.Positions[i]; !isPosition(p) {
			return fmt.Errorf("%s: (%g, %g, %g) is not a position in metres", set.Name(i), p.X, p.Y, p.Z)
		}
	}
	return nil
}
