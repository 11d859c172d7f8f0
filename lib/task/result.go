package task

import (
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/pivot"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// Result is a fitted model with all that is known about it. It marshals to the
// JSON of "orienteer fit --json", and [Result.Summary] words it for people.
type Result struct {
	// Model is the one that was asked for or chosen, and Reason says why.
	Model  *Model
	Reason string
	// Candidates are all the models that were tried, best first.
	Candidates []Candidate

	// PivotVerdict says whether the poses have a pivot, and PivotReason why.
	PivotVerdict pivot.Verdict
	PivotReason  string

	Description
	// Components describes each cluster, where the model is a mixture.
	Components []Component
	// Gap is the least angle between separate groups of poses, where one
	// distribution spans them, and otherwise 0.
	Gap float64
	// Goodness is nil until [Result.TestFit] has run.
	Goodness *Goodness

	// harm says what the poses that are out of place do to the targets.
	harm string
	// hiddenGap is a gap among all the poses that those the model keeps do not show.
	hiddenGap float64
	testFit   func() Goodness
}

// The verdicts on a pivot that was not looked for.
const (
	// PivotOff means that the options turned the pivot off.
	PivotOff pivot.Verdict = "off"
	// PivotNoPositions means that the data are orientations alone.
	PivotNoPositions pivot.Verdict = "no_positions"
)

// Candidate is one model that was tried.
type Candidate struct {
	Name string
	// Model is nil where the fit failed.
	Model *Model
	// Poses is how many poses it was fitted to.
	Poses int
	// Score is nil where the model could not be cross-validated.
	Score *Score
	// Problem says why Model or Score is nil.
	Problem string
}

// Score is a model's place in the ranking.
type Score struct {
	// LogLikelihood is per left-out pose, on the uniform measure of mass 1.
	LogLikelihood float64
	// Behind is how far the model is behind the best one.
	Behind stats.Difference
}

// Description is what the poses show, whatever the model.
type Description struct {
	Shape
	Sampling Sampling
	// Outliers are the poses that disagree with the rest, in order: the latest
	// [MaxOutliers] of OutlierCount. They are named, and stay in every fit.
	// Only [Model.Fallback] leaves out those that are out of place.
	Outliers     []Outlier
	OutlierCount int
}

// Shape is the centre and the extent of some orientations.
type Shape struct {
	Mean geom.Quat
	// Spread is the root-mean-square angle about each principal axis, widest first.
	Spread []Extent
	// MeanRegion is the semi-axes of the mean's 95% confidence region, longest
	// first. It is nil where there are too few independent poses to tell.
	MeanRegion []Extent
}

// Component is one cluster of a mixture.
type Component struct {
	// Weight is its share of the targets.
	Weight float64
	Shape
}

// Extent is an angle about an axis.
type Extent struct {
	// Name is such as "hand y" or else "base z" within 15° of that axis, and
	// otherwise says between which axes of the hand it lies, such as "hand x-z".
	Name string
	// Hand and Base are the unit axis in those frames, at the mean orientation.
	Hand, Base geom.Vec3
	Angle      float64
}

// Sampling says what the ranking, the spread and the confidence region rest on.
type Sampling struct {
	// Poses is how many they use: all, or [MaxDiagnosticPoses] spread evenly.
	Poses int
	// Units is how many independent units those form, and Unit what one is.
	Units int
	Unit  Unit
	// Effective is how many independent poses they are worth.
	Effective float64
	// Short marks a motion too short to cut into independent blocks. Intervals
	// are then too narrow.
	Short bool
}

// Unit is what cross-validation and the bootstrap keep together.
type Unit string

// The units: single poses where they are independent, and otherwise whole
// demonstrations or, with fewer than five, blocks of time.
const (
	ByPose          Unit = "pose"
	ByDemonstration Unit = "demonstration"
	ByBlock         Unit = "block"
)

// Outlier is a pose that disagrees with the rest.
type Outlier struct {
	// Index is the pose's place in the set, from 0. Row and Source are where it
	// came from, and Name says that for people.
	Index, Row   int
	Source, Name string
	// Angle is how far it is turned from the mean of the rest, and Distance how
	// far it is from their pivot or, without one, their mean position. Each is
	// zero unless the pose disagrees in that respect.
	Angle, Distance float64
}

// Goodness is the outcome of the goodness-of-fit test.
type Goodness struct {
	// P is the chance that the model's own draws fit it as badly as the poses do.
	P float64
	// Poses is how many independent poses were tested.
	Poses int
	// Problem says why there was no test. P then has no meaning.
	Problem string
}

// Rejected reports whether the test rejects the model at the 5% level, even if
// that is [Goodness.Borderline].
func (g *Goodness) Rejected() bool { return g != nil && g.Problem == "" && g.P <= 0.05 }

// Borderline reports whether P is so near to 5% that another seed may put it on the
// other side: within two to three standard errors of the bootstrap. The words of a
// verdict go by this first.
func (g *Goodness) Borderline() bool {
	return g != nil && g.Problem == "" && g.P > 0.02 && g.P <= 0.1
}

// TestFit tests the model against the poses, and sets Goodness. It refits the
// model some hundred times, which is why [Fit] leaves it out.
func (r *Result) TestFit() { r.Goodness = new(r.testFit()) }
