package dist_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

func errorOf[T any](_ T, err error) error { return err }

// rotationFitErrors returns the error of every fit of rotations.
func rotationFitErrors(points []geom.Quat, weights []float64) map[string]error {
	return map[string]error{
		"Bingham": errorOf(dist.FitBingham(points, weights)), "ACG": errorOf(dist.FitACG(points, weights)),
		"matrix Fisher": errorOf(dist.FitMatrixFisher(points, weights)), "Lie": errorOf(dist.FitLieGaussian(points, weights)),
		"tangent": errorOf(dist.FitTangentGaussian(points, weights)), "Riemannian": errorOf(dist.FitRiemannianGaussian(points, weights)),
	}
}

func checkDegenerate(t *testing.T, what string, err error, reason dist.Degeneracy, axis geom.Vec3, words string) {
	t.Helper()
	var got *dist.DegenerateError
	if !errors.As(err, &got) || got.Reason != reason || !(got.Axis.Sub(axis).Norm() < 1e-9) || !strings.Contains(err.Error(), words) {
		t.Errorf("%s: got %v, want %q with the axis %v", what, err, words, axis)
	}
}

func TestDegenerateRotationsAreNamed(t *testing.T) {
	base, rng := geom.RollPitchYaw(1, 2, 3), disttest.Seeded(1)
	var oneAxis, twoAxes []geom.Quat
	for range 10 {
		turn, other := skewVectors[0].Scale(rng.NormFloat64()/3), skewVectors[1].Scale(rng.NormFloat64()/3)
		oneAxis = append(oneAxis, geom.Exp(turn).Mul(base))
		twoAxes = append(twoAxes, geom.Exp(turn.Add(other)).Mul(base), geom.Exp(turn.Add(other).Neg()).Mul(base))
	}
	for _, c := range []struct {
		points  []geom.Quat
		weights []float64
		reason  dist.Degeneracy
		axis    geom.Vec3
		words   string
	}{
		{twoAxes[:3], nil, dist.TooFew, geom.Vec3{}, "has 3"},
		{twoAxes[:6], []float64{1, 0, 0, 0, 2, 0}, dist.TooFew, geom.Vec3{}, "has 2"},
		{slices.Repeat([]geom.Quat{base, base.Neg()}, 5000), nil, dist.Identical, geom.Vec3{}, "identical"},
		{oneAxis, nil, dist.OneAxis, skewVectors[0], "one axis (0.429, 0.857, 0.286)"},
		{twoAxes, nil, dist.Coplanar, skewVectors[2], "no spread"},
	} {
		for name, err := range rotationFitErrors(c.points, c.weights) {
			checkDegenerate(t, name, err, c.reason, c.axis, c.words)
		}
	}
}

func TestDegenerateDirectionsAreNamed(t *testing.T) {
	var circle, balanced []geom.Vec3
	for i := range 6 {
		circle = append(circle, geom.AxisAngle(skewVectors[2], float64(i)).Apply(skewVectors[0]))
		balanced = append(balanced, skewVectors[i/2].Scale(float64(1-i%2*2)))
	}
	checkDegenerate(t, "Bingham", errorOf(dist.FitBingham3(circle, nil)), dist.Coplanar, skewVectors[2], "no spread")
	checkDegenerate(t, "ACG", errorOf(dist.FitACG3(circle, nil)), dist.Coplanar, skewVectors[2], "no spread")
	checkDegenerate(t, "Gaussian", errorOf(dist.FitTangentGaussian3(balanced, nil, dist.NoAntipodes)), dist.NoMean, geom.Vec3{}, "no mean")
	flat := [][]float64{{1, 0, 0}, {0, 1, 0}, {0.6, 0.8, 0}, {0.8, -0.6, 0}}
	checkDegenerate(t, "any dimension", errorOf(dist.FitACGN(flat, nil)), dist.Coplanar, geom.Vec3{}, "no spread")
}

func TestBadPointsAreNamedUnlessTheyHaveNoWeight(t *testing.T) {
	points := disttest.Draw(skewBingham(-30, -20, -10), 3000, 1)
	points[2500].X = math.Inf(1)
	for name, err := range rotationFitErrors(points, nil) {
		if !errors.Is(err, dist.ErrInput) || !strings.Contains(err.Error(), "points[2500]") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	weights := slices.Repeat([]float64{1}, len(points))
	weights[2500] = 0
	for name, err := range rotationFitErrors(points, weights) {
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRoundedInputIsCorrected(t *testing.T) {
	points := disttest.Draw(skewBingham(-30, -20, -10), 20, 1)
	want := disttest.Must(dist.FitBingham(points, nil)).Kappa()
	points[3] = points[3].Scale(1.0005)
	got := disttest.Must(dist.FitBingham(points, nil)).Kappa()
	checkAllClose(t, "kappa", got[:], want[:], 1e-12, 1)

	axes := skewQuats
	axes[0].X += 5e-4
	b := disttest.Must(dist.NewBingham(want, axes))
	checkClose(t, "the axes' scalar product", b.Axes()[0].Dot(b.Mode()), 0, 1e-15, 1)
}

func TestBadParametersAreRefused(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	mean, axes := skewQuats[3], [3]geom.Quat(skewQuats[:3])
	for name, err := range map[string]error{
		"a NaN kappa":           errorOf(dist.NewBingham([4]float64{-1, nan, -1, 0}, skewQuats)),
		"an infinite kappa":     errorOf(dist.NewBingham([4]float64{inf, 0, 0, 0}, skewQuats)),
		"a huge kappa":          errorOf(dist.NewBingham3([3]float64{-1e300, 0, 0}, skewVectors)),
		"no axes":               errorOf(dist.NewBingham([4]float64{}, [4]geom.Quat{})),
		"a NaN axis":            errorOf(dist.NewBingham([4]float64{}, [4]geom.Quat{{X: nan}, {Y: 1}, {Z: 1}, {W: 1}})),
		"a zero eigenvalue":     errorOf(dist.NewACGEigen([4]float64{1, 1, 1, 0}, skewQuats)),
		"a NaN eigenvalue":      errorOf(dist.NewACG3Eigen([3]float64{1, nan, 1}, skewVectors)),
		"a zero lambda":         errorOf(dist.NewACG([4][4]float64{})),
		"an indefinite lambda":  errorOf(dist.NewACG3(diagonal(1, 1, -1))),
		"an asymmetric lambda":  errorOf(dist.NewACGN([][]float64{{2, 1}, {0, 2}})),
		"a ragged lambda":       errorOf(dist.NewACGN([][]float64{{2, 1}, {1}})),
		"an empty lambda":       errorOf(dist.NewACGN(nil)),
		"one dimension":         errorOf(dist.NewACGN([][]float64{{1}})),
		"short axes":            errorOf(dist.NewACGNEigen([]float64{1, 1}, [][]float64{{1}, {1}})),
		"a NaN F":               errorOf(dist.NewMatrixFisher(diagonal(1, nan, 1))),
		"a zero variance":       errorOf(dist.NewTangentGaussian(mean, [3]float64{1, 1, 0}, axes)),
		"a mean along an axis":  errorOf(dist.NewTangentGaussian(axes[0], [3]float64{1, 1, 1}, axes)),
		"a zero mean":           errorOf(dist.NewLieGaussian(geom.Quat{}, skewSigma)),
		"a NaN sigma":           errorOf(dist.NewRiemannianGaussian(mean, diagonal(1, nan, 1))),
		"a signed Lie Gaussian": errorOf(dist.FitLieGaussian(skewQuats[:], nil, dist.NoAntipodes)),
	} {
		if !errors.Is(err, dist.ErrParameter) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
