package motion

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// MinDemonstrations is the fewest that show a spread, with one left over to test it.
const MinDemonstrations = 3

// ErrTooFew is wrapped by the error for fewer than [MinDemonstrations].
var ErrTooFew = errors.New("too few demonstrations")

const (
	// Phases are phaseSpacing metres of way apart, within these counts of steps.
	phaseSpacing, minSteps, maxSteps = 0.005, 100, 400
	// pathSmoothing is in phases.
	pathSmoothing = 1.5
	// minExtent, in metres, is the least that counts as a motion.
	minExtent = 0.005
	// maxDeviation keeps clear of the half turn, where a rotation vector jumps.
	maxDeviation = 150 * math.Pi / 180
	// maxPathPoses bounds the size of a model, and maxTrials the time of a fit.
	maxPathPoses, maxTrials = 6000, 20
)

// Result is a fitted motion, with what leaving demonstrations out has shown.
type Result struct {
	Model *Model
	// Orientation and Position say how the covariances were widened. Position is
	// zero without positions.
	Orientation, Position Widening
	// LeftOut has every demonstration or, of more than 20, as many spread evenly.
	LeftOut []LeftOut
}

// LeftOut is how far one demonstration is from the mean path of the others.
type LeftOut struct {
	// Index is its place in the set, from 0, and Name says that for people.
	Index int
	Name  string
	// Angle and Distance are root mean squares over the phases.
	Angle, Distance float64
}

// Fit learns a motion from the demonstrations of a set, which it neither changes
// nor keeps. They may differ in length and speed, and may pause. The positions
// modelled are those of the point at offset in the hand's frame.
func Fit(set *demo.Set, offset geom.Vec3) (*Result, error) {
	p := Parameters{Offset: offset, OrientationOnly: set.OrientationOnly}
	curves, err := p.measure(set)
	if err != nil {
		return nil, err
	}
	length := 0.0
	for _, c := range curves {
		length += c.length / float64(len(curves))
	}
	steps := int(min(max(length/phaseSpacing, minSteps), maxSteps))
	warps := align(curves, steps/2+1)
	paths := make([][]geom.Pose, len(curves))
	for d, c := range curves {
		path := c.resample(warps[d], steps+1)
		for k := range path {
			path[k] = moved(path[k], offset)
		}
		paths[d] = smoothPath(path, pathSmoothing)
	}
	if err := checkAlike(set, paths); err != nil {
		return nil, err
	}

	s, err := newScatter(paths)
	if err != nil {
		return nil, err
	}
	result, err := leaveOut(set, paths)
	if err != nil {
		return nil, err
	}
	turns, shifts := result.Orientation.apply(s.turns, minTurn), result.Position.apply(s.shifts, minShift)
	times := meanTimes(set, curves, warps, steps+1)
	for k, mean := range s.means {
		p.Phases = append(p.Phases, Phase{times[k], mean, turns[k], shifts[k]})
	}
	p.Timed = times[steps] > 0
	for _, d := range stats.Thin(len(paths), maxPathPoses/(steps+1)) {
		p.Paths = append(p.Paths, paths[d])
	}
	if result.Model, err = New(p); err != nil {
		return nil, err
	}
	return result, nil
}

// measure checks the demonstrations, and returns the hand's curve in each.
func (p Parameters) measure(set *demo.Set) ([]*curve, error) {
	if n := len(set.Demonstrations); n < MinDemonstrations {
		return nil, fmt.Errorf("%w: a motion needs %d, and has %d. Give each as an input of its own, or mark each with the recorder's start and stop",
			ErrTooFew, MinDemonstrations, n)
	}
	for i := range set.Len() {
		if err := p.checkPose(set.At(i).Pose); err != nil {
			return nil, fmt.Errorf("%s: %w", set.Name(i), err)
		}
	}
	curves := make([]*curve, len(set.Demonstrations))
	for d, span := range set.Demonstrations {
		if span.End-span.Start < 2 {
			return nil, fmt.Errorf("%s has fewer than 2 poses, so it is no motion: leave it out", name(set, d))
		}
		curves[d] = newCurve(span.End-span.Start, func(i int) geom.Pose { return set.At(span.Start + i).Pose }, handMetric)
		if curves[d].extent < minExtent {
			return nil, fmt.Errorf("in %s the hand does not move: leave it out, or learn a pose and not a motion", name(set, d))
		}
	}
	return curves, nil
}

func name(set *demo.Set, d int) string {
	if source := set.Demonstrations[d].Source; source != "" {
		return fmt.Sprintf("demonstration %d (%s)", d+1, source)
	}
	return fmt.Sprintf("demonstration %d", d+1)
}

func checkAlike(set *demo.Set, paths [][]geom.Pose) error {
	means := meanPath(paths)
	for k, mean := range means {
		for d, path := range paths {
			if angle := mean.Orientation.AngleTo(path[k].Orientation); angle > maxDeviation {
				return fmt.Errorf("%s is turned %.0f° from the mean at phase %.2f, so it is not the same motion: leave it out, or fit it apart",
					name(set, d), geom.Degrees(angle), fraction(k, len(means)))
			}
		}
		// A mean between opposite camps jumps from one side to the other.
		step := 0.0
		for _, path := range paths {
			step = max(step, path[k].Orientation.AngleTo(path[max(k-1, 0)].Orientation))
		}
		if mean.Orientation.AngleTo(means[max(k-1, 0)].Orientation) > 3*step+0.1 {
			return fmt.Errorf("the demonstrations turn opposite ways at phase %.2f, so they have no mean path: fit each way apart", fraction(k, len(means)))
		}
	}
	return nil
}

// leaveOut predicts each demonstration from the others, and so finds the widenings.
func leaveOut(set *demo.Set, paths [][]geom.Pose) (*Result, error) {
	result := &Result{}
	var turns, shifts []trial
	for _, d := range stats.Thin(len(paths), maxTrials) {
		s, err := newScatter(slices.Concat(paths[:d], paths[d+1:]))
		if err != nil {
			return nil, err
		}
		turn, shift := trial{scatters: s.turns}, trial{scatters: s.shifts}
		for _, e := range deviations(s.means, paths[d]) {
			turn.misses, shift.misses = append(turn.misses, e.turn), append(shift.misses, e.shift)
		}
		turns, shifts = append(turns, turn), append(shifts, shift)
		result.LeftOut = append(result.LeftOut, LeftOut{d, name(set, d), rms(turn.misses), rms(shift.misses)})
	}
	result.Orientation = calibrate(turns, minTurn)
	if !set.OrientationOnly {
		result.Position = calibrate(shifts, minShift)
	}
	return result, nil
}
