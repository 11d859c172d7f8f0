package dist

import (
	"fmt"
	"math"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/newton"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// uniformDt is a time by which every heat kernel is uniform to rounding.
const uniformDt = 40

// checkDt refuses a product of diffusion coefficient and time that is out of range.
func checkDt(dt float64) error { return checkRange("dt", dt, 1/maxKappa, maxKappa) }

// heatSpace is what the fit of a heat kernel needs to know of its space. Tangent
// vectors use the first dim components of a Vec3.
type heatSpace[P any] struct {
	dim    int
	kernel func(theta, dt float64) float64
	// log returns the tangent vector from centre to x, and exp undoes it.
	log func(centre P, x []float64) geom.Vec3
	exp func(centre P, v geom.Vec3) P
	// bend is the curvature of the set of points at the distance θ from a point.
	bend func(theta float64) float64
	// momentDt returns the time at which the mean of 1 − cos θ is variance. It is
	// NaN or infinite where no time gives so much.
	momentDt func(variance float64) float64
}

// heatFit is a point on the way to the maximum of the likelihood.
type heatFit[P any] struct {
	space  *heatSpace[P]
	points *cloud
	centre P
	dt     float64
}

// fit returns the centre and time of greatest likelihood, by Newton's method from
// the moment estimate about centre.
func (s *heatSpace[P]) fit(c *cloud, centre P) (P, float64, error) {
	variance := c.sum(1, func(totals []float64, weight float64, x []float64) {
		sin := math.Sin(s.log(centre, x).Norm() / 2)
		totals[0] += weight * 2 * sin * sin
	})[0]
	if err := checkVariance(variance); err != nil {
		return centre, 0, err
	}
	dt := s.momentDt(variance)
	if !(dt < uniformDt) {
		dt = uniformDt
	}
	starts := []heatFit[P]{{s, c, centre, dt}}
	if dt > 0.3 {
		// Widely spread points can give the likelihood several maxima.
		for i := range 2 * s.dim {
			var v [3]float64
			v[i/2] = 1.5 - 3*float64(i%2)
			starts = append(starts, heatFit[P]{s, c, s.exp(centre, geom.Vec3Of(v)), 1})
		}
	}
	best, ok := newton.Maximize(starts, heatFit[P].expand, heatFit[P].move, nil)
	if !ok {
		return centre, 0, fmt.Errorf("%w: try another model in place of the heat kernel", ErrNoConvergence)
	}
	return best.centre, best.dt, nil
}

// expand takes a tangent vector at the centre and log dt for its parameters.
//
// The kernel is differentiated by central differences. Its logarithm is close to
// a parabola in θ, so they put the maximum within about 1e-9 of the spread.
func (f heatFit[P]) expand() newton.Local {
	const k = 5e-5
	h := 2 * k * math.Sqrt(min(f.dt, 1))
	later, sooner := f.dt*math.Exp(k), f.dt*math.Exp(-k)
	kernel := f.space.kernel
	return f.points.expand(func(l *newton.Local, weight float64, x []float64) {
		v := f.space.log(f.centre, x)
		theta := min(v.Norm(), math.Pi)
		// The kernel is even about 0 and about π.
		far, near := math.Abs(wrapAngle(theta+h)), math.Abs(theta-h)
		mid := kernel(theta, f.dt)
		out, in := kernel(far, f.dt)-mid, kernel(near, f.dt)-mid
		after, before := kernel(theta, later)-mid, kernel(theta, sooner)-mid
		diagonal := (kernel(far, later) - mid) + (kernel(near, sooner) - mid)

		slope, radial := (out-in)/(2*h), (out+in)/(h*h)
		mixed := (diagonal - out - in - after - before) / (2 * h * k)
		lateral := radial
		if theta > h && theta < math.Pi-h {
			lateral = slope * f.space.bend(theta)
		}
		var u [3]float64
		if theta > 0 {
			u = v.Scale(1 / theta).Array()
		}
		l.Value += weight * mid
		l.Gradient[3] += weight * (after - before) / (2 * k)
		l.Hessian[3][3] += weight * (after + before) / (k * k)
		for i := range f.space.dim {
			l.Gradient[i] -= weight * slope * u[i]
			l.Hessian[3][i] -= weight * mixed * u[i]
			l.Hessian[i][i] += weight * lateral
			for j := range i + 1 {
				l.Hessian[i][j] += weight * (radial - lateral) * u[i] * u[j]
			}
		}
	})
}

func (f heatFit[P]) move(step newton.Vector) heatFit[P] {
	f.centre = f.space.exp(f.centre, geom.Vec3Of([3]float64(step[:3])))
	// The likelihood is flat at large times, where one long step would strand it.
	f.dt = min(uniformDt, f.dt*math.Exp(max(-1, min(1, step[3]))))
	return f
}
