package pivot

import (
	"math"
	"slices"
)

const (
	// minJudged poses are needed before most of them can outvote one.
	minJudged = 6
	// maxJudges bounds the evenly spaced subset that the robust fit reads.
	maxJudges = 2000
	// A pose disagrees when its residual is outlierFactor times the median, which
	// is 7.7σ for round errors and 3.4σ for errors along one line, and is also
	// more than a hand could care about.
	outlierFactor = 5
	outlierFloor  = 0.001
)

// outliers returns the poses that disagree with the rest. A wrong pose drags a
// least-squares fit towards itself, so poses are judged against a fit that all
// but ignores the worst ones.
func (d poses) outliers() (indices []int) {
	judges := d.subset()
	n := len(judges.positions)
	if n < minJudged {
		return nil
	}
	var p *Pivot
	var limit float64
	residuals := make([]float64, n)
	for range 12 {
		m := momentsOf(judges)
		p = m.solve(m.observable())
		for i := range residuals {
			residuals[i] = p.Residual(judges.at(i))
		}
		// The fit takes two poses' worth of freedom, and the reweighting about one
		// more, so the residuals understate the errors.
		median := slices.Sorted(slices.Values(residuals))[n/2] * float64(n) / float64(n-3)
		limit = max(outlierFactor*median, outlierFloor)
		for i, r := range residuals {
			judges.weights[i] = math.Pow(1+4*r*r/(limit*limit), -2) // Geman-McClure
		}
	}
	for i := range d.positions {
		if d.weight(i) > 0 && p.Residual(d.at(i)) > limit {
			indices = append(indices, i)
		}
	}
	return indices
}

// subset returns up to maxJudges of the poses that count, equally weighted.
func (d poses) subset() poses {
	var s poses
	for i := 0; i < len(d.positions); i += 1 + len(d.positions)/maxJudges {
		if d.weight(i) > 0 {
			s.positions = append(s.positions, d.positions[i])
			s.orientations = append(s.orientations, d.orientations[i])
			s.weights = append(s.weights, 1)
		}
	}
	return s
}
