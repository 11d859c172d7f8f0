package disttest

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Model describes one family of distributions, of the type D, to [Run].
type Model[P any, D Distribution[P]] struct {
	Space Space[P]
	// Antipodal says that x and −x are the same point.
	Antipodal bool
	// Fit is the family's fit.
	Fit func(points []P, weights []float64) (D, error)
	// CountsPoints says that the fit depends on how many points there are, so that
	// repeating a point is not the same as weighting it.
	CountsPoints bool
	// Rebuild calls the constructor on the accessors of a model.
	Rebuild func(D) (D, error)
	// Cases should run from uniform to the extremes of concentration. The first
	// should be an ordinary one: it also serves the tests of bad input and cores.
	Cases []Case[D]
	// FitTolerance is how far log-densities may differ between two fits that are
	// equal in exact arithmetic. Zero means 1e-8.
	FitTolerance float64
}

// Case is one member of a family.
type Case[D any] struct {
	Name string
	Dist D
	// NoFit skips the tests of the fit, for a member that its estimator is not
	// meant to recover.
	NoFit bool
	// MassTolerance allows for a density that the suite's quadrature resolves
	// poorly. Zero means 1e-6, and 1e-3 above four dimensions.
	MassTolerance float64
}

// Run checks every case of m: total mass, sampler against density, symmetry,
// allocations, rebuilding, recovery, equivariance and weights.
func Run[P any, D Distribution[P]](t *testing.T, m Model[P, D]) {
	t.Helper()
	for _, c := range m.Cases {
		t.Run(c.Name, func(t *testing.T) {
			draws := Draw(c.Dist, 20_000, 1)
			coords := make([][]float64, len(draws))
			signs := Seeded(7)
			for i, p := range draws {
				coords[i] = m.Space.Coords(p)
				if m.Antipodal { // a sampler may return either sign
					floats.Scale(float64(1-2*signs.IntN(2)), coords[i])
				}
				if length := floats.Norm(coords[i], 2); !(math.Abs(length-1) < 1e-14) {
					t.Fatalf("draw %v has length %v", p, length)
				}
			}
			g := newGrid(m.Space.Coords(c.Dist.Mode()), coords[:200])
			mass := g.integrate(func(x []float64) float64 { return c.Dist.LogProbHaar(m.Space.Point(x)) })
			checkMass(t, g, mass, c.MassTolerance)
			checkSampler(t, g, mass, coords[200:])
			m.checkDensity(t, c.Dist, draws[:100])
			m.checkRebuild(t, c.Dist)
			if !c.NoFit {
				m.checkRecovery(t, c.Dist, draws[:3000], draws[3000:6000])
				m.checkInvariance(t, draws[:60], g.spread)
			}
		})
	}
	t.Run("bad input", m.checkBadInput)
	t.Run("cores", m.checkCores)
}

func checkMass(t *testing.T, g *grid, mass []float64, tolerance float64) {
	t.Helper()
	if tolerance == 0 {
		tolerance = 1e-6
		if g.d > 4 {
			tolerance = 1e-3
		}
	}
	if total := floats.Sum(mass); !(math.Abs(total-1) <= tolerance+1e-15/g.spread) {
		t.Errorf("the total mass is %.12g", total)
	}
}

// checkSampler is Pearson's test of the draws against the cells' masses, and a
// test that each draw is independent of the one before.
func checkSampler(t *testing.T, g *grid, mass []float64, draws [][]float64) {
	t.Helper()
	n := float64(len(draws))
	counts, cells := make([]float64, len(mass)), make([]float64, len(draws))
	for i, x := range draws {
		cell := g.cell(x)
		counts[cell]++
		cells[i] = float64(cell)
	}
	var observed, expected []float64
	var count, share float64
	for i := range mass {
		// Thin cells are pooled with their successors.
		count, share = count+counts[i], share+mass[i]*n
		if share >= 20 {
			observed, expected = append(observed, count), append(expected, share)
			count, share = 0, 0
		}
	}
	if len(expected) < 8 {
		t.Fatalf("only %d cells have mass", len(expected))
	}
	observed[len(observed)-1] += count
	expected[len(expected)-1] += share
	chi2 := stat.ChiSquare(observed, expected)
	if p := (distuv.ChiSquared{K: float64(len(expected) - 1)}).Survival(chi2); !(p > 1e-5) {
		t.Errorf("the draws do not follow the density: χ² = %.1f in %d cells, p = %.2g", chi2, len(expected), p)
	}
	if r := stat.Correlation(cells[1:], cells[:len(cells)-1], nil); !(math.Abs(r)*math.Sqrt(n) < 4.5) {
		t.Errorf("successive draws have the correlation %.3f", r)
	}
}

func (m Model[P, D]) checkDensity(t *testing.T, d D, draws []P) {
	t.Helper()
	rng := Seeded(2)
	points := append(slices.Clone(draws), d.Mode(), m.Space.scale(-1, d.Mode()))
	for range 100 {
		points = append(points, m.Space.Uniform(rng))
	}
	peak := d.LogProb(d.Mode())
	for _, p := range points {
		logProb, haar := d.LogProb(p), d.LogProbHaar(p)
		if 0*logProb != 0 || 0*haar != 0 {
			t.Fatalf("at %v LogProb is %v and LogProbHaar %v", p, logProb, haar)
		}
		if logProb > peak+1e-9 {
			t.Fatalf("LogProb is %v at %v, and only %v at the mode", logProb, p, peak)
		}
		if want := math.Exp(logProb); !(math.Abs(d.Prob(p)-want) <= 1e-12*want+1e-300) {
			t.Fatalf("at %v Prob is %v, want %v", p, d.Prob(p), want)
		}
		if q := m.Space.scale(-1, p); m.Antipodal && (d.LogProb(q) != logProb || d.LogProbHaar(q) != haar) {
			t.Fatalf("flipping the sign of %v changes the density", p)
		}
	}
	if _, anyDim := any(draws[0]).([]float64); !anyDim {
		if n := testing.AllocsPerRun(20, func() { d.LogProb(d.Rand(rng)); d.LogProbHaar(draws[0]) }); n > 0 {
			t.Errorf("a draw and its density allocate %v times", n)
		}
	}
}

// checkRebuild checks that the accessors of d give the same model, bit for bit.
func (m Model[P, D]) checkRebuild(t *testing.T, d D) {
	t.Helper()
	twin, err := m.Rebuild(d)
	if err != nil {
		t.Fatalf("rebuilding: %v", err)
	}
	m.checkSame(t, "rebuilding", d, twin)
}

func (m Model[P, D]) checkSame(t *testing.T, what string, a, b D) {
	t.Helper()
	others := Draw(b, 20, 3)
	for i, p := range Draw(a, 20, 3) {
		if !slices.Equal(m.Space.Coords(p), m.Space.Coords(others[i])) || a.LogProbHaar(p) != b.LogProbHaar(p) {
			t.Errorf("%s changes the model:\n%+v\n%+v", what, a, b)
			return
		}
	}
}
