package dist

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/kent"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/newton"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// Kent is the Kent, or five-parameter Fisher-Bingham, distribution of a
// direction (Kent 1982). Per unit area its density is
//
//	exp(κ γ₁ᵀx + β((γ₂ᵀx)² − (γ₃ᵀx)²)) / c(κ, β),  0 ≤ β ≤ κ/2,
//
// where γ₁ is the mean, γ₂ the major axis and γ₃ the minor axis of its oval
// contours. At high concentration the variances along those axes are about
// 1/(κ − 2β) and 1/(κ + 2β). At β = 0 it is the [VonMisesFisher] distribution.
type Kent struct {
	ellipseAxes
	kappa, beta float64
	shape       kent.Shape
	logPeak     float64
}

// NewKent returns the distribution with the mean γ₁, the major axis γ₂
// perpendicular to it, the concentration κ ≥ 0 and the ovalness β in [0, κ/2].
func NewKent(mean, major geom.Vec3, kappa, beta float64) (*Kent, error) {
	axes, err := newEllipseAxes(mean, major)
	if err != nil {
		return nil, err
	}
	if err := checkRange("kappa", kappa, 0, maxKappa); err != nil {
		return nil, err
	}
	if err := checkRange("beta", beta, 0, kappa/2); err != nil {
		return nil, err
	}
	shape := kent.ShapeOf(kappa, beta)
	return &Kent{axes, kappa, beta, shape, -shape.Moments().LogMass}, nil
}

// FitKent returns the maximum-likelihood fit to three or more directions. All
// five parameters are found by Newton's method, from the moment estimates.
//
// Where the points lie along a narrower band than the model can follow, the fit
// has β = κ/2 and is wider across the band than they are. [ESAG] has no such
// limit.
func FitKent(points []geom.Vec3, weights []float64) (*Kent, error) {
	c, r, err := newSpreadCloud(points, weights, 3)
	if err != nil {
		return nil, err
	}
	var starts []kentFit
	for _, f := range ellipseStarts(c, r) {
		// The paper's asymptotic κ and β, rearranged so that nothing cancels.
		m := f.moments(c)
		starts = append(starts, kentFit{c, f, kent.Shape{A: 1 / (m.xx + m.ss/2), B: 1 / (m.yy + m.ss/2)}})
	}
	if starts[0].shape.B > 1/(minSpread*minSpread) {
		return nil, &DegenerateError{Reason: Coplanar, Axis: starts[0].axes.minor}
	}
	best, ok := newton.Maximize(starts, kentFit.expand, kentFit.move, nil)
	if !ok {
		return nil, fmt.Errorf("%w: try the von Mises-Fisher distribution in place of Kent's", ErrNoConvergence)
	}
	return NewKent(best.axes.mean, best.axes.major, best.shape.Kappa(), best.shape.Beta())
}

// kentFit is a point on the way to the maximum of the likelihood.
type kentFit struct {
	points *cloud
	axes   ellipseAxes
	shape  kent.Shape
}

func (f kentFit) expand() newton.Local {
	l := f.points.expand(func(l *newton.Local, weight float64, p []float64) {
		x, y, s := f.axes.local(directionOf(p))
		f.shape.AddPoint(l, weight, x, y, s)
	})
	f.shape.AddNormalizer(&l)
	if f.shape.A == 0 && l.Gradient[3] <= 0 {
		l.Hessian[3][3] = 0 // the bound β ≤ κ/2 holds A fixed
	}
	return l
}

func (f kentFit) move(step newton.Vector) kentFit {
	// A step across the bound A ≥ 0 ends on it. From very near the bound that
	// would gain nothing measurable, so the step slides along it instead.
	a, part := f.shape.A+step[3], 1.0
	if a < 0 && f.shape.A > -1e-6*step[3] {
		part = -f.shape.A / step[3]
	}
	a, b := max(0, a), max(0, f.shape.B+part*step[4])
	f.shape = kent.Shape{A: min(a, b), B: max(a, b)}
	// Given the mean, the best major axis is known exactly.
	f.axes = f.axes.tilted(part*step[0], part*step[1])
	f.axes = f.axes.aligned(f.points)
	return f
}

// Kappa returns the concentration κ.
func (d *Kent) Kappa() float64 { return d.kappa }

// Beta returns the ovalness β.
func (d *Kent) Beta() float64 { return d.beta }

// Mode returns the mean direction γ₁.
func (d *Kent) Mode() geom.Vec3 { return d.mean }

// LogProb returns the log-density per unit area.
func (d *Kent) LogProb(x geom.Vec3) float64 { return d.logPeak - d.shape.Energy(d.local(x)) }

// LogProbHaar returns the log-density relative to the uniform distribution.
func (d *Kent) LogProbHaar(x geom.Vec3) float64 { return d.LogProb(x) + logAreaS2 }

// Prob returns the density per unit area.
func (d *Kent) Prob(x geom.Vec3) float64 { return math.Exp(d.LogProb(x)) }

// Rand draws a direction, by rejection in an equal-area projection. It is
// efficient for every κ and β.
func (d *Kent) Rand(rng *rand.Rand) geom.Vec3 { return d.world(d.shape.Rand(rng)) }
