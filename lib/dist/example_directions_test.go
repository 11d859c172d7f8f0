package dist_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// toolDirections are synthetic directions of a tool that points down, and sways
// more along x than along y.
var toolDirections = []geom.Vec3{
	geom.Vec3{X: 0.2, Z: -1}.Unit(), geom.Vec3{X: -0.2, Z: -1}.Unit(),
	geom.Vec3{Y: 0.1, Z: -1}.Unit(), geom.Vec3{Y: -0.1, Z: -1}.Unit(),
}

func ExampleVonMises() {
	// Headings on either side of a half turn. Their plain mean would be 55°.
	headings := []float64{geom.Radians(165), geom.Radians(175), geom.Radians(-175)}
	d, err := dist.FitVonMises(headings, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %.0f°, κ %.0f\n", geom.Degrees(d.Mode()), d.Kappa())
	// Output:
	// mean 175°, κ 50
}

func ExampleWrappedNormal() {
	// The second angle counts three times.
	d, err := dist.FitWrappedNormal([]float64{0.1, 0.5}, []float64{1, 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %.3f, σ %.3f\n", d.Mode(), d.Sigma())
	// Output:
	// mean 0.400, σ 0.173
}

func ExampleVonMisesFisher() {
	d, err := dist.FitVonMisesFisher(toolDirections, nil)
	if err != nil {
		log.Fatal(err)
	}
	target := d.Rand(rand.New(rand.NewPCG(1, 2)))
	fmt.Printf("κ %.0f; the target points down: %t\n", d.Kappa(), target.Z < -0.9)
	// Output:
	// κ 82; the target points down: true
}

func ExampleVonMisesFisherN() {
	d, err := dist.NewVonMisesFisherN([]float64{0, 0, 0, 0, 1}, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the sphere in five dimensions has the area %.3f\n", 1/d.Prob(d.Mode()))
	// Output:
	// the sphere in five dimensions has the area 26.319
}

func ExampleKent() {
	d, err := dist.FitKent(toolDirections, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("κ %.0f, β %.0f, |major·x| %.0f\n", d.Kappa(), d.Beta(), math.Abs(d.Major().X))
	// Output:
	// κ 126, β 39, |major·x| 1
}

func ExampleESAG() {
	d, err := dist.FitESAG(toolDirections, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("‖μ‖ %.0f, ρ %.1f, |major·x| %.0f\n", d.Concentration(), d.Rho(), math.Abs(d.Major().X))
	// Output:
	// ‖μ‖ 10, ρ 0.5, |major·x| 1
}

func ExampleHeatCircle() {
	d, err := dist.NewHeatCircle(0, 0.005)
	if err != nil {
		log.Fatal(err)
	}
	// The far tail keeps its digits.
	fmt.Printf("%.2e\n", d.Prob(1))
	// Output:
	// 7.69e-22
}

func ExampleHeatSphere() {
	d, err := dist.FitHeatSphere(toolDirections, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Dt %.3f\n", d.Dt())
	// Output:
	// Dt 0.006
}

func ExampleHeatSO3() {
	d, err := dist.NewHeatSO3(geom.Identity(), 0.1)
	if err != nil {
		log.Fatal(err)
	}
	// The mean rotation matrix is exp(−2Dt) = 0.82 times the source.
	rng := rand.New(rand.NewPCG(1, 2))
	mean := 0.0
	for range 10_000 {
		mean += d.Rand(rng).Matrix()[0][0] / 10_000
	}
	fmt.Printf("%.2f\n", mean)
	// Output:
	// 0.82
}

func ExampleDescribe() {
	s, err := dist.Describe([]geom.Vec3{{X: 1}, {Y: 1}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("direction %.3f, length %.3f\n", s.MeanDirection, s.ResultantLength)
	// Output:
	// direction [0.707 0.707 0.000], length 0.707
}
