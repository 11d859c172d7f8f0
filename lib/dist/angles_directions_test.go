package dist_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// meansAndMajors holds an oblique pair of axes, then the reference axes, on which
// the paper's frames are undefined.
var meansAndMajors = [][2]geom.Vec3{
	{{X: 2. / 7, Y: -3. / 7, Z: 6. / 7}, {X: 3. / 7, Y: 6. / 7, Z: 2. / 7}},
	{{X: 1}, {Y: 1}}, {{Z: -1}, {X: 1}}, {{X: -1}, {Z: 1}}, {{Y: 1}, {Z: -1}}, {{Z: 1}, {Y: 1}},
}

// meanAngles holds an ordinary angle, then those at and near the cut.
var meanAngles = []float64{2.5, 0, -3.1, math.Pi}

// casesOf builds one case from each parameter. build is also told its index.
func casesOf[T, D any](parameters []T, build func(i int, parameter T) (D, error)) (cases []disttest.Case[D]) {
	for i, p := range parameters {
		cases = append(cases, disttest.Case[D]{Name: fmt.Sprint(p), Dist: disttest.Must(build(i, p))})
	}
	return cases
}

// isotropicEntry is a reference entry of a model with one parameter of spread.
type isotropicEntry[M any] struct {
	Mu, Mean         M
	Kappa, Sigma, Dt float64
}

func TestVonMises(t *testing.T) {
	disttest.Densities(t, disttest.Circle, "von_mises", func(e isotropicEntry[float64]) (*dist.VonMises, float64) {
		return disttest.Must(dist.NewVonMises(e.Mu, e.Kappa)), e.Kappa
	})
	disttest.Run(t, disttest.Model[float64, *dist.VonMises]{
		Space: disttest.Circle, Fit: dist.FitVonMises,
		Rebuild: func(d *dist.VonMises) (*dist.VonMises, error) { return dist.NewVonMises(d.Mode(), d.Kappa()) },
		Cases: casesOf([]float64{4, 0, 1e-9, 1e12, 0.7, 300}, func(i int, kappa float64) (*dist.VonMises, error) {
			return dist.NewVonMises(meanAngles[i%4], kappa)
		}),
	})
}

func TestWrappedNormal(t *testing.T) {
	disttest.Densities(t, disttest.Circle, "wrapped_normal", func(e isotropicEntry[float64]) (*dist.WrappedNormal, float64) {
		return disttest.Must(dist.NewWrappedNormal(e.Mu, e.Sigma)), 0
	})
	disttest.Run(t, disttest.Model[float64, *dist.WrappedNormal]{
		Space: disttest.Circle, Fit: dist.FitWrappedNormal,
		Rebuild: func(d *dist.WrappedNormal) (*dist.WrappedNormal, error) {
			return dist.NewWrappedNormal(d.Mode(), d.Sigma())
		},
		Cases: casesOf([]float64{0.5, 1e20, 1.4, 1e-6}, func(i int, sigma float64) (*dist.WrappedNormal, error) {
			return dist.NewWrappedNormal(meanAngles[i], sigma)
		}),
	})
}

func TestHeatCircle(t *testing.T) {
	disttest.Densities(t, disttest.Circle, "wrapped_normal", func(e isotropicEntry[float64]) (*dist.HeatCircle, float64) {
		return disttest.Must(dist.NewHeatCircle(e.Mu, e.Sigma*e.Sigma/2)), 0
	})
	disttest.Run(t, disttest.Model[float64, *dist.HeatCircle]{
		Space: disttest.Circle, Fit: dist.FitHeatCircle,
		Rebuild: func(d *dist.HeatCircle) (*dist.HeatCircle, error) { return dist.NewHeatCircle(d.Mode(), d.Dt()) },
		Cases: casesOf([]float64{0.1, 100, 1.5, 1e-12}, func(i int, dt float64) (*dist.HeatCircle, error) {
			return dist.NewHeatCircle(meanAngles[i], dt)
		}),
	})
}

func TestVonMisesFisher(t *testing.T) {
	disttest.Densities(t, disttest.Sphere, "vmf", func(e isotropicEntry[[3]float64]) (*dist.VonMisesFisher, float64) {
		return disttest.Must(dist.NewVonMisesFisher(geom.Vec3Of(e.Mu), e.Kappa)), e.Kappa
	})
	disttest.Run(t, disttest.Model[geom.Vec3, *dist.VonMisesFisher]{
		Space: disttest.Sphere, Fit: dist.FitVonMisesFisher,
		Rebuild: func(d *dist.VonMisesFisher) (*dist.VonMisesFisher, error) {
			return dist.NewVonMisesFisher(d.Mode(), d.Kappa())
		},
		Cases: casesOf([]float64{10, 1e12, 0, 1e-9, 0.8}, func(i int, kappa float64) (*dist.VonMisesFisher, error) {
			return dist.NewVonMisesFisher(meansAndMajors[i][0], kappa)
		}),
	})
}

func TestVonMisesFisherN(t *testing.T) {
	for _, dim := range []int{3, 4} {
		disttest.Densities(t, disttest.SphereN(dim), "vmf", func(e isotropicEntry[[]float64]) (*dist.VonMisesFisherN, float64) {
			return disttest.Must(dist.NewVonMisesFisherN(e.Mu, e.Kappa)), e.Kappa
		})
	}
	for dim, kappas := range map[int][]float64{2: {3, 1e12}, 4: {10, 0, 1e12}} {
		t.Run(fmt.Sprint("d=", dim), func(t *testing.T) {
			space := disttest.SphereN(dim)
			disttest.Run(t, disttest.Model[[]float64, *dist.VonMisesFisherN]{
				Space: space, Fit: dist.FitVonMisesFisherN,
				Rebuild: func(d *dist.VonMisesFisherN) (*dist.VonMisesFisherN, error) {
					return dist.NewVonMisesFisherN(d.Mode(), d.Kappa())
				},
				Cases: casesOf(kappas, func(_ int, kappa float64) (*dist.VonMisesFisherN, error) {
					return dist.NewVonMisesFisherN(space.Uniform(disttest.Seeded(1)), kappa)
				}),
			})
		})
	}
}

func TestVonMisesFisherInManyDimensions(t *testing.T) {
	const dim = 400
	for _, kappa := range []float64{300, 1e5, 1e14} {
		truth := disttest.Must(dist.NewVonMisesFisherN(slices.Repeat([]float64{0.05}, dim), kappa))
		fit := disttest.Must(dist.FitVonMisesFisherN(disttest.Draw(truth, 1000, 1), nil))
		if !(math.Abs(fit.Kappa()/kappa-1) < 0.01) {
			t.Errorf("κ = %g is recovered as %g", kappa, fit.Kappa())
		}
		if p := fit.Prob([]float64{1, 0}); p != 0 {
			t.Errorf("a point of another dimension has the density %g", p)
		}
	}
}

func TestKent(t *testing.T) {
	type entry struct {
		Gamma1, Gamma2 [3]float64
		Kappa, Beta    float64
	}
	disttest.Densities(t, disttest.Sphere, "kent", func(e entry) (*dist.Kent, float64) {
		return disttest.Must(dist.NewKent(geom.Vec3Of(e.Gamma1), geom.Vec3Of(e.Gamma2), e.Kappa, e.Beta)), e.Kappa
	})
	shapes := [][2]float64{{50, 15}, {1e12, 3e11}, {0, 0}, {0.4, 0.2}, {3, 1.5}, {1e4, 0}, {1e12, 5e11}, {1e6, 4.99e5}}
	disttest.Run(t, disttest.Model[geom.Vec3, *dist.Kent]{
		Space: disttest.Sphere, Fit: dist.FitKent,
		Rebuild: func(d *dist.Kent) (*dist.Kent, error) { return dist.NewKent(d.Mean(), d.Major(), d.Kappa(), d.Beta()) },
		Cases: casesOf(shapes, func(i int, p [2]float64) (*dist.Kent, error) {
			return dist.NewKent(meansAndMajors[i%6][0], meansAndMajors[i%6][1], p[0], p[1])
		}),
	})
}

func TestESAG(t *testing.T) {
	type entry struct {
		Mu    [3]float64
		Gamma [2]float64
	}
	disttest.Densities(t, disttest.Sphere, "esag", func(e entry) (*dist.ESAG, float64) {
		mu := geom.Vec3Of(e.Mu)
		j := geom.Vec3{X: 1}.Cross(mu).Unit()
		major := geom.AxisAngle(mu.Unit(), math.Atan2(e.Gamma[1], e.Gamma[0])/2).Apply(j)
		rho := math.Exp(-math.Asinh(math.Hypot(e.Gamma[0], e.Gamma[1])))
		return disttest.Must(dist.NewESAG(mu.Unit(), major, mu.Norm(), rho)), mu.Dot(mu)
	})
	shapes := [][2]float64{{6, 0.5}, {1e6, 0.3}, {0, 1}, {1, 0.4}, {30, 1}, {1e4, 1e-4}}
	disttest.Run(t, disttest.Model[geom.Vec3, *dist.ESAG]{
		Space: disttest.Sphere, Fit: dist.FitESAG,
		Rebuild: func(d *dist.ESAG) (*dist.ESAG, error) {
			return dist.NewESAG(d.Mean(), d.Major(), d.Concentration(), d.Rho())
		},
		Cases: casesOf(shapes, func(i int, p [2]float64) (*dist.ESAG, error) {
			return dist.NewESAG(meansAndMajors[i][0], meansAndMajors[i][1], p[0], p[1])
		}),
	})
}

func TestHeatSphere(t *testing.T) {
	disttest.Densities(t, disttest.Sphere, "heat_s2", func(e isotropicEntry[[3]float64]) (*dist.HeatSphere, float64) {
		return disttest.Must(dist.NewHeatSphere(geom.Vec3Of(e.Mu), e.Dt)), 1 / e.Dt
	})
	disttest.Run(t, disttest.Model[geom.Vec3, *dist.HeatSphere]{
		Space: disttest.Sphere, Fit: dist.FitHeatSphere,
		Rebuild: func(d *dist.HeatSphere) (*dist.HeatSphere, error) { return dist.NewHeatSphere(d.Mode(), d.Dt()) },
		Cases: casesOf([]float64{0.1, 1e-12, 0.4, 100}, func(i int, dt float64) (*dist.HeatSphere, error) {
			return dist.NewHeatSphere(meansAndMajors[i][0], dt)
		}),
	})
}

func TestHeatSO3(t *testing.T) {
	disttest.Densities(t, disttest.Rotations, "heat_so3", func(e isotropicEntry[[4]float64]) (*dist.HeatSO3, float64) {
		return disttest.Must(dist.NewHeatSO3(geom.QuatOf(e.Mean), e.Dt)), 1 / e.Dt
	})
	disttest.Run(t, disttest.Model[geom.Quat, *dist.HeatSO3]{
		Space: disttest.Rotations, Antipodal: true, Fit: dist.FitHeatSO3,
		Rebuild: func(d *dist.HeatSO3) (*dist.HeatSO3, error) { return dist.NewHeatSO3(d.Mode(), d.Dt()) },
		Cases: casesOf([]float64{0.05, 1e-12, 0.99, 1, 100}, func(i int, dt float64) (*dist.HeatSO3, error) {
			return dist.NewHeatSO3(geom.AxisAngle(meansAndMajors[i][0], meanAngles[(i+2)%4]), dt)
		}),
	})
}
