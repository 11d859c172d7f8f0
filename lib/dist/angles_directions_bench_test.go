package dist_test

import (
	"testing"

	"github.com/orienteer-ros/orienteer/lib/dist"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/disttest"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// timeFit cycles through several sets of n draws, since the number of steps of a
// fit varies with the data.
func timeFit[P, D any](b *testing.B, truth dist.Distribution[P], n int, fit func([]P, []float64) (D, error)) {
	var sets [8][]P
	for i := range sets {
		sets[i] = disttest.Draw(truth, n, uint64(i))
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if _, err := fit(sets[i%len(sets)], nil); err != nil {
			b.Fatal(err)
		}
	}
}

func timeModel[P any, D dist.Distribution[P]](b *testing.B, name string, d D, fit func([]P, []float64) (D, error)) {
	b.Run(name+"/Rand", func(b *testing.B) {
		for rng := disttest.Seeded(1); b.Loop(); {
			d.Rand(rng)
		}
	})
	b.Run(name+"/LogProb", func(b *testing.B) {
		points := disttest.Draw(d, 256, 1)
		for i := 0; b.Loop(); i++ {
			d.LogProb(points[i%256])
		}
	})
	b.Run(name+"/Fit20", func(b *testing.B) { timeFit(b, d, 20, fit) })
	b.Run(name+"/Fit10000", func(b *testing.B) { timeFit(b, d, 10_000, fit) })
}

func BenchmarkFitESAG20(b *testing.B) {
	timeFit(b, disttest.Must(dist.NewESAG(meansAndMajors[0][0], meansAndMajors[0][1], 6, 0.5)), 20, dist.FitESAG)
}

func BenchmarkAnglesAndDirections(b *testing.B) {
	mean, major := meansAndMajors[0][0], meansAndMajors[0][1]
	timeModel(b, "VonMises", disttest.Must(dist.NewVonMises(1, 20)), dist.FitVonMises)
	timeModel(b, "WrappedNormal", disttest.Must(dist.NewWrappedNormal(1, 0.3)), dist.FitWrappedNormal)
	timeModel(b, "VonMisesFisher", disttest.Must(dist.NewVonMisesFisher(mean, 20)), dist.FitVonMisesFisher)
	timeModel(b, "VonMisesFisherN", disttest.Must(dist.NewVonMisesFisherN([]float64{0, 0, 0, 1}, 20)), dist.FitVonMisesFisherN)
	timeModel(b, "Kent", disttest.Must(dist.NewKent(mean, major, 50, 15)), dist.FitKent)
	timeModel(b, "KentOnBound", disttest.Must(dist.NewKent(mean, major, 1e12, 5e11)), dist.FitKent)
	timeModel(b, "ESAG", disttest.Must(dist.NewESAG(mean, major, 6, 0.5)), dist.FitESAG)
	timeModel(b, "WideESAG", disttest.Must(dist.NewESAG(mean, major, 1.5, 0.5)), dist.FitESAG)
	timeModel(b, "HeatSphere", disttest.Must(dist.NewHeatSphere(mean, 0.02)), dist.FitHeatSphere)
	timeModel(b, "HeatSO3", disttest.Must(dist.NewHeatSO3(geom.Identity(), 0.02)), dist.FitHeatSO3)
}
