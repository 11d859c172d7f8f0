package stats

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// AxisAngle is an extent of rotation about a unit axis.
type AxisAngle struct {
	Axis  geom.Vec3
	Angle float64
}

// Spread returns the principal axes of the points' offsets from centre, widest
// first, each with the root-mean-square angle about it.
func Spread[P any](space Space[P], centre P, points []P) []AxisAngle {
	return principalAxes(offsets(space, centre, points), space.Dim())
}

// Region is a confidence region for the mean: an ellipsoid of offsets from it.
type Region[P any] struct {
	Mean P
	// SemiAxes are the ellipsoid's, longest first. None is longer than π.
	SemiAxes []AxisAngle

	space Space[P]
}

// MeanRegion returns the region that holds the population's mean with the
// probability level. It is Hotelling's region for the blocks' influence on the
// mean, and so assumes no model. It needs more blocks than dimensions.
func MeanRegion[P any](space Space[P], sample Sample[P], level float64) (*Region[P], error) {
	points, blocks := sample.Points, sample.Blocks
	if err := sample.check(space.Dim() + 1); err != nil {
		return nil, err
	}
	if !(level > 0 && level < 1) {
		return nil, fmt.Errorf("the confidence level is %v, not between 0 and 1", level)
	}
	mean := space.Mean(points)
	effects, ok := space.influence(points, mean)
	if !ok {
		return nil, fmt.Errorf("the %d points balance out, so they have no mean", len(points))
	}
	sums := make([]geom.Vec3, blocks.Len())
	for k := range sums {
		for _, effect := range effects[blocks[k]:blocks[k+1]] {
			sums[k] = sums[k].Add(effect)
		}
	}
	count := float64(len(sums))
	scale := math.Sqrt(hotelling(space.Dim(), len(sums), 1-level)/(count-1)/(1-sample.Leak)) * count / float64(len(points))
	axes := principalAxes(sums, space.Dim())
	for i := range axes {
		axes[i].Angle = min(axes[i].Angle*scale, math.Pi)
	}
	return &Region[P]{Mean: mean, SemiAxes: axes, space: space}, nil
}

// Contains reports whether x lies in the region.
func (r *Region[P]) Contains(x P) bool {
	v := whitening(r.SemiAxes, finestAngle).Apply(r.space.Offset(r.Mean, x))
	return v.Dot(v) <= 1
}

// hotelling returns the value that Hotelling's T², for n samples in dim
// dimensions, exceeds with the probability tail.
func hotelling(dim, n int, tail float64) float64 {
	x := mathext.InvRegIncBeta(float64(n-dim)/2, float64(dim)/2, tail)
	return float64(n-1) * (1 - x) / x
}

// finestAngle is the least extent that whitening resolves, so that an axis
// without any spread does not divide by zero.
const finestAngle = 1e-12

// whitening returns the map that divides by each axis's angle, or by floor.
func whitening(axes []AxisAngle, floor float64) geom.Mat3 {
	var m geom.Mat3
	for i, axis := range axes {
		m[i] = axis.Axis.Scale(1 / max(axis.Angle, floor)).Array()
	}
	return m
}

// principalAxes returns the dim widest axes of the second moments about zero.
func principalAxes(vectors []geom.Vec3, dim int) []AxisAngle {
	var m [9]float64
	for _, v := range vectors {
		m[0], m[1], m[2] = m[0]+v.X*v.X, m[1]+v.X*v.Y, m[2]+v.X*v.Z
		m[4], m[5], m[8] = m[4]+v.Y*v.Y, m[5]+v.Y*v.Z, m[8]+v.Z*v.Z
	}
	values, columns := eigen(mat.NewSymDense(3, m[:]))
	axes := make([]AxisAngle, dim)
	for i := range axes {
		axis := geom.Vec3Of([3]float64(mat.Col(nil, 2-i, columns)))
		// An axis has no sign: take the one that makes its largest part positive.
		if max(axis.X, axis.Y, axis.Z) < -min(axis.X, axis.Y, axis.Z) {
			axis = axis.Neg()
		}
		axes[i] = AxisAngle{axis, math.Sqrt(max(values[2-i], 0) / float64(max(len(vectors), 1)))}
	}
	return axes
}

// eigen returns ascending eigenvalues, and their vectors as columns. Only a
// matrix that is not finite has none; it is taken as zero.
func eigen(m *mat.SymDense) ([]float64, *mat.Dense) {
	var decomposition mat.EigenSym
	if sum := mat.Sum(m); 0*sum != 0 || !decomposition.Factorize(m, true) {
		return eigen(mat.NewSymDense(m.SymmetricDim(), nil))
	}
	var vectors mat.Dense
	decomposition.VectorsTo(&vectors)
	return decomposition.Values(nil), &vectors
}

func average(vectors []geom.Vec3) geom.Vec3 {
	var sum geom.Vec3
	for _, v := range vectors {
		sum = sum.Add(v)
	}
	return sum.Scale(1 / float64(max(len(vectors), 1)))
}
