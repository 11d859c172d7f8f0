package dist

import (
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/parallel"
)

// Distribution is a probability distribution over points of the type P.
type Distribution[P any] interface {
	// LogProb returns the log-density at x in the model's own measure.
	LogProb(x P) float64
	// Prob returns the density at x in the model's own measure.
	Prob(x P) float64
	// LogProbHaar returns the log-density at x relative to the uniform measure
	// of total mass 1 on the model's space. It is properly normalised, is zero
	// everywhere for a uniform distribution, and can be compared between models.
	LogProbHaar(x P) float64
	// Rand returns one exact draw, independent of all others.
	Rand(rng *rand.Rand) P
	// Mode returns the centre of the model: a point at which Prob is largest.
	Mode() P
}

// LogProbs returns d.LogProb of every point. It writes to dst if that has the
// capacity, and allocates otherwise. For the Bingham and matrix Fisher
// distributions it is several times as fast as a loop.
func LogProbs[P any](dst []float64, d Distribution[P], points []P) []float64 {
	if cap(dst) < len(points) {
		dst = make([]float64, len(points))
	}
	dst = dst[:len(points)]
	if batch, ok := d.(interface{ logProbs([]float64, []P) }); ok {
		batch.logProbs(dst, points)
		return dst
	}
	for i, x := range points {
		dst[i] = d.LogProb(x)
	}
	return dst
}

// MeanLogProbHaar returns the weighted mean of d.LogProbHaar over the points:
// the log-likelihood per point, on the scale on which models can be compared.
func MeanLogProbHaar[P any](d Distribution[P], points []P, weights []float64) (float64, error) {
	w, err := newWeighting(len(points), weights, 1)
	if err != nil {
		return 0, err
	}
	return parallel.Sum(len(points), func(lo, hi int) (sum float64) {
		for i := lo; i < hi; i++ {
			if wi := w.at(i); wi > 0 {
				sum += wi * d.LogProbHaar(points[i])
			}
		}
		return sum
	}, func(a, b float64) float64 { return a + b }), nil
}
