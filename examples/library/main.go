// Library shows lib/dist on its own, with no ROS and no cgo: it fits a Bingham
// distribution to synthetic orientations, and draws a new one.
package main

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

func main() {
	rng := rand.New(rand.NewPCG(1, 2))
	orientations := make([]geom.Quat, 100)
	for i := range orientations {
		orientations[i] = geom.RollPitchYaw(0.1*rng.NormFloat64(), 0.2*rng.NormFloat64(), 0.5*rng.NormFloat64())
	}
	model, err := dist.FitBingham(orientations, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("kappa %.1f\n", model.Kappa())
	fmt.Printf("draw  %.3f\n", model.Rand(rng).Array())
}
