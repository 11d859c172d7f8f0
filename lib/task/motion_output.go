package task

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/motion"
	"github.com/orienteer-ros/orienteer/lib/pivot"
)

const (
	// enoughMotions is how many demonstrations make the regions dependable.
	enoughMotions = 8
	// A demonstration is odd if it is so many times as far from the others as the
	// median one is, and further than oddAngle or oddDistance.
	oddFactor, oddAngle, oddDistance = 2.5, 0.02, 0.005
	// Demonstrations are sparse if no more than fewNear of trialPaths keep near them.
	trialPaths, fewNear = 40, 10
)

// Summary words the result for people, in degrees and millimetres.
func (r *MotionResult) Summary() string {
	var p page
	band := r.Model.Motion.Band()
	p.section("Poses", r.Model.describeData())
	p.section("Motion", r.extent(band))
	p.section("Pivot", r.pivotLines()...)
	p.section("Spread", append([]string{"about the mean path (RMS), and how far the 95% region reaches about the widest hand axis"}, r.bandLines(band)...)...)
	p.section("Left out", append([]string{"each demonstration from the mean path of the others (RMS)"}, aligned(mapped(r.LeftOut, func(l motion.LeftOut) string {
		return printable(l.Name) + "\t" + r.apart(l.Angle, l.Distance, "\t")
	}))...)...)
	p.next(r.Advice())
	return p.String()
}

// Progress says in one line how many demonstrations there are, and how well they agree.
func (r *MotionResult) Progress() string {
	newest := r.LeftOut[len(r.LeftOut)-1]
	text := fmt.Sprintf("%s; %s is %s (RMS) from the mean path of the others",
		r.extent(r.Model.Motion.Band()), printable(newest.Name), r.apart(newest.Angle, newest.Distance, " and "))
	if r.Disagrees(newest) {
		text += ": it disagrees with them"
	}
	return text
}

// Advice says what to demonstrate next, in whole sentences. It is empty where
// nothing is needed.
func (r *MotionResult) Advice() (advice []string) {
	for _, l := range r.LeftOut {
		if r.Disagrees(l) {
			advice = append(advice, fmt.Sprintf("Check %s: it disagrees with the rest. It is in the fit: if it is a mistake, leave it out and fit again.", printable(l.Name)))
		}
	}
	if more := enoughMotions - r.Demonstrations; more > 0 {
		advice = append(advice, fmt.Sprintf("Demonstrate the motion about %d more times: paths vary only in the ways that these %d do.", more, r.Demonstrations))
	}
	if r.sparse() {
		advice = append(advice, fmt.Sprintf("The demonstrations lie far apart: most paths stray over %.0f mm from them, which is refused by default. "+
			"Demonstrate closer together or, if the space between them is free, raise --max-distance.", 1000*DefaultMaxDistance))
	}
	return advice
}

// sparse reports whether the default MaxDistance refuses most paths, and perhaps all.
func (r *MotionResult) sparse() bool {
	m, rng, near := r.Model.Motion, newRand(0), 0
	strays := func(p motion.Point) bool { return m.NearestDistance(p.Phase, p.Pose) > DefaultMaxDistance }
	for range trialPaths {
		if !slices.ContainsFunc(m.Rand(rng, 1), strays) {
			near++
		}
	}
	return near <= fewNear
}

// Disagrees reports whether a demonstration is far further from the others than is usual.
func (r *MotionResult) Disagrees(l motion.LeftOut) bool {
	beyond := func(least float64, measure func(motion.LeftOut) float64) bool {
		all := slices.Sorted(slices.Values(mapped(r.LeftOut, measure)))
		return measure(l) > max(least, oddFactor*all[(len(all)-1)/2])
	}
	return beyond(oddAngle, func(l motion.LeftOut) float64 { return l.Angle }) ||
		beyond(oddDistance, func(l motion.LeftOut) float64 { return l.Distance })
}

func (r *MotionResult) extent(band []motion.Section) string {
	turn, way := 0.0, 0.0
	for k := 1; k < len(band); k++ {
		turn += band[k].Pose.Orientation.AngleTo(band[k-1].Pose.Orientation)
		way += band[k].Pose.Position.Sub(band[k-1].Pose.Position).Norm()
	}
	text := fmt.Sprintf("%d demonstrations, aligned in %d phases; the mean path covers %s", r.Demonstrations, len(band), r.apart(turn, way, " and "))
	if duration := band[len(band)-1].Time; duration > 0 {
		return text + fmt.Sprintf(" in %.1f s", duration)
	}
	return text + ", without times"
}

// apart words an angle and, where there are positions, a distance.
func (r *MotionResult) apart(angle, distance float64, separator string) string {
	if r.Model.Demonstrations.OrientationOnly {
		return degrees(angle)
	}
	return degrees(angle) + separator + millimetres(distance)
}

func (r *MotionResult) pivotLines() []string {
	switch p := r.Model.Pivot; {
	case p != nil:
		return append(describePivot(p, r.PivotReason), "the positions below are of this point, and paths move it as the demonstrations do")
	case r.Model.Fallback != nil:
		return []string{"none: " + r.PivotReason, "paths follow the hand's own position, and end near " + place(*r.Model.Fallback)}
	}
	return []string{"none: " + r.PivotReason, "paths have no position"}
}

func (r *MotionResult) bandLines(band []motion.Section) []string {
	var rows []string
	for quarter := range 5 {
		s := band[quarter*(len(band)-1)/4]
		w := s.Orientation.HalfWidth
		rows = append(rows, fmt.Sprintf("phase %.2f\t%s\t±%s", s.Phase, r.apart(s.Orientation.RMS, s.Position.RMS, "\t"), degrees(max(w.X, w.Y, w.Z))))
	}
	return aligned(rows)
}

type motionResultJSON struct {
	N              int           `json:"n"`
	Demonstrations int           `json:"demonstrations"`
	BaseFrame      string        `json:"base_frame"`
	EEFrame        string        `json:"ee_frame"`
	Selected       string        `json:"selected"`
	Pivot          *pivotJSON    `json:"pivot"`
	PivotVerdict   pivot.Verdict `json:"pivot_verdict"`
	PivotReason    string        `json:"pivot_reason"`
	Widening       parameters    `json:"widening"`
	LeftOut        []leftOutJSON `json:"left_out"`
	Phases         []parameters  `json:"phases"`
	Advice         []string      `json:"advice"`
}

type leftOutJSON struct {
	Index     int     `json:"index"`
	Name      string  `json:"name"`
	Degrees   float64 `json:"degrees"`
	Distance  value   `json:"distance,omitzero"`
	Disagrees bool    `json:"disagrees"`
}

// MarshalJSON writes the JSON of "orienteer fit --trajectory --json".
func (r *MotionResult) MarshalJSON() ([]byte, error) {
	m, p := r.Model, r.Model.Motion.Parameters()
	widening := func(w motion.Widening) value {
		return value{table: parameters{"pooling": number(w.Pooling), "rounding": number(w.Rounding), "inflation": number(w.Inflation)}}
	}
	out := motionResultJSON{
		N: m.Count, Demonstrations: r.Demonstrations, BaseFrame: m.Demonstrations.BaseFrame, EEFrame: m.Demonstrations.EEFrame,
		Selected: m.Name, Pivot: m.pivotJSON(), PivotVerdict: r.PivotVerdict, PivotReason: r.PivotReason,
		Widening: parameters{"orientation": widening(r.Orientation)}, Advice: append([]string{}, r.Advice()...),
	}
	if !p.OrientationOnly {
		out.Widening["position"] = widening(r.Position)
	}
	for _, l := range r.LeftOut {
		row := leftOutJSON{Index: l.Index, Name: l.Name, Degrees: geom.Degrees(l.Angle), Disagrees: r.Disagrees(l)}
		if !p.OrientationOnly {
			row.Distance = number(l.Distance)
		}
		out.LeftOut = append(out.LeftOut, row)
	}
	for k, s := range m.Motion.Band() {
		phase := parameters{
			"phase": number(s.Phase), "orientation": quat(s.Pose.Orientation),
			"orientation_covariance": mat3(p.Phases[k].OrientationCovariance), "rms_degrees": number(geom.Degrees(s.Orientation.RMS)),
		}
		if !p.OrientationOnly {
			phase["position"], phase["rms_distance"] = vec3(s.Pose.Position), number(s.Position.RMS)
			phase["position_covariance"] = mat3(p.Phases[k].PositionCovariance)
		}
		if p.Timed {
			phase["t"] = number(s.Time)
		}
		out.Phases = append(out.Phases, phase)
	}
	return json.Marshal(out)
}
