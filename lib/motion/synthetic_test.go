package motion

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// truth is the synthetic motion: 60 cm along x over a 10 cm arch, while the hand
// turns by 200° about z, and so through the half turn.
func truth(s float64) geom.Pose {
	return geom.Pose{
		Position:    geom.Vec3{X: 0.6 * s, Z: 0.1 * math.Sin(math.Pi*s)},
		Orientation: geom.AxisAngle(geom.Vec3{Z: 1}, geom.Radians(200)*s),
	}
}

// styled is the motion in a style: rolled about the hand's x, and shifted along y
// by as much, less and less towards the end. Neither can be warped away.
func styled(style float64) func(float64) geom.Pose {
	return func(s float64) geom.Pose {
		return deviation{geom.Vec3{X: 0.1 * style}, geom.Vec3{Y: 0.02 * style * (1 - s)}}.from(truth(s))
	}
}

func even(t float64) float64 { return t }

// record adds a demonstration of n poses, 10 ms apart, at a pace.
func record(set *demo.Set, n int, pace func(float64) float64, pose func(float64) geom.Pose) {
	set.Begin("synthetic")
	for i := range n {
		set.Append(demo.Sample{Time: 1e18 + int64(i)*1e7, Row: i + 1, Pose: pose(pace(fraction(i, n)))})
	}
}

func inStyles(styles ...float64) *demo.Set {
	set := &demo.Set{}
	for _, style := range styles {
		record(set, 201, even, styled(style))
	}
	return set
}

func fit(tb testing.TB, set *demo.Set) *Model {
	tb.Helper()
	m, _, err := Fit(set, geom.Vec3{})
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, want one with %q", err, want)
	}
}
