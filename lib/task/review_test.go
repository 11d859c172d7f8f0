package task_test

import (
	"math"
	"reflect"
	"regexp"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/task"
)

func TestReviewAgreesWithTheFitOfASavedModel(t *testing.T) {
	for _, options := range []task.Options{{}, {Model: "acg", Pivot: "none"}, {DOF: 2, Axis: "x"}, {DOF: 1, Axis: "base_z"}} {
		fitted := fit(t, keyframes(30, geom.Vec3{X: 0.2, Y: 0.1, Z: 0.05}, 1), options)
		saved := must(task.Unmarshal(must(fitted.Model.Marshal())))
		reviewed := must(task.Review(saved, 0))
		fitted.TestFit()
		reviewed.TestFit()
		if reviewed.Model != saved || reviewed.PivotVerdict != fitted.PivotVerdict || *reviewed.Goodness != *fitted.Goodness {
			t.Errorf("%+v: got\n%s\nwant\n%s", options, reviewed.Summary(), fitted.Summary())
		}
		if !reflect.DeepEqual(reviewed.Description, fitted.Description) {
			t.Errorf("%+v: described as %+v, want %+v", options, reviewed.Description, fitted.Description)
		}
		for dof, has := range []bool{saved.Angles() != nil, saved.Directions() != nil, saved.Rotations() != nil} {
			if has != (dof+1 == saved.Freedom.DOF) {
				t.Errorf("%+v: having a distribution for dof %d is %v", options, dof+1, has)
			}
		}
	}
}

func TestReviewDoesNotVouchForEditedParameters(t *testing.T) {
	text := must(fit(t, keyframes(30, geom.Vec3{X: 0.2, Y: 0.1, Z: 0.05}, 1), task.Options{DOF: 1, Model: "von_mises"}).Model.Marshal())
	text = regexp.MustCompile(`kappa: .*`).ReplaceAll(text, []byte("kappa: 2"))
	text = regexp.MustCompile(`checksum: .*`).ReplaceAll(text, []byte("checksum: none"))
	edited := must(task.Unmarshal(text))
	reviewed := must(task.Review(edited, 0))
	reviewed.TestFit()
	wantText(t, reviewed.Goodness.Problem, "not those that its poses give")
	for _, c := range reviewed.Candidates {
		if c.Name == "von_mises" && (c.Model != edited || c.Score != nil) {
			t.Errorf("the edited model is ranked as %+v", c)
		}
	}
}

func TestReviewOfALargeSetDescribesTheModel(t *testing.T) {
	w := geom.Vec3{X: 0.2, Y: 0.1, Z: 0.05}
	reviewed := must(task.Review(fit(t, asKeyframes(keyframes(10_000, w, 1)), task.Options{}).Model, 0))
	for i, want := range w.Array() {
		if got := reviewed.Spread[i].Angle; math.Abs(got/want-1) > 0.05 {
			t.Errorf("spread %d is %g, want %g", i, got, want)
		}
	}
	if len(reviewed.Candidates) != 1 || reviewed.MeanRegion != nil || reviewed.Sampling.Poses != 0 {
		t.Errorf("the stored poses were taken for a fair sample:\n%s", reviewed.Summary())
	}
}
