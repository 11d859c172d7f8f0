package dist_test

import (
	"math"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

var tangentOptions = map[string]dist.TangentOption{
	"default": 0, "Fréchet": dist.AboutFrechetMean,
	"signed": dist.NoAntipodes, "signed Fréchet": dist.NoAntipodes | dist.AboutFrechetMean,
}

func skewGaussian(a, b, c float64, options ...dist.TangentOption) *dist.TangentGaussian {
	return disttest.Must(dist.NewTangentGaussian(skewQuats[3], [3]float64{a, b, c}, [3]geom.Quat(skewQuats[:3]), options...))
}

func symmetry(antipodal bool) dist.TangentOption {
	if antipodal {
		return 0
	}
	return dist.NoAntipodes
}

func TestTangentGaussian(t *testing.T) {
	for name, option := range tangentOptions {
		cases := []disttest.Case[*dist.TangentGaussian]{
			{Name: "pouring", Dist: skewGaussian(0.216, 0.031, 0.011, option)},
			{Name: "robot at rest", Dist: skewGaussian(1e-12, 2e-13, 5e-13, option)},
		}
		if option&dist.AboutFrechetMean == 0 {
			cases = append(cases, []disttest.Case[*dist.TangentGaussian]{
				{Name: "wide", Dist: skewGaussian(3, 1, 0.5, option), NoFit: true},
				{Name: "flat", Dist: skewGaussian(1e12, 1e12, 1e9, option), NoFit: true},
			}...)
		}
		t.Run(name, func(t *testing.T) {
			disttest.Run(t, disttest.Model[geom.Quat, *dist.TangentGaussian]{
				Space: disttest.Rotations, Antipodal: option&dist.NoAntipodes == 0, Cases: cases,
				Fit: func(p []geom.Quat, w []float64) (*dist.TangentGaussian, error) {
					return dist.FitTangentGaussian(p, w, option)
				},
				Rebuild: func(g *dist.TangentGaussian) (*dist.TangentGaussian, error) {
					return dist.NewTangentGaussian(g.Mean(), g.Variances(), g.Axes(), symmetry(g.Antipodal()))
				},
			})
		})
	}
	disttest.Densities(t, disttest.Rotations, "tangent_gaussian", func(p struct {
		Mean      [4]float64
		Variances [3]float64
		Axes      [][4]float64
	}) (*dist.TangentGaussian, float64) {
		return disttest.Must(dist.NewTangentGaussian(geom.QuatOf(p.Mean), p.Variances, [3]geom.Quat(quatsOf(p.Axes)))), 0
	})
}

func TestTangentGaussian3(t *testing.T) {
	for name, option := range tangentOptions {
		skew := func(a, b float64) *dist.TangentGaussian3 {
			return disttest.Must(dist.NewTangentGaussian3(skewVectors[2], [2]float64{a, b}, [2]geom.Vec3(skewVectors[:2]), option))
		}
		t.Run(name, func(t *testing.T) {
			disttest.Run(t, disttest.Model[geom.Vec3, *dist.TangentGaussian3]{
				Space: disttest.Sphere, Antipodal: option&dist.NoAntipodes == 0,
				Fit: func(p []geom.Vec3, w []float64) (*dist.TangentGaussian3, error) {
					return dist.FitTangentGaussian3(p, w, option)
				},
				Rebuild: func(g *dist.TangentGaussian3) (*dist.TangentGaussian3, error) {
					return dist.NewTangentGaussian3(g.Mean(), g.Variances(), g.Axes(), symmetry(g.Antipodal()))
				},
				Cases: []disttest.Case[*dist.TangentGaussian3]{
					{Name: "ordinary", Dist: skew(0.1, 0.02)}, {Name: "tight", Dist: skew(1e-14, 1e-12)},
					{Name: "wide", Dist: skew(20, 1), NoFit: true},
				},
			})
		})
	}
	// An isotropic Gaussian in the plane has exp(−r²/2σ²) of its mass beyond r.
	g := disttest.Must(dist.NewTangentGaussian3(skewVectors[2], [2]float64{2, 2}, [2]geom.Vec3(skewVectors[:2]), dist.NoAntipodes))
	checkClose(t, "the log-mass", g.LogMass(), math.Log1p(-math.Exp(-math.Pi*math.Pi/4)), 1e-13, 1)
}

func TestFrechetMeanMinimisesSquaredAngles(t *testing.T) {
	// Along the equator the angles 0, 0 and 0.9 have the mean 0.3 and the median 0.
	var points []geom.Vec3
	for _, angle := range []float64{0, 0, 0.9} {
		for _, height := range []float64{1e-6, -1e-6} {
			points = append(points, geom.Vec3{X: math.Cos(angle), Y: math.Sin(angle), Z: height})
		}
	}
	mean := disttest.Must(dist.FitTangentGaussian3(points, nil, dist.AboutFrechetMean, dist.NoAntipodes)).Mean()
	checkClose(t, "the mean's angle", math.Atan2(mean.Y, mean.X), 0.3, 1e-11, 1)
}

var skewSigma = geom.Mat3{{0.2, 0.04, -0.02}, {0.04, 0.08, 0.008}, {-0.02, 0.008, 0.04}}

func TestLieGaussian(t *testing.T) {
	disttest.Run(t, disttest.Model[geom.Quat, *dist.LieGaussian]{
		Space: disttest.Rotations, Antipodal: true,
		Fit:     func(p []geom.Quat, w []float64) (*dist.LieGaussian, error) { return dist.FitLieGaussian(p, w) },
		Rebuild: func(g *dist.LieGaussian) (*dist.LieGaussian, error) { return dist.NewLieGaussian(g.Mean(), g.Sigma()) },
		Cases: []disttest.Case[*dist.LieGaussian]{
			{Name: "ordinary", Dist: disttest.Must(dist.NewLieGaussian(skewQuats[0], skewSigma))},
			{Name: "robot at rest", Dist: disttest.Must(dist.NewLieGaussian(skewQuats[0], diagonal(1e-12, 2e-12, 4e-12)))},
		},
	})
	disttest.Densities(t, disttest.Rotations, "lie_gaussian", func(p struct {
		Mean  [4]float64
		Sigma geom.Mat3
	}) (*dist.LieGaussian, float64) {
		return disttest.Must(dist.NewLieGaussian(geom.QuatOf(p.Mean), p.Sigma)), 0
	})
}

func TestRiemannianGaussian(t *testing.T) {
	g := disttest.Must(dist.NewRiemannianGaussian(skewQuats[0], skewSigma))
	disttest.Run(t, disttest.Model[geom.Quat, *dist.RiemannianGaussian]{
		Space: disttest.Rotations, Antipodal: true, Cases: []disttest.Case[*dist.RiemannianGaussian]{{Name: "ordinary", Dist: g}},
		Fit: func(p []geom.Quat, w []float64) (*dist.RiemannianGaussian, error) {
			return dist.FitRiemannianGaussian(p, w, dist.AboutFrechetMean)
		},
		Rebuild: func(g *dist.RiemannianGaussian) (*dist.RiemannianGaussian, error) {
			return dist.NewRiemannianGaussian(g.Mean(), g.Sigma())
		},
	})
	lie := disttest.Must(dist.NewLieGaussian(g.Mean(), skewSigma.Mul(diagonal(4, 4, 4))))
	for _, q := range disttest.Draw(g, 10, 1) {
		checkClose(t, "the density", g.Prob(q), 8*lie.Prob(q), 1e-13, 0)
		checkClose(t, "the tangent form's density", g.Tangent().Prob(q), 8*lie.Prob(q), 1e-13, 0)
	}
}
