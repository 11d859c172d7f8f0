package dist_test

import (
	"math"
	"slices"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// Orthonormal axes that lie along no coordinate axis.
var (
	skewQuats = [4]geom.Quat{
		{X: 0.8, Y: 0.4, Z: 0.4, W: -0.2}, {X: -0.4, Y: 0.8, Z: 0.2, W: 0.4},
		{X: -0.4, Y: -0.2, Z: 0.8, W: -0.4}, {X: 0.2, Y: -0.4, Z: 0.4, W: 0.8},
	}
	skewVectors = [3]geom.Vec3{{X: 3. / 7, Y: 6. / 7, Z: 2. / 7}, {X: -6. / 7, Y: 2. / 7, Z: 3. / 7}, {X: 2. / 7, Y: -3. / 7, Z: 6. / 7}}
)

func skewBingham(k1, k2, k3 float64) *dist.Bingham {
	return disttest.Must(dist.NewBingham([4]float64{k1, k2, k3, 0}, skewQuats))
}

func rebuildBingham(b *dist.Bingham) (*dist.Bingham, error) {
	return dist.NewBingham(b.Kappa(), b.Axes())
}

func quatsOf(rows [][4]float64) (quats []geom.Quat) {
	for _, row := range rows {
		quats = append(quats, geom.QuatOf(row))
	}
	return quats
}

// checkClose fails unless got is within tolerance·max(floor, |want|) of want.
func checkClose(t *testing.T, what string, got, want, tolerance, floor float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(floor, math.Abs(want))) {
		t.Errorf("%s is %.17g, want %.17g", what, got, want)
	}
}

func TestBingham(t *testing.T) {
	disttest.Run(t, disttest.Model[geom.Quat, *dist.Bingham]{
		Space: disttest.Rotations, Antipodal: true, Fit: dist.FitBingham, Rebuild: rebuildBingham,
		Cases: []disttest.Case[*dist.Bingham]{
			{Name: "pouring", Dist: skewBingham(-48.2, -18.6, -3.4)},
			{Name: "uniform", Dist: skewBingham(0, 0, 0)},
			{Name: "broad", Dist: skewBingham(-3, -2, -1)},
			{Name: "round", Dist: skewBingham(-14, -14, -14)},
			{Name: "one free axis", Dist: skewBingham(-1e10, -1e10, 0)},
			{Name: "two free axes", Dist: skewBingham(-1e8, 0, 0)},
			{Name: "robot at rest", Dist: skewBingham(-4e12, -2e12, -1e12)},
			{Name: "graded", Dist: skewBingham(-1e20, -1e10, -10)},
		},
	})
	disttest.Densities(t, disttest.Rotations, "bingham", func(p struct {
		Kappa [4]float64
		Axes  [][4]float64
	}) (*dist.Bingham, float64) {
		return disttest.Must(dist.NewBingham(p.Kappa, [4]geom.Quat(quatsOf(p.Axes)))), -p.Kappa[0]
	})
}

func TestBingham3(t *testing.T) {
	skew := func(k1, k2 float64) *dist.Bingham3 {
		return disttest.Must(dist.NewBingham3([3]float64{k1, k2, 0}, skewVectors))
	}
	disttest.Run(t, disttest.Model[geom.Vec3, *dist.Bingham3]{
		Space: disttest.Sphere, Antipodal: true, Fit: dist.FitBingham3,
		Rebuild: func(b *dist.Bingham3) (*dist.Bingham3, error) { return dist.NewBingham3(b.Kappa(), b.Axes()) },
		Cases: []disttest.Case[*dist.Bingham3]{
			{Name: "ordinary", Dist: skew(-20, -3)}, {Name: "uniform", Dist: skew(0, 0)},
			{Name: "girdle", Dist: skew(-1e10, 0)}, {Name: "tight", Dist: skew(-1e14, -1e12)},
		},
	})
	disttest.Densities(t, disttest.Sphere, "bingham", func(p struct {
		Kappa [3]float64
		Axes  geom.Mat3
	}) (*dist.Bingham3, float64) {
		return disttest.Must(dist.NewBingham3(p.Kappa, [3]geom.Vec3{p.Axes.Row(0), p.Axes.Row(1), p.Axes.Row(2)})), -p.Kappa[0]
	})
}

func TestBinghamNormaliser(t *testing.T) {
	for _, want := range disttest.Load[[]struct {
		Kappa, Grad []float64
		LogF        float64 `json:"log_f"`
	}](t, "bingham_normaliser.json") {
		var logF float64
		var grad []float64
		if len(want.Kappa) == 3 {
			b := disttest.Must(dist.NewBingham3([3]float64(want.Kappa), skewVectors))
			moments := b.Moments()
			logF, grad = b.LogNormaliser(), moments[:]
		} else {
			b := disttest.Must(dist.NewBingham([4]float64(want.Kappa), skewQuats))
			moments := b.Moments()
			logF, grad = b.LogNormaliser(), moments[:]
		}
		checkClose(t, "log F", logF, want.LogF, 1e-13, 1)
		for i := range grad {
			checkClose(t, "a moment", grad[i], want.Grad[i], 1e-13, 0)
		}
	}
}

// The four axes, weighted by the moments, have exactly the model's scatter matrix.
func TestFitBinghamInvertsTheMomentsAtEveryConcentration(t *testing.T) {
	levels := []float64{0, -1e-9, -0.1, -1, -2, -4, -7, -12, -30, -100, -900, -1e4, -1e7, -1e10, -1e16, -1e24}
	axes := []geom.Quat{{X: 1}, {Y: 1}, {Z: 1}, {W: 1}}
	for i, k1 := range levels {
		for j, k2 := range levels[:i+1] {
			for _, k3 := range levels[:j+1] {
				moments := skewBingham(k1, k2, k3).Moments()
				got := disttest.Must(dist.FitBingham(axes, moments[:])).Kappa()
				for n, want := range []float64{k1, k2, k3, 0} {
					checkClose(t, "kappa", got[n], want, 1e-11, 1)
				}
			}
		}
	}
}

func TestNewBinghamSortsAndShifts(t *testing.T) {
	b := disttest.Must(dist.NewBingham([4]float64{5, -1, 2, 4}, skewQuats))
	if b.Kappa() != [4]float64{-6, -3, -1, 0} || b.Axes() != [4]geom.Quat{skewQuats[1], skewQuats[2], skewQuats[3], skewQuats[0]} {
		t.Errorf("got %v along %v", b.Kappa(), b.Axes())
	}
}

func TestLogProbsEqualsLogProb(t *testing.T) {
	b := skewBingham(-350, -100, -30)
	points := disttest.Draw(b, 101, 1)
	for _, d := range []dist.Distribution[geom.Quat]{b, b.MatrixFisher(), disttest.Must(dist.FitACG(points, nil))} {
		var want []float64
		for _, q := range points {
			want = append(want, d.LogProb(q))
		}
		buffer := make([]float64, 0, 200)
		if got := dist.LogProbs(buffer, d, points); !slices.Equal(got, want) || &got[0] != &buffer[:1][0] {
			t.Errorf("%T: the batch differs, or is not in the buffer", d)
		}
		if !slices.Equal(dist.LogProbs(nil, d, points), want) {
			t.Errorf("%T: the batch without a buffer differs", d)
		}
	}
}

func checkAllClose(t *testing.T, what string, got, want []float64, tolerance, floor float64) {
	t.Helper()
	for i := range want {
		checkClose(t, what, got[i], want[i], tolerance, floor)
	}
}

// A million draws show a bias of half a percent, which the suite's cells would not.
func TestBinghamDrawsHaveTheModelsMoments(t *testing.T) {
	const n = 1_000_000
	for _, b := range []*dist.Bingham{
		skewBingham(-48, -18.5, -3.375), skewBingham(-3, -2, -1), skewBingham(-1e10, -1e10, -1e10),
		skewBingham(-14, -14, -14), skewBingham(-9, -8, -0.5), disttest.Must(dist.NewBingham([4]float64{-1e36, -1e36, -1e36, 0}, [4]geom.Quat{{X: 1}, {Y: 1}, {Z: 1}, {W: 1}})),
	} {
		rng := disttest.Seeded(1)
		var sums [4]float64
		for range n {
			q := b.Rand(rng)
			for i, axis := range b.Axes() {
				sums[i] += axis.Dot(q) * axis.Dot(q)
			}
		}
		for i, want := range b.Moments() {
			// A squared normal's standard deviation is √2 times its mean.
			checkClose(t, "a moment", sums[i]/n, want, 4*math.Sqrt(2.0/n), 0)
		}
	}
}
