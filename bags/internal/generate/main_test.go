package main

import (
	"path/filepath"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/recording"
)

const table, shipped = "../../pouring_table.csv", "../../pouring"

func load(t *testing.T, path string, selection recording.Selection) *demo.Set {
	t.Helper()
	set, err := recording.Load(t.Context(), []string{path}, recording.Options{Select: selection})
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestTheShippedBagIsTheGeneratedOne(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "bag")
	if err := generate(table, dir); err != nil {
		t.Fatal(err)
	}
	got, want := load(t, shipped, recording.All), load(t, dir, recording.All)
	if got.Len() != want.Len() {
		t.Fatalf("it has %d poses, want %d: run go generate ./bags", got.Len(), want.Len())
	}
	for i := range got.Len() {
		// Processors that fuse multiplications and additions round otherwise.
		if a, b := got.At(i), want.At(i); a.Time != b.Time || a.Pose.Position.Sub(b.Pose.Position).Norm()+a.Pose.Orientation.AngleTo(b.Pose.Orientation) > 1e-12 {
			t.Fatalf("pose %d is %v, want %v: run go generate ./bags", i, a, b)
		}
	}
}

func TestItsKeyframesAndHoldsAreThePublishedOrientations(t *testing.T) {
	want := load(t, table, recording.All).Orientations
	for _, selection := range []recording.Selection{recording.Keyframes, recording.Dwell} {
		got := load(t, shipped, selection).Orientations
		if len(got) != 20 {
			t.Fatalf("%s: %d poses, want 20", selection, len(got))
		}
		for i := range got {
			if got[i].AngleTo(want[i]) > 1e-12 {
				t.Errorf("%s: orientation %d is %v, want %v", selection, i, got[i], want[i])
			}
		}
	}
}
