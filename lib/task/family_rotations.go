package task

import (
	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// rotationFamilies start with the Bingham: it is exact on the whole group, and
// its tails are light. The ACG, whose tails are heavy, must earn its place.
var rotationFamilies = []family[geom.Quat]{
	binghamFamily.erased(),
	familyOf[geom.Quat, *dist.MatrixFisher]{
		name: "matrix_fisher",
		fit:  dist.FitMatrixFisher,
		// F would lose a small ψ₂ + ψ₃ beside a large ψ₁ to rounding.
		store: func(d *dist.MatrixFisher) parameters { return binghamFamily.store(d.Bingham()) },
		build: func(r *reader) (*dist.MatrixFisher, error) {
			d, err := binghamFamily.build(r)
			if err != nil {
				return nil, err
			}
			return d.MatrixFisher(), nil
		},
		derive: func(d *dist.MatrixFisher) parameters {
			psi := d.Psi()
			return parameters{"psi": vector(psi[:]), "f": mat3(d.F())}
		},
	}.erased(),
	tangentFamily("tangent_gaussian"),
	acgFamily.erased(),
	mixtureFamily(binghamFamily, dist.FitBinghamMixture),
	// Its tails would put draws in the gaps between the clusters.
	mixtureFamily(acgFamily, dist.FitACGMixture).onlyOnRequest(),
	tangentFamily("tangent_gaussian_frechet", dist.AboutFrechetMean).onlyOnRequest(),
	covarianceFamily("riemannian_gaussian", dist.FitRiemannianGaussian, dist.NewRiemannianGaussian, (*dist.RiemannianGaussian).Sigma),
	covarianceFamily("lie_gaussian", dist.FitLieGaussian, dist.NewLieGaussian, (*dist.LieGaussian).Sigma),
	// Equally wide about every axis, it would turn the hand as no demonstration did.
	roundFamily("heat_so3", "dt", rotations, dist.FitHeatSO3, dist.NewHeatSO3, (*dist.HeatSO3).Dt).onlyOnRequest(),
}

var binghamFamily = familyOf[geom.Quat, *dist.Bingham]{
	name: "bingham",
	fit:  dist.FitBingham,
	store: func(d *dist.Bingham) parameters {
		kappa, axes := d.Kappa(), d.Axes()
		return parameters{"kappa": vector(kappa[:]), "axes": listOf(axes[:], quat)}
	},
	build: func(r *reader) (*dist.Bingham, error) {
		return dist.NewBingham([4]float64(r.vector("kappa", 4)), [4]geom.Quat(r.quats("axes", 4)))
	},
}

var acgFamily = familyOf[geom.Quat, *dist.ACG]{
	name: "acg",
	fit:  dist.FitACG,
	store: func(d *dist.ACG) parameters {
		eigenvalues, axes := d.Eigenvalues(), d.Axes()
		return parameters{"eigenvalues": vector(eigenvalues[:]), "axes": listOf(axes[:], quat)}
	},
	build: func(r *reader) (*dist.ACG, error) {
		return dist.NewACGEigen([4]float64(r.vector("eigenvalues", 4)), [4]geom.Quat(r.quats("axes", 4)))
	},
	derive: func(d *dist.ACG) parameters {
		lambda, eigenvalues := d.Lambda(), d.Eigenvalues()
		return parameters{
			"lambda":            listOf(lambda[:], func(row [4]float64) value { return vector(row[:]) }),
			"eigenvalue_ratios": listOf(eigenvalues[:], func(a float64) value { return number(a / eigenvalues[0]) }),
		}
	},
}

func tangentFamily(name string, options ...dist.TangentOption) family[geom.Quat] {
	return familyOf[geom.Quat, *dist.TangentGaussian]{
		name: name, fit: withOptions(dist.FitTangentGaussian, options...),
		store: func(d *dist.TangentGaussian) parameters {
			variances, axes := d.Variances(), d.Axes()
			return parameters{"mean": quat(d.Mean()), "variances": vector(variances[:]), "axes": listOf(axes[:], quat)}
		},
		build: func(r *reader) (*dist.TangentGaussian, error) {
			return dist.NewTangentGaussian(r.quat("mean"), [3]float64(r.vector("variances", 3)), [3]geom.Quat(r.quats("axes", 3)))
		},
	}.erased()
}

// covarianceFamily is the tangent Gaussian in other coordinates, and so is not
// ranked beside it unless it is asked for.
func covarianceFamily[D dist.Distribution[geom.Quat]](name string, fit tangentFit[geom.Quat, D],
	build func(geom.Quat, geom.Mat3) (D, error), sigma func(D) geom.Mat3,
) family[geom.Quat] {
	return familyOf[geom.Quat, D]{
		name: name, fit: withOptions(fit),
		store: func(d D) parameters { return parameters{"mean": quat(d.Mode()), "sigma": mat3(sigma(d))} },
		build: func(r *reader) (D, error) { return build(r.quat("mean"), r.mat3("sigma")) },
	}.erased().onlyOnRequest()
}

type tangentFit[P, D any] = func([]P, []float64, ...dist.TangentOption) (D, error)

func withOptions[P, D any](fit tangentFit[P, D], options ...dist.TangentOption) func([]P, []float64) (D, error) {
	return func(points []P, weights []float64) (D, error) { return fit(points, weights, options...) }
}
