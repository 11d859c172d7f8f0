package posesampler

import (
	"math"

	"github.com/orienteer-ros/orienteer/internal/nodekit"
	"github.com/orienteer-ros/orienteer/ros"
)

// randomSeed, as the seed, asks for a new one with each model.
const randomSeed = -1

type config struct {
	modelFile, baseFrame string
	rate                 float64
	seed                 int64
	previewCount         int
}

func defaults() config { return config{seed: randomSeed, previewCount: 10} }

func (c *config) params() []ros.Param {
	return []ros.Param{
		ros.NewParam(&c.modelFile, "model_file", "The model to sample; setting it again reads it again. Empty follows the fitter."),
		ros.NewParam(&c.baseFrame, "base_frame", "The frame of a model that names none. A model in any other frame is refused."),
		ros.NewParam(&c.rate, "rate", "How many targets to publish each second unasked; 0 publishes only on request.").Range(0, 1000),
		ros.NewParam(&c.seed, "seed", "The same seed and model give the same targets, after a restart too; -1 takes a new seed each time.").Range(randomSeed, math.Inf(1)),
		ros.NewParam(&c.previewCount, "preview_count", "How many of the next targets to show.").Range(0, 1000),
	}
}

// Parameters describes the node's parameters, with their defaults.
func Parameters() []ros.ParamInfo {
	c := defaults()
	return nodekit.Describe(c.params())
}
