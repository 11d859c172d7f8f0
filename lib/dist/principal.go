package dist

import (
	"github.com/orienteer-ros/orienteer/lib/dist/internal/parallel"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// outerSum is a weighted sum of xxᵀ/‖x‖².
type outerSum struct {
	xx, xy, xz, xw, yy, yz, yw, zz, zw, ww float64
	invalid                                bool // some x was not of length 1
}

func (a outerSum) add(b outerSum) outerSum {
	return outerSum{
		a.xx + b.xx, a.xy + b.xy, a.xz + b.xz, a.xw + b.xw, a.yy + b.yy,
		a.yz + b.yz, a.yw + b.yw, a.zz + b.zz, a.zw + b.zw, a.ww + b.ww, a.invalid || b.invalid,
	}
}

// diagonalise returns the spectrum of a sum that was taken in the given basis.
func (a outerSum) diagonalise(d int, basis *[4]geom.Quat) spectrum {
	m := [4][4]float64{{a.xx, a.xy, a.xz, a.xw}, {a.xy, a.yy, a.yz, a.yw}, {a.xz, a.yz, a.zz, a.zw}, {a.xw, a.yw, a.zw, a.ww}}
	return diagonalise(d, &m, basis)
}

// sumOuter returns the scatter matrix of the points in an orthonormal basis,
// which is nil for the standard one.
func sumOuter(points []geom.Quat, w weighting, basis *[4]geom.Quat) outerSum {
	return parallel.Sum(len(points), func(lo, hi int) outerSum {
		return sumOuterBlock(points, lo, hi, &w, basis)
	}, outerSum.add)
}

func sumOuterBlock(points []geom.Quat, lo, hi int, w *weighting, basis *[4]geom.Quat) outerSum {
	// Plain variables stay in registers, which the fields of a large struct do not.
	var xx, xy, xz, xw, yy, yz, yw, zz, zw, ww float64
	for i, p := range points[lo:hi] {
		weight := w.at(lo + i)
		if weight == 0 {
			continue
		}
		// Most points are of length 1 to rounding, and are spared the division.
		if squared := p.Dot(p); !(squared > 1-1e-15 && squared < 1+1e-15) {
			if !nearUnit(squared) {
				return outerSum{invalid: true}
			}
			weight /= squared
		}
		if basis != nil {
			p = coordinates(basis, p)
		}
		s := weight * p.X
		xx, xy, xz, xw = xx+s*p.X, xy+s*p.Y, xz+s*p.Z, xw+s*p.W
		s = weight * p.Y
		yy, yz, yw = yy+s*p.Y, yz+s*p.Z, yw+s*p.W
		s = weight * p.Z
		zz, zw = zz+s*p.Z, zw+s*p.W
		ww += weight * p.W * p.W
	}
	return outerSum{xx, xy, xz, xw, yy, yz, yw, zz, zw, ww, false}
}

// principalAxes returns the ascending spectrum of the points' scatter matrix,
// with every eigenvalue to nearly full relative precision.
func principalAxes(d int, points []geom.Quat, w weighting) (spectrum, error) {
	sum := sumOuter(points, w, nil)
	if sum.invalid {
		for i, p := range points {
			if w.at(i) > 0 && !nearUnit(p.Dot(p)) {
				return spectrum{}, pointError(i, p.Dot(p))
			}
		}
	}
	s := sum.diagonalise(d, &standardAxes)
	if s.values[0] < 1e-3 {
		// The entries are only good to 1e-16, which swamps a small eigenvalue. In
		// the basis just found, small spreads have small entries of their own.
		basis := s.axes
		s = sumOuter(points, w, &basis).diagonalise(d, &basis)
	}
	return s, nil
}

// spanningAxes checks the data of a fit, of which need points must have weight,
// and returns their principal axes. The points must span all d dimensions.
func spanningAxes(d int, points []geom.Quat, weights []float64, need int) (spectrum, weighting, error) {
	w, err := newWeighting(len(points), weights, need)
	if err != nil {
		return spectrum{}, w, err
	}
	s, err := principalAxes(d, points, w)
	if err != nil {
		return s, w, err
	}
	return s, w, s.flatness(minSpread * minSpread)
}

// flatness describes an ascending scatter spectrum that has eigenvalues below
// floor, and is nil otherwise.
func (s *spectrum) flatness(floor float64) error {
	worldAxis := func(i int) geom.Vec3 {
		return embed(s.axes[i].Mul(s.axes[3].Inverse()).Vec()).Canonical().Vec()
	}
	switch {
	case s.values[0] >= floor:
		return nil
	case s.values[s.d-2] < floor:
		return &DegenerateError{Reason: Identical}
	case s.d == 3:
		return &DegenerateError{Reason: Coplanar, Axis: s.axes[0].Vec()}
	case s.values[1] < floor:
		return &DegenerateError{Reason: OneAxis, Axis: worldAxis(2)}
	}
	return &DegenerateError{Reason: Coplanar, Axis: worldAxis(0)}
}
