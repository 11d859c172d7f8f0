package pivot

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/orienteer-ros/orienteer/lib/geom"
)

// DefaultMaxRMS is the largest residual, in metres, that counts as a point
// held in place. A person guiding an arm holds a spout to about 7 mm.
const DefaultMaxRMS = 0.02

// significance is the level at which a freer offset counts as fitting better.
const significance = 0.05

// Verdict says whether poses have a pivot.
type Verdict string

// The verdicts.
const (
	// Found means that one point stays in place.
	Found Verdict = "found"
	// Unobservable means that the hand turns too little to tell.
	Unobservable Verdict = "unobservable"
	// Absent means that the best point moves further than allowed.
	Absent Verdict = "absent"
)

// Options configures [Find]. The zero value suits keyframes in metres.
type Options struct {
	// Kind fixes the kind of offset. When it is empty, Find takes the best hand
	// axis unless the full offset fits significantly better, by an F test at 5%.
	Kind Kind
	// Weights are relative; nil makes them equal.
	Weights []float64
	// MaxRMS replaces [DefaultMaxRMS] where it is not zero.
	MaxRMS float64
	// Independent is how many independent poses the data are worth, for samples
	// of a continuous motion. Zero counts every pose.
	Independent float64
}

// Finding is what the poses say about a pivot.
type Finding struct {
	Verdict Verdict
	// Pivot is nil unless the verdict is Found, with one exception: a kind that
	// was asked for is returned even where the verdict is Absent.
	Pivot *Pivot
	// Reason explains the verdict and the choice of kind, for people.
	Reason string
	// Fallback is the hand's mean position, for targets that have no pivot.
	Fallback geom.Vec3
	// Outliers are the indices of the poses that disagree with the rest about
	// where the pivot is. They are named, not dropped: every pose is in the fit.
	Outliers []int
}

// Find fits a pivot to the hand's positions, in metres, and unit orientations,
// and judges it. Poses without a pivot are a [Finding], not an error.
func Find(positions []geom.Vec3, orientations []geom.Quat, options Options) (Finding, error) {
	data := poses{positions, orientations, options.Weights}
	if err := data.check(); err != nil {
		return Finding{}, err
	}
	m := momentsOf(data)
	if options.Independent > 0 {
		m.count = min(m.count, options.Independent)
	}
	limit := cmp.Or(options.MaxRMS, DefaultMaxRMS)

	var finding Finding
	if options.Kind == "" {
		finding = m.choose(limit)
	} else {
		p, err := m.fit(options.Kind)
		switch {
		case errors.Is(err, ErrUnobservable):
			finding = Finding{Verdict: Unobservable, Reason: err.Error()}
		case err != nil:
			return Finding{}, err
		case p.RMS > limit:
			finding = Finding{Verdict: Absent, Pivot: p, Reason: fmt.Sprintf(
				"%s was asked for, but it does not stay in place: it moves by %s RMS, and a pivot may move by %s", p.Kind.describe(), mm(p.RMS), mm(limit))}
		default:
			finding = Finding{Verdict: Found, Pivot: p, Reason: p.Kind.describe() + " was asked for"}
		}
	}
	if finding.Pivot != nil {
		data.measure(finding.Pivot)
	}
	finding.Fallback = m.position
	finding.Outliers = data.outliers()
	return finding, nil
}

// choose picks the simplest offset that the poses support.
func (m *moments) choose(limit float64) Finding {
	observable := m.observable()
	full := m.solve(observable)
	switch {
	case len(observable) < 3:
		return Finding{Verdict: Unobservable, Reason: m.unobservable().Error()}
	case full.RMS > limit:
		return Finding{Verdict: Absent, Reason: fmt.Sprintf(
			"no point stays in place: the best one moves by %s RMS, and a pivot may move by %s", mm(full.RMS), mm(limit))}
	case full.OffsetStderr.Norm() > limit && !m.better(full, m.solve(nil), 3):
		return Finding{Verdict: Unobservable, Reason: fmt.Sprintf(
			"%v: the hand turns so little for how far it moves that the offset is uncertain by %s. Demonstrate more poses, tilted further", ErrUnobservable, mm(full.OffsetStderr.Norm()))}
	}
	full.Kind = Full

	var axis *Pivot
	for _, kind := range []Kind{AlongX, AlongY, AlongZ} {
		if p, err := m.fit(kind); err == nil && (axis == nil || p.RMS < axis.RMS) {
			axis = p
		}
	}
	switch {
	case axis == nil:
		return Finding{Verdict: Found, Pivot: full, Reason: Full.describe() + " is the only one that the poses reveal"}
	case axis.RMS > limit || m.better(full, axis, 2):
		return Finding{Verdict: Found, Pivot: full, Reason: fmt.Sprintf(
			"%s leaves %s RMS, clearly less than the %s of %s", Full.describe(), mm(full.RMS), mm(axis.RMS), axis.Kind.describe())}
	}
	return Finding{Verdict: Found, Pivot: axis, Reason: fmt.Sprintf(
		"%s leaves %s RMS, and %s is no better than chance would make it (%s)", axis.Kind.describe(), mm(axis.RMS), Full.describe(), mm(full.RMS))}
}

// better reports whether the full offset fits significantly better than one
// with the given number of components held at zero.
func (m *moments) better(full, simpler *Pivot, held float64) bool {
	gain := simpler.RMS*simpler.RMS - full.RMS*full.RMS
	if gain <= 1e-12*m.spread {
		return false // rounding, on exact data
	}
	test := distuv.F{D1: held, D2: m.freedom(3)}
	return gain/held > test.Quantile(1-significance)*full.RMS*full.RMS/test.D2
}

func (k Kind) describe() string {
	switch k {
	case Full:
		return "the full 3-D offset"
	case Hinge:
		return "the offset to the axis of rotation"
	default:
		return fmt.Sprintf("the offset along the hand's %s axis", string(k))
	}
}

func mm(metres float64) string { return fmt.Sprintf("%.1f mm", 1000*metres) }
