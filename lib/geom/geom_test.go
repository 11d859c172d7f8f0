package geom_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/num/quat"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

var xAxis, yAxis, zAxis = geom.Vec3{X: 1}, geom.Vec3{Y: 1}, geom.Vec3{Z: 1}

func randomVec(r *rand.Rand) geom.Vec3 {
	return geom.Vec3{X: r.NormFloat64(), Y: r.NormFloat64(), Z: r.NormFloat64()}
}

func randomQuat(r *rand.Rand) geom.Quat {
	return geom.Quat{X: r.NormFloat64(), Y: r.NormFloat64(), Z: r.NormFloat64(), W: r.NormFloat64()}.Unit()
}

func near(t *testing.T, what string, got, want geom.Vec3, tolerance float64) {
	t.Helper()
	if !(got.Sub(want).Norm() <= tolerance) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func TestKnownRotations(t *testing.T) {
	near(t, "quarter turn about z", geom.AxisAngle(zAxis, math.Pi/2).Apply(xAxis), yAxis, 1e-15)
	// Roll takes y to z, which the later yaw about the fixed z leaves alone.
	near(t, "roll, then yaw", geom.RollPitchYaw(math.Pi/2, 0, math.Pi/2).Apply(yAxis), zAxis, 1e-15)
	near(t, "pitch", geom.RollPitchYaw(0, math.Pi/2, 0).Apply(zAxis), xAxis, 1e-15)
	from := geom.IdentityPose()
	to := geom.Pose{Position: geom.Vec3{X: 4}, Orientation: geom.AxisAngle(zAxis, 2).Neg()}
	quarter := from.Interpolate(to, 0.25)
	near(t, "interpolated position", quarter.Position, xAxis, 1e-15)
	near(t, "interpolated rotation", quarter.Orientation.Log(), geom.Vec3{Z: 0.5}, 1e-15)
}

func TestProductMatchesGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	number := func(q geom.Quat) quat.Number { return quat.Number{Real: q.W, Imag: q.X, Jmag: q.Y, Kmag: q.Z} }
	for range 100 {
		a, b := randomQuat(r), randomQuat(r)
		if off := quat.Abs(quat.Sub(number(a.Mul(b)), quat.Mul(number(a), number(b)))); off > 1e-15 {
			t.Fatalf("%v · %v is %g off", a, b, off)
		}
	}
}

func TestGroupLaws(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		a := geom.Pose{Position: randomVec(r), Orientation: randomQuat(r)}
		b := geom.Pose{Position: randomVec(r), Orientation: randomQuat(r)}
		v, q := randomVec(r), a.Orientation
		near(t, "chained poses", a.Mul(b).Apply(v), a.Apply(b.Apply(v)), 1e-14)
		near(t, "inverse pose", a.Inverse().Apply(a.Apply(v)), v, 1e-14)
		near(t, "matrix product", q.Matrix().Mul(b.Orientation.Matrix()).Apply(v), q.Mul(b.Orientation).Apply(v), 1e-14)
		near(t, "exp of log", geom.Exp(q.Log()).Apply(v), q.Apply(v), 1e-14)
		near(t, "matrix and back", q.Matrix().Quat().Apply(v), q.Apply(v), 1e-14)
	}
}

func TestTinyAnglesAndHalfTurnsKeepTheirPrecision(t *testing.T) {
	axis := geom.Vec3{X: 2, Y: -3, Z: 6}.Unit()
	for _, angle := range []float64{0, 1e-100, 1e-12, 1e-8, 1e-7, 1, math.Pi - 1e-9} {
		v := axis.Scale(angle)
		near(t, "log of exp", geom.Exp(v).Log(), v, 1e-15*angle)
		if got := geom.Identity().AngleTo(geom.Exp(v).Neg()); math.Abs(got-angle) > 1e-15*angle {
			t.Errorf("AngleTo = %g, want %g", got, angle)
		}
		if got := xAxis.AngleTo(geom.AxisAngle(zAxis, angle).Apply(xAxis)); math.Abs(got-angle) > 1e-15*angle {
			t.Errorf("angle between vectors = %g, want %g", got, angle)
		}
	}
	half := geom.Quat{Y: -1}
	near(t, "half turn", half.Log(), geom.Vec3{Y: math.Pi}, 0)
	near(t, "negated half turn", half.Neg().Log(), geom.Vec3{Y: math.Pi}, 0)
}

func TestBasisIsRightHanded(t *testing.T) {
	for _, v := range []geom.Vec3{xAxis, yAxis, zAxis, zAxis.Neg(), geom.Vec3{X: 1, Y: 1, Z: -1}.Unit()} {
		a, b := v.Basis()
		if m := geom.Columns(a, b, v); !(m.OrthogonalityError() < 1e-15 && m.Det() > 0) {
			t.Errorf("basis of %v is %v", v, m)
		}
	}
}

func TestNearestRotationMatchesSVD(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 100 {
		m := randomQuat(r).Matrix()
		dense := mat.NewDense(3, 3, nil)
		for i := range 3 {
			m[i] = m.Row(i).Add(randomVec(r).Scale(0.01)).Array()
			dense.SetRow(i, m[i][:])
		}
		var svd mat.SVD
		var u, v, want mat.Dense
		svd.Factorize(dense, mat.SVDFull)
		svd.UTo(&u)
		svd.VTo(&v)
		want.Mul(&u, v.T())
		for i := range 3 {
			near(t, "row", m.Quat().Matrix().Row(i), geom.Vec3Of([3]float64(want.RawRowView(i))), 1e-14)
		}
	}
}

func TestMeasuredRotations(t *testing.T) {
	rounded, err := geom.MeasuredQuat(geom.Quat{Z: 0.71, W: 0.71})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "rounded quarter turn", rounded.Apply(xAxis), yAxis, 1e-15)
	if again, _ := geom.MeasuredQuat(rounded); again != rounded {
		t.Errorf("a unit quaternion changed from %v to %v", rounded, again)
	}
	for cause, q := range map[string]geom.Quat{"zero": {}, "NaN": {W: math.NaN()}, "length 13.19": {X: 5, Y: 6, Z: 7, W: 8}} {
		if _, err := geom.MeasuredQuat(q); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v: got %v, want an error with %q", q, err, cause)
		}
	}
	for cause, m := range map[string]geom.Mat3{
		"zero":        {},
		"infinity":    {{math.Inf(1)}},
		"reflection":  geom.Columns(xAxis, yAxis, zAxis.Neg()),
		"orthonormal": geom.Columns(xAxis, yAxis, zAxis.Scale(2)),
	} {
		if _, err := geom.MeasuredMatrix(m); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v: got %v, want an error with %q", m, err, cause)
		}
	}
}
