// Package peaks integrates densities whose mass may lie in peaks of any width. A
// coarse scan misses such a peak, but not the slopes of its logarithm.
package peaks

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

const (
	scanSteps = 16
	// depth is how far below its peak a log-density stops mattering.
	depth = 30
	// finest is the narrowest detail that the rounding of an angle leaves to resolve.
	finest = 1e-12
)

var nodes, weights = func() (nodes, weights [10]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()

// Integrate returns the integral of exp(logF) from lo to hi. logF must be smooth
// inside the interval, with its turning points a sixteenth of it apart or more.
func Integrate(logF func(float64) float64, lo, hi float64) float64 {
	step := (hi - lo) / scanSteps
	at := func(i int) float64 { return lo + step*float64(i) }
	var scan [scanSteps + 1]float64
	for i := range scan {
		// logF may jump at an end, so the scan stays just inside.
		scan[i] = logF(min(max(at(i), lo+1e-9*step), hi-1e-9*step))
	}
	total := 0.0
	for start, end := 0, 0; end < scanSteps; start = end {
		// Each hill runs up from one valley and down to the next.
		for end < scanSteps && scan[end+1] >= scan[end] {
			end++
		}
		top := end
		for end < scanSteps && !(scan[end+1] >= scan[end]) {
			end++
		}
		peak, height, width := climb(logF, at(max(start, top-1)), at(min(end, top+1)))
		total += descend(logF, peak, at(start), height, width, 2*step) + descend(logF, peak, at(end), height, width, 2*step)
	}
	return total
}

// Around is [Integrate] from centre−reach to centre+reach, where logF has detail as
// fine as width beside centre, and coarser in proportion to the distance beyond.
func Around(logF func(float64) float64, centre, width, reach float64) (total float64) {
	for near, far := 0.0, max(width, finest); near < reach; near, far = far, 4*far {
		far = min(far, reach)
		total += Integrate(logF, centre-far, centre-near) + Integrate(logF, centre+near, centre+far)
	}
	return total
}

// climb narrows [lo, hi] by golden sections until logF is nearly level across it,
// and returns a point of it, logF there, and its width.
func climb(logF func(float64) float64, lo, hi float64) (peak, height, width float64) {
	const short = 2 - math.Phi
	peak = lo + short*(hi-lo)
	height = logF(peak)
	left, right := logF(lo+1e-9*(hi-lo)), logF(hi-1e-9*(hi-lo))
	for hi-lo > 1e-14 && max(height, left, right)-min(height, left, right) > 1 {
		x := peak + short*(hi-peak)
		if peak-lo > hi-peak {
			x = peak - short*(peak-lo)
		}
		y := logF(x)
		if y > height {
			x, y, peak, height = peak, height, x, y
		}
		if x < peak {
			lo, left = x, y
		} else {
			hi, right = x, y
		}
	}
	return peak, height, hi - lo
}

// descend integrates from a peak to the end of its hill, on panels that double
// from the peak's width up to the widest.
func descend(logF func(float64) float64, from, to, height, width, widest float64) (sum float64) {
	sign, length := math.Copysign(1, to-from), math.Abs(to-from)
	for done := 0.0; done < length; {
		panel := min(max(width, done), widest, length-done)
		highest := math.Inf(-1)
		for i, node := range nodes {
			y := logF(from + sign*(done+panel*node))
			sum += panel * weights[i] * math.Exp(y)
			highest = max(highest, y)
		}
		if !(highest > height-depth) || panel == length-done {
			break
		}
		done += panel
	}
	return sum
}
