package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/pivot"
	"github.com/orienteer-ros/orienteer/lib/task"
)

// grade is how well something stands. It is also a class of the style sheet.
type grade string

const (
	plain grade = "plain"
	good  grade = "good"
	fair  grade = "fair"
	poor  grade = "poor"
)

// verdict is the answer that a page starts with.
type verdict struct {
	Grade          grade
	Headline, Text string
	Checks         []check
	NextTitle      string
	Next           []string
}

// check is one thing that the verdict rests on.
type check struct {
	Grade      grade
	Name, Text string
}

const nextTitle = "What to demonstrate next"

const (
	// stillSpread is that below which the hand counts as at rest.
	stillSpread = 0.1 * math.Pi / 180
	// fewAccepted is the share of draws below which the guards, more than the
	// model, shape the targets.
	fewAccepted = 0.5
)

func (s *subject) verdict() verdict {
	test := s.testCheck()
	v := verdict{
		Text: s.story(), NextTitle: nextTitle,
		Checks: []check{test, s.poseCheck(), s.pivotCheck(), s.outlierCheck()},
	}
	if s.Sampling.Poses > 0 {
		v.Next = s.Advice()
	} else {
		v.Next = []string{"Report on the recording itself, to rank and test the model and to look for outliers."}
	}
	switch {
	case s.Spread[0].Angle < stillSpread:
		v.Grade, v.Headline = fair, "The hand hardly turns, so there is little to learn."
	case test.Grade == poor:
		v.Grade, v.Headline = poor, "Not a good fit: the poses contradict the model."
	case s.Gap > 0:
		v.Grade, v.Headline = poor, "Not a good fit: the poses form separate groups."
		v.Checks[0] = check{poor, test.Name, s.Model.Name + " spans a gap of " + inDegrees(s.Gap) + " between the poses."}
	case s.Aimless():
		v.Grade, v.Headline = poor, "Nothing was learned: the poses point every way."
	case s.Goodness.Borderline():
		v.Grade, v.Headline = fair, "A borderline fit: the poses may contradict the model."
	case test.Grade == fair:
		v.Grade, v.Headline = fair, "This fit could not be tested."
	}
	return s.concluded(v)
}

// concluded adds what the guards and the readers say to a verdict. Unless it has a
// headline already, the checks and the advice decide.
func (s *subject) concluded(v verdict) verdict {
	targets := s.targetCheck()
	v.Checks = append(v.Checks, targets)
	switch targets.Grade {
	case poor:
		v.Next = slices.Insert(v.Next, 0, guardText(s.models[0].refusal.Error()))
	case fair:
		v.Next = append(v.Next, "See below which guard refuses the draws. Demonstrate where the arm can go, and fill the gaps between the poses.")
	}

	v = s.warned(v)

	switch {
	case targets.Grade == poor:
		v.Grade, v.Headline = poor, "Not usable: the guards refuse every target."
	case s.pivotCheck().Grade == poor:
		v.Grade, v.Headline = poor, "Not a good fit: the pivot does not stay in place."
	case v.Headline != "":
	case v.Next != nil:
		v.Grade, v.Headline = fair, "A usable fit, which can be made better."
	default:
		v.Grade, v.Headline = good, "A good fit."
	}
	if v.Next == nil {
		v.Next = []string{"Nothing more is needed. Targets vary only as the poses do, so demonstrate any other orientation that the task should allow."}
	}
	return v
}

// story says in a sentence or two what was learned.
func (s *subject) story() string {
	if s.Components != nil {
		weights := mapped(s.Components, func(c task.Component) string { return fmt.Sprintf("%.0f%%", 100*c.Weight) })
		return fmt.Sprintf("The task is done in %d separate ways, which get %s of the targets.", len(weights), list(weights))
	}
	what := "The orientation"
	if s.Model.Freedom.DOF == 2 {
		what = "The direction of hand " + s.axes()[0].name
	}
	return what + " varies by " + list(mapped(s.Spread, func(e task.Extent) string { return inDegrees(e.Angle) + " about " + e.Name })) + " (RMS)."
}

func (s *subject) testCheck() check {
	switch g, name := s.Goodness, s.Model.Name; {
	case g.Problem != "":
		return check{fair, "Model", fmt.Sprintf("%s was not tested: %s.", name, g.Problem)}
	case g.Borderline():
		return check{fair, "Model", fmt.Sprintf("The test of %s is borderline (p\u00a0=\u00a0%.3f): with another seed it may fall on either side of 0.05.", name, g.P)}
	case g.Rejected():
		return check{poor, "Model", fmt.Sprintf("The poses do not look like draws from %s (p\u00a0=\u00a0%.3f).", name, g.P)}
	default:
		return check{good, "Model", fmt.Sprintf("The poses look like draws from %s (p\u00a0=\u00a0%.2f).", name, g.P)}
	}
}

func (s *subject) poseCheck() check {
	c := check{plain, "Poses", count(s.Model.Count)}
	if s.Sampling.Poses == 0 {
		c.Text += ", of which the model file keeps " + count(s.poses.Len()) + "."
		return c
	}
	if s.Sampling.Unit != task.ByPose {
		c.Text += fmt.Sprintf(" of a continuous motion, worth about %.0f independent ones", math.Ceil(s.Sampling.Effective))
	}
	switch {
	case s.Sampling.Short || s.Sampling.Units <= s.Model.Freedom.DOF:
		c.Grade, c.Text = fair, c.Text+": too few to say how well the mean is known."
		return c
	case s.Components != nil:
		c.Text += ", in " + plural(len(s.Components), "cluster") + "."
	case !hasMean(s.Shape):
		c.Text += ", which give no clear mean."
	default:
		c.Text += ", which give the mean to " + inDegrees(s.MeanRegion[0].Angle) + " (95%)."
	}
	c.Text = strings.TrimSpace(c.Text + " " + s.MeanRemark())
	return c
}

func (s *subject) pivotCheck() check {
	switch p := s.Model.Pivot; {
	case p != nil && s.PivotVerdict == pivot.Absent:
		return check{poor, "Pivot", "It moves by " + inMillimetres(p.RMS) + " RMS."}
	case p != nil:
		return check{good, "Pivot", fmt.Sprintf("A point %s from the hand stays in place to %s RMS.", inMillimetres(p.Offset.Norm()), inMillimetres(p.RMS))}
	case s.Model.Fallback != nil && s.Model.Motion != nil:
		return check{plain, "Pivot", "None: paths follow the hand’s own position."}
	case s.Model.Fallback != nil && s.PivotVerdict == pivot.Absent:
		return check{fair, "Pivot", "No point stays in place, so all targets are at the hand’s mean position."}
	case s.Model.Fallback != nil:
		return check{plain, "Pivot", "None, so all targets are at the hand’s mean position."}
	}
	return check{plain, "Pivot", "None: the data and the targets are orientations alone."}
}

func (s *subject) outlierCheck() check {
	switch {
	case s.Sampling.Poses == 0:
		return check{plain, "Outliers", "Not looked for."}
	case s.OutlierCount == 0:
		return check{good, "Outliers", "Every pose agrees with the rest."}
	case s.OutlierCount > namedOutliers:
		return check{fair, "Outliers", plural(s.OutlierCount, "pose") + " disagree with the rest, " + visible(slices.MinFunc(s.Outliers, furthestFirst).Name) + " most."}
	}
	return check{fair, "Outliers", "Check " + list(mapped(s.Outliers, func(o task.Outlier) string { return visible(o.Name) })) + "."}
}

func (s *subject) targetCheck() check {
	m := s.models[0]
	c := check{good, "Targets", "The guards accept " + percent(m.tally.Share()) + " of the draws."}
	for _, note := range m.guard.Notes() {
		if strings.HasPrefix(note, "reach is not checked") {
			c.Grade, c.Text = plain, c.Text+" Reach is not checked."
		} else if strings.HasPrefix(note, "every guard is off") {
			return check{plain, c.Name, sentence(note)}
		}
	}
	if m.tally.Count(task.Accepted) == 0 {
		c.Grade = poor
	} else if m.tally.Share() < fewAccepted {
		c.Grade = fair
	}
	return c
}

// hasMean reports whether the mean is known to within a quarter turn.
func hasMean(shape task.Shape) bool {
	return shape.MeanRegion != nil && shape.MeanRegion[0].Angle < math.Pi/2
}

// meanText gives an orientation as ROS does.
func meanText(q geom.Quat) string { return numbers(0.0001, q.X, q.Y, q.Z, q.W) }
