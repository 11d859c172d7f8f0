package dist

import "math"

// logCircumference is the log of the length of the unit circle.
var logCircumference = math.Log(2 * math.Pi)

// wrapAngle returns the equal angle in (−π, π].
func wrapAngle(x float64) float64 {
	if x > -math.Pi && x <= math.Pi {
		return x
	}
	if x = math.Remainder(x, 2*math.Pi); x == -math.Pi {
		return math.Pi
	}
	return x
}

// angleParameter checks and wraps a constructor's mean angle.
func angleParameter(mean float64) (float64, error) {
	if math.IsNaN(mean) || math.IsInf(mean, 0) {
		return 0, parameterError("mean is %g: it must be finite", mean)
	}
	return wrapAngle(mean), nil
}
