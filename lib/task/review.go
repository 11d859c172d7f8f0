package task

import (
	"math"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/pivot"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// sameFit is the difference in log-likelihood per pose below which two models
// of one family count as the same fit. Mixtures differ a little by their seed.
const sameFit = 0.01

// Rotations returns the distribution of a model with DOF 3, and otherwise nil.
func (m *Model) Rotations() dist.Distribution[geom.Quat] { return distributionOf[geom.Quat](m) }

// Directions returns, for DOF 2, the distribution of where the axis points in
// the base frame, and otherwise nil.
func (m *Model) Directions() dist.Distribution[geom.Vec3] { return distributionOf[geom.Vec3](m) }

// Angles returns, for DOF 1, the distribution of [Freedom.Angle], and otherwise nil.
func (m *Model) Angles() dist.Distribution[float64] { return distributionOf[float64](m) }

func distributionOf[P any](m *Model) dist.Distribution[P] {
	l, _ := m.orientations.(lifted[P])
	return l.distribution
}

// Review judges a saved model by the poses that it keeps. The result's Model is
// the one given; the other candidates are fitted to those poses.
//
// The poses of a model that keeps only some are no fair sample. Its result has
// no ranking, outliers, confidence region or test, a zero Sampling.Poses, and
// the spread of the model's own draws.
func Review(model *Model, seed uint64) (*Result, error) {
	if err := model.checkMade(); err != nil {
		return nil, err
	}
	return model.orientations.review(model, seed)
}

func (l lifted[P]) review(model *Model, seed uint64) (*Result, error) {
	c, set := l.chart, model.Demonstrations
	result := &Result{Model: model, Reason: "it is the model that was saved"}
	saved := &trial[P]{Candidate: Candidate{Name: model.Name, Model: model, Poses: model.Count}, orientations: l}
	untested := func(why string) {
		saved.Problem = why
		result.testFit = func() Goodness { return Goodness{Problem: why} }
	}
	data, err := c.observe(set)
	if err != nil {
		return nil, err
	}
	finding, err := model.reviewPivot(data.sampling)
	if err != nil {
		return nil, err
	}
	result.PivotVerdict, result.PivotReason = finding.Verdict, finding.Reason

	if set.Len() < model.Count {
		untested("the model file keeps only some of the poses")
		draws, rng := make([]P, MaxDiagnosticPoses), newRand(seed)
		for i := range draws {
			draws[i] = l.distribution.Rand(rng)
		}
		// As one block, they give no confidence region.
		data = observations[P]{all: draws, sample: stats.Sample[P]{Points: draws, Blocks: stats.Blocks{0, len(draws)}}}
		result.Shape, result.Candidates = c.shape(data.sample), []Candidate{saved.Candidate}
		if result.Components, _ = c.clusters(saved, data); result.Components == nil {
			result.Gap = c.gap(c.storedGroups(set))
		}
		return result, nil
	}

	untested("the saved parameters are not those that its poses give")
	trials := []*trial[P]{saved}
	for _, t := range c.try(data, Options{Model: model.Name, Seed: seed}) {
		switch {
		case t.Name != model.Name:
			trials = append(trials, t)
			if t.orientations != nil {
				other := *model
				other.Name, other.parameters, other.orientations = t.Name, t.parameters, t.orientations
				t.Model = &other
			}
		case t.err == nil && fitAlike(l, t.orientations, set.Orientations):
			saved.score, saved.Problem = t.score, t.Problem
			result.testFit = c.tester(t.fit, data.sample.Points, data.sampling, seed)
		}
	}
	result.Sampling, result.Shape, result.Candidates = data.sampling, c.shape(data.sample), ranking(trials)
	components, angles := c.clusters(saved, data)
	if result.Components = components; components == nil {
		result.Gap = c.gap(c.groups(data.all, angles))
	}
	options := model.pivotOptions()
	if finding.Verdict == PivotOff {
		options.Pivot = noPivot
	}
	places, err := placingOf(finding, set, options, data.sampling)
	if err != nil {
		return nil, err
	}
	result.harm = places.harm(set, set.Orientations)
	result.nameOutliers(set, angles, places)
	return result, nil
}

func fitAlike(a, b orientations, qs []geom.Quat) bool {
	sum := 0.0
	for _, q := range qs {
		sum += a.LogProbHaar(q) - b.LogProbHaar(q)
	}
	return math.Abs(sum) <= sameFit*float64(len(qs))
}

// pivotOptions asks for the kind of pivot that was saved.
func (m *Model) pivotOptions() Options {
	options := Options{DOF: m.Freedom.DOF}.withDefaults()
	if m.Pivot != nil && m.Pivot.Kind != pivot.Hinge {
		options.Pivot = string(m.Pivot.Kind)
	}
	return options
}

// reviewPivot returns what the stored poses say about the saved pivot, or about
// the lack of one.
func (m *Model) reviewPivot(sampling Sampling) (pivot.Finding, error) {
	finding, err := findPivot(m.Demonstrations, m.pivotOptions(), sampling)
	switch {
	case m.Pivot != nil:
		// The saved pivot stands even where the poses would not give it.
		finding.Verdict, finding.Reason, err = pivot.Found, "it is the pivot that was saved", nil
		if m.Pivot.RMS > pivot.DefaultMaxRMS {
			finding.Verdict = pivot.Absent
		}
	case finding.Verdict == pivot.Found:
		finding.Verdict, finding.Reason = PivotOff, "the model was saved without one"
	}
	finding.Pivot = m.Pivot
	if m.Fallback != nil {
		finding.Fallback = *m.Fallback
	}
	return finding, err
}
