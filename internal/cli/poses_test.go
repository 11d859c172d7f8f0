package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/recording"
)

func TestSamplesArePrintedInOrder(t *testing.T) {
	var got, want strings.Builder
	want.WriteString("t,x,y,z,qx,qy,qz,qw\n")
	printer := &samplePrinter{out: &got}
	for i := -5; i < 20*batchLength; i++ {
		d, position := &recording.Demonstration{OrientationOnly: i%5000 > 4000}, "0,0,0"
		if d.OrientationOnly {
			position = ",,"
		}
		if err := printer.add(d, demo.Sample{Time: int64(i) * 25e7, Pose: geom.IdentityPose()}); err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&want, "%.9f,%s,0,0,0,1\n", float64(i)/4, position)
	}
	if err := printer.flush(); err != nil || got.String() != want.String() {
		t.Errorf("%v; printed %.200s", err, got.String())
	}
}

func TestProgressGivesWayToNotes(t *testing.T) {
	var out strings.Builder
	r := &readReporter{out: &out}
	r.progress("bags/long", 50, 100)
	r.say("warning: ", "cut off")
	if got := out.String(); !strings.Contains(got, "reading long") || !strings.Contains(got, "50%") || !strings.HasSuffix(got, "\rwarning: cut off\n") {
		t.Errorf("printed %q", got)
	}
}
