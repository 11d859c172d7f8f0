package demo_test

import (
	"math"
	"slices"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

func TestDwell(t *testing.T) {
	// Synthetic motions at 50 Hz for 10 s: x is in metres, turn in radians.
	steady := func(t float64) float64 { return t }
	still := func(float64) float64 { return 0 }
	for name, c := range map[string]struct {
		clock, x, turn func(t float64) float64
		want           []int
	}{
		"one long hold":      {steady, still, still, []int{50}},
		"tremor":             {steady, func(t float64) float64 { return 0.001 * math.Sin(60*t) }, still, []int{50}},
		"a hold that creeps": {steady, func(t float64) float64 { return 0.001 * t }, still, []int{50}},
		"a hold each 4 s":    {steady, func(t float64) float64 { return math.Floor(t / 4) }, still, []int{50, 250, 450}},
		"short pauses":       {steady, func(t float64) float64 { return math.Floor(t / 0.8) }, still, nil},
		"turning in place":   {steady, still, func(t float64) float64 { return 0.1 * t }, nil},
		"a frozen clock":     {still, still, still, nil},
		"gaps in the stream": {func(t float64) float64 { return 50 * t }, still, still, nil},
		"a clock set back":   {func(t float64) float64 { return t - 100*min(1, math.Floor(2*t)) }, still, still, []int{75}},
	} {
		var dwell demo.Dwell
		var got []int
		for i := range 500 {
			t := float64(i) / 50
			q := geom.AxisAngle(geom.Vec3{Z: 1}, c.turn(t))
			if i%2 == 1 {
				q = q.Neg()
			}
			if dwell.Add(demo.Sample{Time: int64(math.Round(1e9 * c.clock(t))), Pose: geom.Pose{Position: geom.Vec3{X: c.x(t)}, Orientation: q}}) {
				got = append(got, i)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: keyframes at %v, want %v", name, got, c.want)
		}
	}
}
