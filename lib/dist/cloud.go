package dist

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/newton"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/parallel"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// Point is any of the types that the package uses for a point of a sphere.
type Point interface {
	float64 | geom.Vec3 | geom.Quat | []float64
}

// cloud holds the points of a fit that have weight, checked and scaled to length
// 1, as vectors of one dimension. An angle is held as its cosine and sine.
type cloud struct {
	dim     int
	coords  []float64
	weights []float64 // positive, and summing to 1
}

// newCloud checks points and weights, of which need must be positive.
func newCloud[P Point](points []P, weights []float64, need int) (*cloud, error) {
	w, err := newWeighting(len(points), weights, need)
	if err != nil {
		return nil, err
	}
	c := &cloud{weights: make([]float64, 0, w.positive)}
	for i := range points {
		if w.at(i) == 0 {
			continue
		}
		from := len(c.coords)
		c.coords = appendCoordinates(c.coords, &points[i])
		if from == 0 {
			c.dim = len(c.coords)
			c.coords = append(make([]float64, 0, c.dim*w.positive), c.coords...)
		}
		x := c.coords[from:]
		if len(x) < 2 || len(x) != c.dim {
			return nil, inputError("points[%d] has %d coordinates: all points must have the same number, and at least 2", i, len(x))
		}
		squared := floats.Dot(x, x)
		if !nearUnit(squared) {
			if angle, ok := any(points[i]).(float64); ok {
				return nil, inputError("points[%d] is %g: an angle must be finite", i, angle)
			}
			return nil, pointError(i, squared)
		}
		floats.Scale(1/math.Sqrt(squared), x)
		c.weights = append(c.weights, w.at(i))
	}
	return c, nil
}

func appendCoordinates[P Point](dst []float64, point *P) []float64 {
	switch p := any(point).(type) {
	case *float64:
		sin, cos := math.Sincos(*p)
		dst = append(dst, cos, sin)
	case *geom.Vec3:
		dst = append(dst, p.X, p.Y, p.Z)
	case *geom.Quat:
		dst = append(dst, p.X, p.Y, p.Z, p.W)
	case *[]float64:
		dst = append(dst, *p...)
	}
	return dst
}

// angleOf, directionOf and rotationOf undo appendCoordinates.
func angleOf(x []float64) float64       { return math.Atan2(x[1], x[0]) }
func directionOf(x []float64) geom.Vec3 { return geom.Vec3Of([3]float64(x)) }
func rotationOf(x []float64) geom.Quat  { return geom.QuatOf([4]float64(x)) }

func (c *cloud) at(i int) []float64 { return c.coords[i*c.dim : (i+1)*c.dim] }

// sum returns the size totals to which add contributes for each point.
func (c *cloud) sum(size int, add func(totals []float64, weight float64, x []float64)) []float64 {
	return parallel.Sum(len(c.weights), func(lo, hi int) []float64 {
		totals := make([]float64, size)
		for i := lo; i < hi; i++ {
			add(totals, c.weights[i], c.at(i))
		}
		return totals
	}, func(a, b []float64) []float64 { return floats.AddTo(a, a, b) })
}

// expand returns the expansion to which add contributes for each point.
func (c *cloud) expand(add func(l *newton.Local, weight float64, x []float64)) newton.Local {
	return parallel.Sum(len(c.weights), func(lo, hi int) (l newton.Local) {
		for i := lo; i < hi; i++ {
			add(&l, c.weights[i], c.at(i))
		}
		return l
	}, func(a, b newton.Local) newton.Local {
		a.Add(&b)
		return a
	})
}

// resultant is the mean of unit vectors, in polar form.
type resultant struct {
	direction []float64 // the first point, where length is 0
	length    float64
	variance  float64 // 1 − length, to full relative precision
}

func (c *cloud) resultant() resultant {
	// Offsets from one of the points are small where the points are close, and
	// so is the rounding of their sum.
	first := c.at(0)
	mean := c.sum(c.dim, func(totals []float64, weight float64, x []float64) {
		for j := range totals {
			totals[j] += weight * (x[j] - first[j])
		}
	})
	floats.Add(mean, first)
	length := math.Sqrt(floats.Dot(mean, mean))
	if length <= roundingTolerance {
		return resultant{direction: first, variance: 1}
	}
	floats.Scale(1/length, mean)
	variance := c.sum(1, func(totals []float64, weight float64, x []float64) {
		totals[0] += weight * versine(x, mean)
	})[0]
	return resultant{mean, min(length, 1), min(variance, 1)}
}

// newSpreadCloud is newCloud for a fit that needs the points to differ.
func newSpreadCloud[P Point](points []P, weights []float64, need int) (*cloud, resultant, error) {
	c, err := newCloud(points, weights, need)
	if err != nil {
		return nil, resultant{}, err
	}
	r := c.resultant()
	return c, r, checkVariance(r.variance)
}

// checkVariance refuses points whose mean of 1 − cos θ is mere rounding.
func checkVariance(variance float64) error {
	if 2*variance < minSpread*minSpread {
		return &DegenerateError{Reason: Identical}
	}
	return nil
}

// versine returns 1 − xᵀy for unit vectors, without cancellation.
func versine(x, y []float64) (sum float64) {
	for j := range x {
		sum += (x[j] - y[j]) * (x[j] - y[j])
	}
	return sum / 2
}
