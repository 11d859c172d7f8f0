package disttest

import (
	"math"
	"runtime"
	"slices"
	"testing"
)

func (m Model[P, D]) mustFit(t *testing.T, points []P, weights []float64) D {
	t.Helper()
	d, err := m.Fit(points, weights)
	if err != nil {
		t.Fatalf("fitting %d points: %v", len(points), err)
	}
	return d
}

// checkRecovery estimates the divergence from truth to a fit of its draws. For k
// parameters and n draws that is about k/2n.
func (m Model[P, D]) checkRecovery(t *testing.T, truth D, train, held []P) {
	t.Helper()
	fit := m.mustFit(t, train, nil)
	divergence := 0.0
	for _, p := range held {
		divergence += (truth.LogProbHaar(p) - fit.LogProbHaar(p)) / float64(len(held))
	}
	if !(math.Abs(divergence) < 0.012) {
		t.Errorf("the fit diverges from the truth by %.4f:\n%+v\n%+v", divergence, fit, truth)
	}
	m.checkRebuild(t, fit)
}

// checkInvariance checks the changes to the data that must not change the fit.
func (m Model[P, D]) checkInvariance(t *testing.T, points []P, spread float64) {
	t.Helper()
	tolerance := m.FitTolerance
	if tolerance == 0 {
		tolerance = 1e-8
	}
	// Rounding a point moves it by 1e-16, which counts where the spread is tiny.
	tolerance += 1e-13 / spread
	rng := Seeded(4)
	turn := m.Space.rotation(rng)
	var turned, repeated, flipped []P
	var counts, huge, tiny []float64
	for i, p := range points {
		count := 1 + i%3
		turned = append(turned, turn(p))
		repeated = append(repeated, slices.Repeat([]P{p}, count)...)
		flipped = append(flipped, m.Space.scale(float64(1-2*rng.IntN(2)), p))
		counts = append(counts, float64(count))
		huge, tiny = append(huge, float64(count)*5e307), append(tiny, float64(count)*0x1p-1070)
	}
	want := m.mustFit(t, points, counts)
	compare := func(what string, got D, at []P) {
		for i, p := range points {
			if a, b := got.LogProbHaar(at[i]), want.LogProbHaar(p); !(math.Abs(a-b) <= tolerance) {
				t.Errorf("%s changes a log-density from %.12g to %.12g", what, b, a)
				return
			}
		}
	}
	compare("rotating the data", m.mustFit(t, turned, counts), turned)
	if !m.CountsPoints {
		compare("repeating points in place of weights", m.mustFit(t, repeated, nil), points)
	}
	compare("scaling the weights up", m.mustFit(t, points, huge), points)
	compare("scaling the weights down", m.mustFit(t, points, tiny), points)
	padded := append([]P{m.Space.Uniform(rng)}, points...)
	compare("a point of weight zero", m.mustFit(t, padded, append([]float64{0}, counts...)), points)
	if m.Antipodal {
		m.checkSame(t, "flipping signs", m.mustFit(t, flipped, counts), want)
	}
}

func (m Model[P, D]) checkBadInput(t *testing.T) {
	points := Draw(m.Cases[0].Dist, 30, 5)
	withWeight := func(w float64) []float64 { return append(slices.Repeat([]float64{1}, 29), w) }
	withPoint := func(factor float64) []P { return append(points[:29:29], m.Space.scale(factor, points[29])) }
	type input struct {
		points  []P
		weights []float64
	}
	inputs := map[string]input{
		"no points":          {},
		"one point":          {points[:1], nil},
		"identical points":   {slices.Repeat(points[:1], 30), nil},
		"a NaN point":        {withPoint(math.NaN()), nil},
		"too few weights":    {points, []float64{1}},
		"only zero weights":  {points, make([]float64, 30)},
		"a negative weight":  {points, withWeight(-1)},
		"a NaN weight":       {points, withWeight(math.NaN())},
		"an infinite weight": {points, withWeight(math.Inf(1))},
	}
	if _, angle := any(points[0]).(float64); !angle {
		inputs["a zero point"] = input{withPoint(0), nil}
		inputs["a long point"] = input{withPoint(1.1), nil}
	}
	for name, in := range inputs {
		if d, err := m.Fit(in.points, in.weights); err == nil {
			t.Errorf("%s: no error, and the model %+v", name, d)
		}
	}
}

func (m Model[P, D]) checkCores(t *testing.T) {
	points := Draw(m.Cases[0].Dist, 9000, 6)
	fit := func(cores int) D {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return m.mustFit(t, points, nil)
	}
	m.checkSame(t, "the number of cores", fit(1), fit(4))
}
