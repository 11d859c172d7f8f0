package task

import (
	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// directionFamilies leave out the models of axes, whose draws would as often
// point the tool backwards as forwards.
var directionFamilies = []family[geom.Vec3]{
	roundFamily("von_mises_fisher", "kappa", directions, dist.FitVonMisesFisher, dist.NewVonMisesFisher, (*dist.VonMisesFisher).Kappa),
	familyOf[geom.Vec3, *dist.Kent]{
		name: "kent",
		fit:  dist.FitKent,
		store: func(d *dist.Kent) parameters {
			return parameters{"mean": vec3(d.Mean()), "major": vec3(d.Major()), "kappa": number(d.Kappa()), "beta": number(d.Beta())}
		},
		build: func(r *reader) (*dist.Kent, error) {
			return dist.NewKent(r.vec3("mean"), r.vec3("major"), r.number("kappa"), r.number("beta"))
		},
	}.erased(),
	familyOf[geom.Vec3, *dist.ESAG]{
		name: "esag",
		fit:  dist.FitESAG,
		store: func(d *dist.ESAG) parameters {
			return parameters{"mean": vec3(d.Mean()), "major": vec3(d.Major()), "concentration": number(d.Concentration()), "rho": number(d.Rho())}
		},
		build: func(r *reader) (*dist.ESAG, error) {
			return dist.NewESAG(r.vec3("mean"), r.vec3("major"), r.number("concentration"), r.number("rho"))
		},
	}.erased(),
	familyOf[geom.Vec3, *dist.TangentGaussian3]{
		name: "tangent_gaussian_sphere",
		fit:  withOptions(dist.FitTangentGaussian3, dist.NoAntipodes),
		store: func(d *dist.TangentGaussian3) parameters {
			variances, axes := d.Variances(), d.Axes()
			return parameters{"mean": vec3(d.Mean()), "variances": vector(variances[:]), "axes": listOf(axes[:], vec3)}
		},
		build: func(r *reader) (*dist.TangentGaussian3, error) {
			return dist.NewTangentGaussian3(r.vec3("mean"), [2]float64(r.vector("variances", 2)), [2]geom.Vec3(r.vec3s("axes", 2)), dist.NoAntipodes)
		},
	}.erased().onlyOnRequest(),
	roundFamily("heat_sphere", "dt", directions, dist.FitHeatSphere, dist.NewHeatSphere, (*dist.HeatSphere).Dt).onlyOnRequest(),
}

var angleFamilies = []family[float64]{
	roundFamily("von_mises", "kappa", angles, dist.FitVonMises, dist.NewVonMises, (*dist.VonMises).Kappa),
	roundFamily("wrapped_normal", "sigma", angles, dist.FitWrappedNormal, dist.NewWrappedNormal, (*dist.WrappedNormal).Sigma),
	roundFamily("heat_circle", "dt", angles, dist.FitHeatCircle, dist.NewHeatCircle, (*dist.HeatCircle).Dt).onlyOnRequest(),
}

// pointCodec stores and reads one type of point.
type pointCodec[P any] struct {
	store func(P) value
	read  func(*reader, string) P
}

var (
	angles     = pointCodec[float64]{number, (*reader).number}
	directions = pointCodec[geom.Vec3]{vec3, (*reader).vec3}
	rotations  = pointCodec[geom.Quat]{quat, (*reader).quat}
)

// roundFamily is a family with a mean and one width, the same about every axis.
func roundFamily[P any, D dist.Distribution[P]](name, widthKey string, point pointCodec[P],
	fit func([]P, []float64) (D, error), build func(P, float64) (D, error), width func(D) float64,
) family[P] {
	return familyOf[P, D]{
		name: name, fit: fit,
		store: func(d D) parameters { return parameters{"mean": point.store(d.Mode()), widthKey: number(width(d))} },
		build: func(r *reader) (D, error) { return build(point.read(r, "mean"), r.number(widthKey)) },
	}.erased()
}
