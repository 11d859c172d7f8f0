package dist

import "gonum.org/v1/gonum/floats"

// Summary holds the descriptive measures of weighted points of a sphere, in the
// coordinates (cos θ, sin θ) for angles, (x, y, z) for directions and
// (x, y, z, w) for quaternions.
type Summary struct {
	// Mean is the sample mean, which lies inside the sphere.
	Mean []float64
	// MeanDirection is Mean scaled to length 1. It is nil where the points
	// balance out.
	MeanDirection []float64
	// ResultantLength is the length of Mean: 1 for identical points, and 0 for
	// points that balance out.
	ResultantLength float64
	// Variance is the spherical variance, 1 − ResultantLength. Unlike that
	// difference it keeps its precision for the smallest spreads.
	Variance float64
	// Scatter is the mean of xxᵀ, as a list of rows.
	Scatter [][]float64
}

// Describe returns the descriptive measures of the points. It takes quaternions
// as they are: of the measures only Scatter is the same for q and −q.
func Describe[P Point](points []P, weights []float64) (Summary, error) {
	c, err := newCloud(points, weights, 1)
	if err != nil {
		return Summary{}, err
	}
	r := c.resultant()
	s := Summary{Mean: make([]float64, c.dim), ResultantLength: r.length, Variance: r.variance}
	if r.length > 0 {
		s.MeanDirection = r.direction
		floats.ScaleTo(s.Mean, r.length, r.direction)
	}
	scatter := c.scatter()
	for i := range c.dim {
		s.Scatter = append(s.Scatter, scatter[i*c.dim:(i+1)*c.dim:(i+1)*c.dim])
	}
	return s, nil
}

// scatter returns the mean of xxᵀ, row after row.
func (c *cloud) scatter() []float64 {
	return c.sum(c.dim*c.dim, func(totals []float64, weight float64, x []float64) {
		for i := range x {
			for j := range x {
				totals[i*c.dim+j] += weight * (x[i] * x[j])
			}
		}
	})
}
