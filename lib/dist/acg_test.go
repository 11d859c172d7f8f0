package dist_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

func skewACG(a2, a3, a4 float64) *dist.ACG {
	return disttest.Must(dist.NewACGEigen([4]float64{a4, a3, a2, 1}, skewQuats))
}

func rebuildACG(a *dist.ACG) (*dist.ACG, error) { return dist.NewACGEigen(a.Eigenvalues(), a.Axes()) }

// mirroredACG has the given eigenvalues along the rows of a reflection.
func mirroredACG(values ...float64) *dist.ACGN {
	normal := disttest.SphereN(len(values)).Uniform(disttest.Seeded(1))
	var axes [][]float64
	for i := range values {
		axis := floats.ScaleTo(make([]float64, len(values)), -2*normal[i], normal)
		axis[i]++
		axes = append(axes, axis)
	}
	return disttest.Must(dist.NewACGNEigen(values, axes))
}

func TestACG(t *testing.T) {
	disttest.Run(t, disttest.Model[geom.Quat, *dist.ACG]{
		Space: disttest.Rotations, Antipodal: true, Fit: dist.FitACG, Rebuild: rebuildACG,
		Cases: []disttest.Case[*dist.ACG]{
			{Name: "pouring", Dist: skewACG(0.15, 0.017, 0.007)},
			{Name: "uniform", Dist: skewACG(1, 1, 1)},
			{Name: "one free axis", Dist: skewACG(1, 1e-10, 1e-10)},
			{Name: "robot at rest", Dist: skewACG(1e-12, 5e-13, 2e-13)},
			{Name: "graded", Dist: skewACG(0.1, 1e-10, 1e-20)},
		},
	})
	disttest.Densities(t, disttest.Rotations, "acg", func(p struct{ Lambda [4][4]float64 }) (*dist.ACG, float64) {
		return disttest.Must(dist.NewACG(p.Lambda)), 0
	})
}

func TestACG3(t *testing.T) {
	skew := func(a2, a3 float64) *dist.ACG3 {
		return disttest.Must(dist.NewACG3Eigen([3]float64{a3, a2, 1}, skewVectors))
	}
	disttest.Run(t, disttest.Model[geom.Vec3, *dist.ACG3]{
		Space: disttest.Sphere, Antipodal: true, Fit: dist.FitACG3,
		Rebuild: func(a *dist.ACG3) (*dist.ACG3, error) { return dist.NewACG3Eigen(a.Eigenvalues(), a.Axes()) },
		Cases: []disttest.Case[*dist.ACG3]{
			{Name: "ordinary", Dist: skew(0.06, 0.0025)}, {Name: "uniform", Dist: skew(1, 1)}, {Name: "tight", Dist: skew(1e-12, 1e-14)},
		},
	})
	disttest.Densities(t, disttest.Sphere, "acg", func(p struct{ Lambda geom.Mat3 }) (*dist.ACG3, float64) {
		a := disttest.Must(dist.NewACG3(p.Lambda))
		for i, row := range a.Lambda() {
			checkAllClose(t, "lambda", row[:], p.Lambda[i][:], 1e-14, 1)
		}
		return a, 0
	})
}

func TestACGN(t *testing.T) {
	for _, a := range []*dist.ACGN{mirroredACG(3, 1e-12), mirroredACG(0.2, 1, 0.01, 0.5, 1e-8)} {
		disttest.Run(t, disttest.Model[[]float64, *dist.ACGN]{
			Space: disttest.SphereN(len(a.Mode())), Antipodal: true, Fit: dist.FitACGN,
			Rebuild: func(a *dist.ACGN) (*dist.ACGN, error) { return dist.NewACGNEigen(a.Eigenvalues(), a.Axes()) },
			Cases:   []disttest.Case[*dist.ACGN]{{Name: "graded", Dist: a}},
		})
		if p := a.Prob([]float64{1, 0, 0}); p != 0 {
			t.Errorf("a point of another dimension has the density %v", p)
		}
	}
	for d := 3; d <= 4; d++ {
		disttest.Densities(t, disttest.SphereN(d), "acg", func(p struct{ Lambda [][]float64 }) (*dist.ACGN, float64) {
			return disttest.Must(dist.NewACGN(p.Lambda)), 0
		})
	}
}

func TestFitACGNSolvesTylersEquation(t *testing.T) {
	const d = 30
	for _, n := range []int{d + 1, 200} {
		points := disttest.Draw(mirroredACG(floats.LogSpan(make([]float64, d), 1, 0.01)...), n, 1)
		lambda := mat.NewDense(d, d, slices.Concat(disttest.Must(dist.FitACGN(points, nil)).Lambda()...))
		var inverse mat.Dense
		if err := inverse.Inverse(lambda); err != nil {
			t.Fatal(err)
		}
		sum := mat.NewSymDense(d, nil)
		for _, p := range points {
			x := mat.NewVecDense(d, p)
			sum.SymRankOne(sum, d/float64(n)/mat.Inner(x, &inverse, x), x)
		}
		if !mat.EqualApprox(sum, lambda, 1e-8) || math.Abs(mat.Trace(lambda)-d) > 1e-12 {
			t.Errorf("%d points: the fit is not a fixed point of trace %d", n, d)
		}
	}
}

// A subspace of dimension k may hold anything less than k/4 of the weight.
func TestFitACGKnowsWhereItsEstimateEnds(t *testing.T) {
	for seed := range uint64(30) {
		for dim := 1; dim <= 3; dim++ {
			for _, excess := range []float64{-0.1, -1e-3, 0, 1e-3, 0.1} {
				// The last seeds are a robot at rest.
				kappa := -math.Pow(10, float64(seed%6*2))
				points := disttest.Draw(skewBingham(3*kappa, 2*kappa, kappa), 24, seed)
				weights := make([]float64, len(points))
				share := float64(dim)/4 + excess
				for i := range points {
					weights[i] = 1 - share
					if i < 12 {
						weights[i] = share
						for _, axis := range skewQuats[:4-dim] {
							points[i] = points[i].Add(axis.Scale(-axis.Dot(points[i]))).Unit()
						}
					}
				}
				_, err := dist.FitACG(points, weights)
				var degenerate *dist.DegenerateError
				crowded := errors.As(err, &degenerate) && degenerate.Reason == dist.Crowded && degenerate.Dim == dim
				if excess < 0 && err != nil || excess >= 0 && !crowded {
					t.Errorf("seed %d: %g of the weight in %d dimensions gives %v", seed, share, dim, err)
				}
			}
		}
	}
}
