// Package dist holds probability distributions of angles, directions and
// rotations: their densities, weighted fits and exact samplers. It follows
// P. C. López-Custodio, "A cheat sheet for probability distributions of
// orientational data", arXiv 2412.08934, with that paper's misprints corrected.
//
// # Points
//
// An angle is a float64 in radians, a direction a [geom.Vec3], a rotation a
// [geom.Quat], and a point of a sphere of any dimension a []float64. Vectors and
// quaternions have length 1. Densities take that on trust. Fits and constructors
// accept lengths within 0.001 of 1, which they correct, and refuse the rest.
//
// # Models
//
// Every model X is a [Distribution]. NewX builds one from its parameters, and
// FitX(points, weights) estimates one from data. Weights are nil for equal
// weights; otherwise they are finite and not negative, their scale is
// irrelevant, and a point of weight zero is ignored. Large fits use all cores,
// and give the same bits on any number of them.
//
// Models are immutable and safe for concurrent use. Their accessors return the
// parameters from which the constructor rebuilds the same model exactly.
//
// # Measures
//
// LogProb and Prob are relative to the measure that is customary for the model,
// which its comment names. They cannot be compared between models. LogProbHaar
// can: it is relative to the uniform distribution on the model's space.
//
// # Errors
//
// Errors wrap [ErrParameter], [ErrInput] or [ErrNoConvergence], or are a
// [*DegenerateError], which says why valid data determine no model.
package dist
