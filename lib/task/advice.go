package task

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/pivot"
)

// adviceError is degenerate data, worded for the person who demonstrates.
type adviceError struct {
	advice string
	cause  error
}

func (e adviceError) Error() string { return e.advice }
func (e adviceError) Unwrap() error { return e.cause }

// explain turns a fit's complaint about its data into what to demonstrate next.
func explain(err error, shape Shape, dof int) error {
	degenerate, ok := errors.AsType[*dist.DegenerateError](err)
	if !ok {
		return err
	}
	vary := map[int]string{
		3: "with the hand turned differently about all three axes",
		2: "with the axis pointing in different directions",
		1: "with the hand turned by different angles about the axis",
	}[dof]
	var advice string
	switch degenerate.Reason {
	case dist.TooFew:
		advice = fmt.Sprintf("too few poses: %d of the %d that are needed. Demonstrate at least %d more, %s; %d or more give a good model",
			degenerate.Have, degenerate.Need, degenerate.Need-degenerate.Have, vary, enoughPoses)
	case dist.Identical:
		advice = "the orientations are identical, so there is no spread to learn. Demonstrate more poses, " + vary
		if dof < 3 {
			advice = "the orientations are identical in what is modelled. Demonstrate more poses, " + vary + ", or choose another --axis"
		}
	case dist.OneAxis:
		advice = oneAxisAdvice("only", shape)
	case dist.Coplanar:
		advice = flatAdvice("never", shape)
	case dist.Crowded:
		advice = fmt.Sprintf("too many poses repeat one orientation or one turn for this model. Demonstrate more, %s, or use --model auto", vary)
	default:
		advice = fmt.Sprintf("%v. Demonstrate more poses about the orientation that the task prefers", err)
	}
	return adviceError{advice, err}
}

// explainSet is explain, but does not complain of how the orientations lie where
// too few differ to lie otherwise: any three rotations are coplanar.
func explainSet(err error, set *demo.Set, shape Shape, dof int) error {
	if different := countDifferent(set); errors.As(err, new(*dist.DegenerateError)) && different > 1 && different <= dof {
		cause := &dist.DegenerateError{Reason: dist.TooFew, Have: different, Need: dof + 1}
		return fmt.Errorf("the poses repeat only %d different orientations, and so are %w", different, explain(cause, shape, dof))
	}
	return explain(err, shape, dof)
}

func countDifferent(set *demo.Set) int {
	seen := map[geom.Quat]bool{}
	for _, q := range set.Orientations {
		seen[q.Canonical()] = true
	}
	return len(seen)
}

func oneAxisAdvice(how string, shape Shape) string {
	return fmt.Sprintf("the hand turns %s about one axis (%s). Demonstrate tilts about the other two as well or, if that is the task, use --dof 1",
		how, shape.Spread[0].Name)
}

func flatAdvice(how string, shape Shape) string {
	still := shape.Spread[len(shape.Spread)-1]
	if len(shape.Spread) == 2 {
		return fmt.Sprintf("the directions lie in one plane: the hand %s tilts about %s. Demonstrate that tilt as well or, if that is the task, use --dof 1", how, still.Name)
	}
	name, _ := nearestAxis(still.Hand)
	return fmt.Sprintf("the orientations are coplanar: the hand %s turns about %s. Demonstrate that turn as well or, if only its direction matters, use --dof 2 --axis %s",
		how, still.Name, name)
}

const (
	// enoughPoses independent ones give each spread to about a sixth.
	enoughPoses = 20
	// thin is the ratio of two spreads at which the smaller counts as none.
	thin = 0.03
	// stillAngle, 0.1°, is the spread below which the hand counts as still.
	stillAngle = 0.1 * math.Pi / 180
)

// Advice returns what to check or demonstrate next, as whole sentences. It is
// empty where the fit gives no cause for any.
func (r *Result) Advice() []string {
	var advice []string
	add := func(format string, args ...any) {
		sentence := strings.TrimSuffix(fmt.Sprintf(format, args...), ".")
		advice = append(advice, strings.ToUpper(sentence[:1])+sentence[1:]+".")
	}
	if r.Aimless() {
		add("the model predicts no better than a uniform guess. Check that the right columns or topic were read, and demonstrate one task")
	}
	if r.harm != "" {
		add("%s", r.harm)
	}
	if r.hiddenGap > 0 {
		add("the poses form separate groups, about %s apart, and no guard keeps targets out of so narrow a gap. Fit each group by itself, or use --dof 3 --model auto", degrees(r.hiddenGap))
	}
	if r.Gap > 0 {
		add("%s. Fit each group by itself, or demonstrate each ten times or more and use --dof 3 --model auto", r.gapText())
	}
	if r.OutlierCount > 0 {
		add("check the poses that disagree with the rest. They are in the fit: remove those that are mistakes, and fit again")
	}
	if set := r.Model.Demonstrations; r.Sampling.Unit == ByPose && r.Spread[0].Angle >= stillAngle {
		if repeats := set.Len() - countDifferent(set); repeats > 0 {
			add("an earlier orientation is repeated exactly by %d of the poses, so the model looks surer than it is. Remove the repeats", repeats)
		}
	}
	switch s := r.Sampling; {
	case s.few() && s.Unit == ByBlock:
		add("this continuous motion is worth only about %.0f independent poses, so the intervals are too narrow. Record five or more separate demonstrations", math.Ceil(s.Effective))
	case s.few() && s.Unit == ByDemonstration:
		add("these demonstrations are worth only about %.0f independent poses. Record more of them or, to learn the motion itself, use --trajectory", math.Ceil(s.Effective))
	case s.few():
		add("demonstrate about %d more poses: %d give each spread only to within about %.0f%%", max(enoughPoses-s.Poses, 2), s.Poses, 100/math.Sqrt(2*float64(s.Poses-1)))
	case r.looseness() == fewPoses:
		add("record more demonstrations: the mean is uncertain by more than the poses vary, so targets may centre on the wrong orientation")
	case r.looseWay() > 0:
		add("demonstrate way %d more often: its mean is uncertain by more than its poses vary", r.looseWay())
	case r.Goodness != nil && r.Goodness.Problem != "":
		add("the fit could not be tested. Before using it, see in the report's pictures that the targets lie as the poses do")
	}
	if sentence := r.spreadAdvice(); sentence != "" {
		add("%s", sentence)
	}
	if wobble := r.Model.wobble(); wobble > geom.Radians(10) {
		add("the axis is not fixed: it wanders by %s RMS, which targets will not. Check --axis, or use --dof 3", degrees(wobble))
	}
	switch p := r.Model.Pivot; {
	case r.PivotVerdict == pivot.Unobservable:
		add("to find a pivot, hold one point of the object in place and tilt the hand about it in two or more directions")
	case p == nil && r.PivotVerdict == pivot.Absent:
		add("if one point of the object should stay in place, hold it stiller. If the hand should travel, use --trajectory; if only its orientation matters, --pivot none")
	case r.PivotVerdict == pivot.Absent:
		add("the pivot does not stay in place, so targets may be %s or more from where they should be. Use --pivot auto", millimetres(p.RMS))
	case p != nil && p.OffsetStderr.Norm() > 0.005 && r.harm == "":
		add("the pivot is known only to %s. Demonstrate more poses, tilted further", millimetres(p.OffsetStderr.Norm()))
	}
	if r.Gap == 0 && strings.HasSuffix(r.Candidates[0].Name, "_mixture") && !strings.HasSuffix(r.Model.Name, "_mixture") {
		add("the poses may form separate clusters, and this model puts targets between them. Demonstrate each way ten times or more, and use --model auto")
	}
	if r.Components != nil && r.Sampling.Unit != ByPose {
		add("the clusters of a continuous motion may be stages of it, not ways to do the task. For where it rests or ends, use --select dwell or --select last")
	}
	if g := r.Goodness; g.Rejected() || g.Borderline() {
		if g.Borderline() {
			add("the poses may not be draws from this model. Demonstrate more, to settle that, and look for outliers or for several ways of doing the task")
		} else {
			add("the poses do not look like draws from this model, so targets will vary in another way than they do. Look for outliers, or for several ways of doing the task")
		}
		if best := r.Candidates[0]; r.Gap == 0 && best.Score != nil && best.Name != r.Model.Name {
			add("try --model %s, which scored higher", best.Name)
		}
		if r.Model.Freedom.DOF < 3 {
			add("only --dof 3 keeps several ways apart: this model spans them")
		}
	}
	if strings.HasPrefix(r.Model.Name, acgFamily.name) {
		add("the ACG has heavy tails: some of its raw draws lie far from every demonstration. Do not send those to an arm")
	}
	return advice
}

func (r *Result) gapText() string {
	return "the poses form separate groups, " + degrees(r.Gap) + " apart, and this model spans the gap"
}

func (r *Result) spreadAdvice() string {
	spread := r.Spread
	last := len(spread) - 1
	switch {
	case r.Components != nil:
		return ""
	case spread[0].Angle < stillAngle:
		return "the hand hardly turns, so all targets will be alike. Demonstrate the range of orientations that the task allows"
	case last == 2 && spread[1].Angle < thin*spread[0].Angle:
		return oneAxisAdvice("almost only", r.Shape)
	case last > 0 && spread[last].Angle < thin*spread[last-1].Angle:
		return flatAdvice("hardly", r.Shape)
	}
	if name, aligned := nearestAxis(spread[0].Hand); last == 2 && aligned && spread[0].Angle > geom.Radians(75) {
		return fmt.Sprintf("the turn about hand %[1]s looks free. If only where that axis points matters, use --dof 2 --axis %[1]s", name)
	}
	return ""
}

// wobble returns how far the axis of a one-freedom task strays, as an RMS angle.
func (m *Model) wobble() float64 {
	if m.Freedom.DOF != 1 {
		return 0
	}
	fixed, sum := m.Freedom.direction(m.Freedom.Reference), 0.0
	for _, q := range m.Demonstrations.Orientations {
		angle := fixed.AngleTo(m.Freedom.direction(q))
		sum += angle * angle
	}
	return math.Sqrt(sum / float64(m.Demonstrations.Len()))
}
