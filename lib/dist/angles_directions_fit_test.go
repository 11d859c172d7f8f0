package dist_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// skewedTurns returns 25 weighted rotation vectors of about the given size. They
// follow none of the models, so that moment estimates miss the maximum.
func skewedTurns(size float64, seed uint64) (turns []geom.Vec3, weights []float64) {
	rng := disttest.Seeded(seed)
	for range 25 {
		turns = append(turns, geom.Vec3{X: rng.ExpFloat64(), Y: 0.6 * rng.NormFloat64(), Z: rng.ExpFloat64()}.Scale(size))
		weights = append(weights, 0.5+rng.Float64())
	}
	return turns, weights
}

// nudge changes one of a model's parameters by a small step.
type nudge struct {
	turn geom.Vec3  // a rotation vector, in units of the spread
	grow [2]float64 // factors
}

// checkMaximum checks that no valid model next to a fit has a higher likelihood.
// It notices a fit that is off by 1e-5 of the spread.
func checkMaximum[P any, D dist.Distribution[P]](t *testing.T, point func(geom.Vec3) P,
	fit func([]P, []float64) (D, error), change func(D, nudge) (D, error),
) {
	t.Helper()
	for seed, size := range []float64{1e-6, 1e-3, 0.1, 0.4, 0.7, 1, 2} {
		turns, weights := skewedTurns(size, uint64(seed))
		var points []P
		for _, v := range turns {
			points = append(points, point(v))
		}
		best := disttest.Must(fit(points, weights))
		top := disttest.Must(dist.MeanLogProbHaar(best, points, weights))
		for i := range 20 {
			var step [5]float64
			step[i%5] = []float64{1e-5, -1e-5, 1e-2, -1e-2}[i/5]
			other, err := change(best, nudge{geom.Vec3Of([3]float64(step[:3])).Scale(size), [2]float64{1 + step[3], 1 + step[4]}})
			if errors.Is(err, dist.ErrParameter) {
				continue
			}
			if gain := disttest.Must(dist.MeanLogProbHaar(other, points, weights)) - top; !(gain < 1e-13+1e-15/size) {
				t.Errorf("size %g: the step %v gains %g over %+v", size, step, gain, best)
			}
		}
	}
}

func TestFitsOfAnglesAndDirectionsAreMaxima(t *testing.T) {
	angle := func(v geom.Vec3) float64 { return 3.14159 + v.X }
	direction := func(v geom.Vec3) geom.Vec3 { return geom.Exp(v).Apply(geom.Vec3{Z: 1}) }
	checkMaximum(t, angle, dist.FitVonMises, func(d *dist.VonMises, n nudge) (*dist.VonMises, error) {
		return dist.NewVonMises(d.Mode()+n.turn.X, d.Kappa()*n.grow[0])
	})
	checkMaximum(t, angle, dist.FitWrappedNormal, func(d *dist.WrappedNormal, n nudge) (*dist.WrappedNormal, error) {
		return dist.NewWrappedNormal(d.Mode()+n.turn.X, d.Sigma()*n.grow[0])
	})
	checkMaximum(t, direction, dist.FitVonMisesFisher, func(d *dist.VonMisesFisher, n nudge) (*dist.VonMisesFisher, error) {
		return dist.NewVonMisesFisher(geom.Exp(n.turn).Apply(d.Mode()), d.Kappa()*n.grow[0])
	})
	checkMaximum(t, direction, dist.FitKent, func(d *dist.Kent, n nudge) (*dist.Kent, error) {
		q := geom.Exp(n.turn)
		return dist.NewKent(q.Apply(d.Mean()), q.Apply(d.Major()), d.Kappa()*n.grow[0], d.Beta()*n.grow[0]*n.grow[1])
	})
	checkMaximum(t, direction, dist.FitESAG, func(d *dist.ESAG, n nudge) (*dist.ESAG, error) {
		q := geom.Exp(n.turn)
		return dist.NewESAG(q.Apply(d.Mean()), q.Apply(d.Major()), d.Concentration()*n.grow[0], d.Rho()*n.grow[1])
	})
	checkMaximum(t, direction, dist.FitHeatSphere, func(d *dist.HeatSphere, n nudge) (*dist.HeatSphere, error) {
		return dist.NewHeatSphere(geom.Exp(n.turn).Apply(d.Mode()), d.Dt()*n.grow[0])
	})
	checkMaximum(t, geom.Exp, dist.FitHeatSO3, func(d *dist.HeatSO3, n nudge) (*dist.HeatSO3, error) {
		return dist.NewHeatSO3(geom.Exp(n.turn).Mul(d.Mode()), d.Dt()*n.grow[0])
	})
}

// Far from wrapping, the fit is the ordinary mean and standard deviation.
func TestWrappedNormalFitAcrossTheCut(t *testing.T) {
	d := disttest.Must(dist.FitWrappedNormal([]float64{math.Pi - 0.2, math.Pi - 0.2, -math.Pi + 0.7}, nil))
	if !(math.Abs(d.Mode()-(0.1-math.Pi)) < 1e-9 && math.Abs(d.Sigma()-math.Sqrt(0.18)) < 1e-9) {
		t.Errorf("got %+v", d)
	}
}

func TestBalancedPointsFitTheUniformDistribution(t *testing.T) {
	angles := []float64{0, math.Pi / 2, math.Pi, -math.Pi / 2}
	octahedron := []geom.Vec3{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {Z: 1}, {Z: -1}}
	p := meansAndMajors[0][0]
	for i, logProb := range []float64{
		disttest.Must(dist.FitVonMises(angles, nil)).LogProbHaar(1),
		disttest.Must(dist.FitWrappedNormal(angles, nil)).LogProbHaar(1),
		disttest.Must(dist.FitVonMisesFisher(octahedron, nil)).LogProbHaar(p),
		disttest.Must(dist.FitKent(octahedron, nil)).LogProbHaar(p),
		disttest.Must(dist.FitHeatSphere(octahedron, nil)).LogProbHaar(p),
		disttest.Must(dist.FitHeatSO3([]geom.Quat{{X: 1}, {Y: 1}, {Z: 1}, {W: 1}}, nil)).LogProbHaar(geom.Exp(p)),
	} {
		if !(math.Abs(logProb) < 1e-6) {
			t.Errorf("model %d has the log-density %g", i, logProb)
		}
	}
}

func TestDirectionsOnOneGreatCircle(t *testing.T) {
	mean, major := meansAndMajors[0][0], meansAndMajors[0][1]
	normal := mean.Cross(major)
	for _, size := range []float64{1e-5, 0.1, 1} {
		var points []geom.Vec3
		for _, angle := range []float64{-1, -0.3, 0.1, 0.5, 0.7} {
			points = append(points, geom.AxisAngle(normal, size*angle).Apply(mean))
		}
		_, err := dist.FitESAG(points, nil)
		if e, ok := errors.AsType[*dist.DegenerateError](err); !ok || e.Reason != dist.Coplanar || e.Axis.Cross(normal).Norm() > 1e-9 {
			t.Errorf("size %g: ESAG gives the error %v", size, err)
		}
		if d := disttest.Must(dist.FitKent(points, nil)); d.Beta() != d.Kappa()/2 || d.Minor().Cross(normal).Norm() > 1e-9 {
			t.Errorf("size %g: got %+v, want β = κ/2 and the circle's normal as the minor axis", size, d)
		}
	}
}

// The likelihood of these points is highest for a model that would send half of
// its draws to the opposite of the cluster.
func TestESAGRefusesASpike(t *testing.T) {
	points := disttest.Draw(disttest.Must(dist.NewVonMisesFisher(geom.Vec3{Z: 1}, 1e12)), 10, 1)
	_, err := dist.FitESAG(append(points, geom.Vec3{X: 0.6, Z: -0.8}), nil)
	if e, ok := errors.AsType[*dist.DegenerateError](err); !ok || e.Reason != dist.Crowded {
		t.Errorf("got the error %v", err)
	}
}

// These points bunch at one end of an arc of 154°. Their likelihood has a second,
// much lower maximum, and the higher one has two broad peaks.
func TestESAGFollowsALopsidedArc(t *testing.T) {
	var points []geom.Vec3
	for i, angle := range []float64{2.42, 2.55, 1.66, 2.38, 2.09, -0.13, 0.53, 2.26} {
		points = append(points, geom.Vec3{X: math.Cos(angle), Y: 0.01 * math.Sin(float64(5*i)), Z: math.Sin(angle)}.Unit())
	}
	d := disttest.Must(dist.FitESAG(points, nil))
	for _, p := range points {
		if p.Dot(d.Mean()) < 0 {
			t.Errorf("%v lies behind the mean of %+v", p, d)
		}
	}
}

func TestBadParametersOfAnglesAndDirections(t *testing.T) {
	x, y, nan := geom.Vec3{X: 1}, geom.Vec3{Y: 1}, math.NaN()
	errs := []error{
		errorOf(dist.NewVonMises(nan, 1)), errorOf(dist.NewWrappedNormal(math.Inf(1), 1)), errorOf(dist.NewHeatCircle(nan, 1)),
		errorOf(dist.NewWrappedNormal(0, 0)), errorOf(dist.NewHeatSphere(x, 0)), errorOf(dist.NewHeatSO3(geom.Quat{}, 1)),
		errorOf(dist.NewVonMisesFisher(x.Scale(2), 1)), errorOf(dist.NewHeatSphere(geom.Vec3{}, 1)),
		errorOf(dist.NewVonMisesFisherN([]float64{1}, 1)), errorOf(dist.NewVonMisesFisherN([]float64{1, 1}, 1)),
		errorOf(dist.NewKent(x, x, 1, 0)), errorOf(dist.NewKent(x, y, 1, 0.51)), errorOf(dist.NewKent(x, geom.Vec3{}, 1, 0)),
		errorOf(dist.NewESAG(x, y, 1, 0)), errorOf(dist.NewESAG(x, y, 1, 1.1)), errorOf(dist.NewESAG(geom.Vec3{X: nan}, y, 1, 1)),
	}
	for _, bad := range []float64{-1, nan, math.Inf(1)} {
		errs = append(errs,
			errorOf(dist.NewVonMises(0, bad)), errorOf(dist.NewWrappedNormal(0, bad)), errorOf(dist.NewVonMisesFisher(x, bad)),
			errorOf(dist.NewVonMisesFisherN([]float64{1, 0}, bad)), errorOf(dist.NewKent(x, y, bad, 0)), errorOf(dist.NewKent(x, y, 1, bad)),
			errorOf(dist.NewESAG(x, y, bad, 1)), errorOf(dist.NewHeatCircle(0, bad)), errorOf(dist.NewHeatSO3(geom.Identity(), bad)))
	}
	for i, err := range errs {
		if !errors.Is(err, dist.ErrParameter) {
			t.Errorf("case %d: got the error %v", i, err)
		}
	}
}

func TestRoundedAxesAreCorrected(t *testing.T) {
	d := disttest.Must(dist.NewKent(geom.Vec3{X: 0.286, Y: -0.429, Z: 0.857}, geom.Vec3{X: 0.429, Y: 0.857, Z: 0.286}, 10, 2))
	if off := geom.Columns(d.Major(), d.Minor(), d.Mean()).OrthogonalityError(); !(off < 1e-15) {
		t.Errorf("the axes are off by %g", off)
	}
}

func TestDescribe(t *testing.T) {
	s := disttest.Must(dist.Describe([]geom.Vec3{{X: 1}, {X: math.NaN()}, {Y: 1.0001}}, []float64{3, 0, 4}))
	got := slices.Concat(s.Mean, s.MeanDirection, []float64{s.ResultantLength, s.Variance}, slices.Concat(s.Scatter...))
	for i, want := range []float64{3. / 7, 4. / 7, 0, 0.6, 0.8, 0, 5. / 7, 2. / 7, 3. / 7, 0, 0, 0, 4. / 7, 0, 0, 0, 0} {
		if !(math.Abs(got[i]-want) < 1e-15) {
			t.Fatalf("value %d of %+v should be %g", i, s, want)
		}
	}
	if s := disttest.Must(dist.Describe([]float64{-1e-9, 1e-9}, nil)); !(math.Abs(s.Variance/5e-19-1) < 1e-12) {
		t.Errorf("the variance of ±1e-9 is %g", s.Variance)
	}
	if s := disttest.Must(dist.Describe([]geom.Quat{{W: 1}, {W: -1}}, nil)); s.MeanDirection != nil || s.Variance != 1 || s.Scatter[3][3] != 1 {
		t.Errorf("opposite points give %+v", s)
	}
	for _, ragged := range [][][]float64{{{1, 0}, {1, 0, 0}}, {{1}}, {nil, {1, 0}}} {
		if _, err := dist.Describe(ragged, nil); !errors.Is(err, dist.ErrInput) {
			t.Errorf("%v gives the error %v", ragged, err)
		}
	}
}
