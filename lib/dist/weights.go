package dist

import "math"

// weighting holds the checked weights of a fit, scaled to sum to 1.
type weighting struct {
	each     []float64 // nil for equal weights
	equal    float64   // every weight, where each is nil
	positive int       // how many weights are above zero
}

// newWeighting checks the weights of n points, of which need must be positive.
func newWeighting(n int, weights []float64, need int) (weighting, error) {
	if weights == nil {
		if n < need {
			return weighting{}, &DegenerateError{Reason: TooFew, Have: n, Need: need}
		}
		return weighting{equal: 1 / float64(n), positive: n}, nil
	}
	if len(weights) != n {
		return weighting{}, inputError("%d weights for %d points: give one for each point, or nil", len(weights), n)
	}
	largest := 0.0
	for i, v := range weights {
		if !(v >= 0 && v <= math.MaxFloat64) {
			return weighting{}, inputError("weights[%d] is %g: a weight must be finite and not negative", i, v)
		}
		if v > largest {
			largest = v
		}
	}
	w := weighting{each: make([]float64, n)}
	if largest > 0 {
		// Dividing by the largest first keeps the sum from overflowing.
		total := 0.0
		for i, v := range weights {
			w.each[i] = v / largest
			total += w.each[i]
		}
		for i := range w.each {
			if w.each[i] /= total; w.each[i] > 0 {
				w.positive++
			}
		}
	}
	if w.positive < need {
		return weighting{}, &DegenerateError{Reason: TooFew, Have: w.positive, Need: need}
	}
	return w, nil
}

// at returns the weight of point i.
func (w *weighting) at(i int) float64 {
	if w.each == nil {
		return w.equal
	}
	return w.each[i]
}
