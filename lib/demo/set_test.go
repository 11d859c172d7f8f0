package demo_test

import (
	"slices"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

func TestPickKeepsRowsAndDemonstrations(t *testing.T) {
	set := &demo.Set{BaseFrame: "base", Keyframes: true}
	set.Begin("empty")
	for _, source := range []string{"a", "b", "c"} {
		set.Begin(source)
		for row := 1; row <= 3; row++ {
			set.Append(demo.Sample{Time: int64(set.Len()), Pose: geom.IdentityPose(), Row: row})
		}
	}
	picked := set.Pick([]int{1, 2, 6})
	want := []demo.Span{{Source: "a", Start: 0, End: 2}, {Source: "c", Start: 2, End: 3}}
	if !slices.Equal(picked.Demonstrations, want) || picked.BaseFrame != "base" || !picked.Keyframes {
		t.Errorf("picked %+v, want the spans %+v", picked, want)
	}
	if got := picked.At(2); got != (demo.Sample{Time: 6, Pose: geom.IdentityPose(), Row: 1}) {
		t.Errorf("third pose is %+v", got)
	}
	if got := picked.Name(1); got != "row 3 of a" {
		t.Errorf("name among several demonstrations is %q", got)
	}
	if got := set.Pick([]int{4}).Name(0); got != "row 2" {
		t.Errorf("name in one demonstration is %q", got)
	}
}
