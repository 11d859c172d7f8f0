package stats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/orienteer-ros/orienteer/lib/dist"
)

// Fitter estimates a model from points. It must not keep the slice, and must be
// safe for concurrent use.
type Fitter[P any] func(points []P) (dist.Distribution[P], error)

// folds is the number of folds, where there are that many blocks.
const folds = 10

// Score is a model's log-likelihood on points that it was not fitted to.
type Score struct {
	// Mean is per point, on the uniform measure of mass 1.
	Mean float64

	blocks Blocks
	sums   []float64
}

// CrossValidate scores a model by ten-fold cross-validation, leaving out whole
// blocks. Block k is in fold k mod 10, so the result needs no seed. The folds
// run side by side.
func CrossValidate[P any](fit Fitter[P], points []P, blocks Blocks) (Score, error) {
	if err := blocks.check(len(points), 2); err != nil {
		return Score{}, err
	}
	sums := make([]float64, blocks.Len())
	var (
		running  sync.WaitGroup
		failures [folds]error
	)
	for fold := range min(folds, blocks.Len()) {
		running.Go(func() { failures[fold] = scoreFold(fit, points, blocks, fold, sums) })
	}
	running.Wait()
	if err := cmp.Or(failures[:]...); err != nil {
		return Score{}, fmt.Errorf("with a fold left out: %w", err)
	}
	mean := floats.Sum(sums) / float64(len(points))
	if math.IsNaN(mean) || math.IsInf(mean, 0) {
		return Score{}, errors.New("the model gives a left-out point no probability")
	}
	return Score{Mean: mean, blocks: blocks, sums: sums}, nil
}

// scoreFold fits the other folds, and adds up the log-likelihood of each block of this one.
func scoreFold[P any](fit Fitter[P], points []P, blocks Blocks, fold int, sums []float64) error {
	training := make([]P, 0, len(points))
	for k := range blocks.Len() {
		if k%folds != fold {
			training = append(training, points[blocks[k]:blocks[k+1]]...)
		}
	}
	model, err := fit(training)
	if err != nil {
		return err
	}
	for k := fold; k < blocks.Len(); k += folds {
		for _, x := range points[blocks[k]:blocks[k+1]] {
			sums[k] += model.LogProbHaar(x)
		}
	}
	return nil
}

// Difference is by how much one score exceeds another, per point.
type Difference struct {
	Mean, StdErr float64
	// Margin is the half-width of Student's 95% interval about Mean.
	Margin float64
}

// Minus compares s with another model's score, block by block. Both must come
// from [CrossValidate] on the same points and blocks.
func (s Score) Minus(other Score) Difference {
	mean, squares := s.Mean-other.Mean, 0.0
	for k, sum := range s.sums {
		residual := sum - other.sums[k] - mean*float64(s.blocks[k+1]-s.blocks[k])
		squares += residual * residual
	}
	count := len(s.sums)
	stdErr := math.Sqrt(squares*float64(count)/float64(count-1)) / float64(s.blocks[count])
	return Difference{Mean: mean, StdErr: stdErr, Margin: stdErr * math.Sqrt(hotelling(1, count, 0.05))}
}

// WithinNoise reports whether chance can explain the difference. That of two
// forms of one distribution, which is rounding, always is.
func (d Difference) WithinNoise() bool { return math.Abs(d.Mean) <= d.Margin+1e-6 }

// Floored returns s with no block more than loss per point behind another score,
// so that a few blocks cannot outweigh all the rest. The scores must be as for
// [Score.Minus].
func (s Score) Floored(other Score, loss float64) Score {
	sums := make([]float64, len(s.sums))
	for k, sum := range s.sums {
		sums[k] = max(sum, other.sums[k]-loss*float64(s.blocks[k+1]-s.blocks[k]))
	}
	return Score{Mean: floats.Sum(sums) / float64(s.blocks[len(sums)]), blocks: s.blocks, sums: sums}
}
