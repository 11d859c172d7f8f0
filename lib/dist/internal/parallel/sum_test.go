package parallel

import (
	"math"
	"runtime"
	"testing"
)

func TestSumVisitsEveryIndexOnce(t *testing.T) {
	for _, n := range []int{0, 1, blockSize, blockSize + 1, 50*blockSize - 1} {
		got := Sum(n, func(lo, hi int) (sum int) {
			for i := lo; i < hi; i++ {
				sum += i + 1
			}
			return sum
		}, func(a, b int) int { return a + b })
		if want := n * (n + 1) / 2; got != want {
			t.Errorf("n = %d: got %d, want %d", n, got, want)
		}
	}
}

func TestSumHasTheSameBitsOnAnyNumberOfCores(t *testing.T) {
	sum := func(cores int) float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return Sum(100_000, func(lo, hi int) (sum float64) {
			for i := lo; i < hi; i++ {
				sum += math.Tan(float64(i))
			}
			return sum
		}, func(a, b float64) float64 { return a + b })
	}
	for _, cores := range []int{2, 3, 16} {
		if got, want := sum(cores), sum(1); got != want {
			t.Errorf("%d cores give %v, one gives %v", cores, got, want)
		}
	}
}
