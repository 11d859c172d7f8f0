package task

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/pivot"
)

// summaryOutliers is how many outliers a summary lists.
const summaryOutliers = 10

// page is text in two columns: a heading, and lines beside it.
type page struct{ strings.Builder }

func (p *page) section(heading string, lines ...string) {
	for _, line := range lines {
		fmt.Fprintf(p, "%-10s%s\n", heading, strings.TrimRight(line, " "))
		heading = ""
	}
}

// next ends a summary with its advice, or says that there is none.
func (p *page) next(advice []string) {
	if advice == nil {
		advice = []string{"Nothing more is needed."}
	}
	p.section("Next", advice...)
}

// aligned lines up the tab-separated cells of the rows.
func aligned(rows []string) []string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, strings.Join(rows, "\n"))
	_ = table.Flush() // a Builder cannot fail
	return strings.Split(text.String(), "\n")
}

// Summary words the result for people, in degrees and millimetres.
func (r *Result) Summary() string {
	var p page
	p.section("Poses", append([]string{r.Model.describeData()}, r.Sampling.lines(r.Model.Count)...)...)
	p.section("Freedom", r.Model.Freedom.lines()...)
	p.section("Pivot", r.pivotLines()...)
	p.section("Model", r.Model.Name+": "+r.Reason)
	p.section("Ranking", r.rankingLines()...)
	if r.Goodness != nil {
		p.section("Fit test", r.Goodness.line())
	}
	if r.Components == nil {
		p.section("Mean", r.meanLine())
		if remark := r.MeanRemark(); remark != "" {
			p.section("", remark)
		}
		p.section("Spread", r.spreadLine())
	}
	for i, c := range r.Components {
		p.section(fmt.Sprintf("Way %d", i+1), fmt.Sprintf("%.0f%% of the targets", 100*c.Weight), "mean "+c.meanLine(), "spread "+c.spreadLine())
	}
	p.section("Outliers", r.outlierLines()...)
	p.next(r.Advice())
	return p.String()
}

// Progress says in one line how many poses there are, how well the pivot and
// the mean are known, why the mean is loose, and whether the newest pose is an outlier.
func (r *Result) Progress() string {
	parts := []string{fmt.Sprintf("%d poses", r.Model.Count), "model " + r.Model.Name, fmt.Sprintf("no pivot (%s)", r.PivotVerdict), r.meanProgress()}
	if p := r.Model.Pivot; p != nil {
		parts[2] = fmt.Sprintf("pivot known to %s (residual %s RMS)", millimetres(p.OffsetStderr.Norm()), millimetres(p.RMS))
	}
	newest := "the newest pose is not an outlier"
	if last := len(r.Outliers) - 1; last >= 0 && r.Outliers[last].Index == r.Model.Count-1 {
		newest = "the newest pose is an outlier: " + r.Outliers[last].how()
	}
	if parts = append(parts, newest); r.harm != "" {
		parts = append(parts, r.harm)
	}
	if r.Gap > 0 {
		parts = append(parts, r.gapText())
	}
	return strings.Join(parts, "; ")
}

func (m *Model) describeData() string {
	set := m.Demonstrations
	text := strconv.Itoa(m.Count)
	if sources := len(set.Demonstrations); sources > 1 && m.Count == set.Len() {
		text += fmt.Sprintf(" in %d demonstrations", sources)
	} else if source := set.Demonstrations[0].Source; sources == 1 && source != "" {
		text += " from " + printable(source)
	}
	if set.EEFrame != "" {
		text += ", of " + printable(set.EEFrame)
	}
	if set.BaseFrame != "" {
		text += ", in " + printable(set.BaseFrame)
	}
	if set.Len() < m.Count {
		text += fmt.Sprintf("; the model keeps %d, within %s of all", set.Len(), degrees(m.CoverAngle))
	}
	return text
}

func (s Sampling) lines(count int) []string {
	var lines []string
	if s.Poses < count {
		lines = append(lines, fmt.Sprintf("ranking, spread and intervals use %d of them, spread evenly", s.Poses))
	}
	if s.Unit != ByPose {
		lines = append(lines, fmt.Sprintf("a continuous motion, worth about %.0f independent poses: folded and resampled as %d %ss", math.Ceil(s.Effective), s.Units, s.Unit))
	}
	return lines
}

func (f Freedom) lines() []string {
	switch f.DOF {
	case 1:
		return []string{
			fmt.Sprintf("the angle about one axis: %s in the hand, %s in the base frame", direction(f.Axis), direction(f.direction(f.Reference))),
			"targets are the mean orientation, turned about that axis",
		}
	case 2:
		return []string{
			fmt.Sprintf("where %s points: on average along %s", axisName(f.Axis, geom.Vec3{}), direction(f.direction(f.Reference))),
			"targets keep the most typical demonstrated roll about that axis",
		}
	}
	return nil
}

func (r *Result) pivotLines() []string {
	p := r.Model.Pivot
	switch {
	case p != nil:
		return describePivot(p, r.PivotReason)
	case r.Model.Fallback != nil:
		fallback := "targets fall back to the hand's mean position, " + place(*r.Model.Fallback)
		if slices.ContainsFunc(r.Outliers, func(o Outlier) bool { return o.Distance > 0 }) {
			fallback += ", which leaves out the poses that are out of place"
		}
		return []string{"none: " + r.PivotReason, fallback}
	}
	return []string{"none: " + r.PivotReason, "targets have no position"}
}

func describePivot(p *pivot.Pivot, reason string) []string {
	return []string{
		fmt.Sprintf("at %s ± %s from the hand", place(p.Offset), place(p.OffsetStderr)),
		fmt.Sprintf("at %s in the base frame; residual %s RMS, %s at most", place(p.Point), millimetres(p.RMS), millimetres(p.MaxResidual)),
		reason,
	}
}

func (r *Result) rankingLines() []string {
	rows := mapped(r.Candidates, func(c Candidate) string {
		switch {
		case c.Model == nil:
			return fmt.Sprintf("%s\tfailed: %s", c.Name, c.Problem)
		case c.Score == nil:
			return fmt.Sprintf("%s\tnot ranked: %s", c.Name, c.Problem)
		}
		row := fmt.Sprintf("%s\t%.3f", c.Name, c.Score.LogLikelihood)
		switch behind := c.Score.Behind; {
		case behind.Mean < 1e-6:
			return row + "\tbest"
		case behind.WithinNoise():
			return row + fmt.Sprintf("\t%.3f ± %.3f behind: within noise", behind.Mean, behind.Margin)
		default:
			return row + fmt.Sprintf("\t%.3f ± %.3f behind", behind.Mean, behind.Margin)
		}
	})
	return append([]string{"by cross-validated log-likelihood per pose (0 is uniform)"}, aligned(rows)...)
}

func (g *Goodness) line() string {
	switch {
	case g.Problem != "":
		return "not run: " + g.Problem
	case g.Borderline():
		return fmt.Sprintf("borderline: the poses may contradict the model (p = %.3f, and another --seed may fall on either side of 0.05)", g.P)
	case g.Rejected():
		return fmt.Sprintf("the poses contradict the model (p = %.3f)", g.P)
	}
	return fmt.Sprintf("the poses do not contradict the model (p = %.2f)", g.P)
}

func (s Shape) certainty() string {
	if s.MeanRegion == nil || s.MeanRegion[0].Angle >= math.Pi {
		return "too uncertain for a confidence region"
	}
	return fmt.Sprintf("known to %s (95%%)", degrees(s.MeanRegion[0].Angle))
}

func (s Shape) meanLine() string {
	q := s.Mean
	return fmt.Sprintf("quaternion xyzw %s, %s", tuple(4, q.X, q.Y, q.Z, q.W), s.certainty())
}

func (s Shape) spreadLine() string {
	return strings.Join(mapped(s.Spread, func(e Extent) string { return degrees(e.Angle) + " about " + e.Name }), ", ") + " (RMS)"
}

func (d *Description) outlierLines() []string {
	if d.OutlierCount == 0 {
		return []string{"none"}
	}
	lines := mapped(d.Outliers[:min(len(d.Outliers), summaryOutliers)], func(o Outlier) string { return printable(o.Name) + ": " + o.how() })
	if more := d.OutlierCount - len(lines); more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more; --json names up to %d", more, MaxOutliers))
	}
	return lines
}

func (o Outlier) how() string {
	var ways []string
	if o.Angle > 0 {
		ways = append(ways, "turned "+degrees(o.Angle)+" from the rest")
	}
	if o.Distance > 0 || ways == nil {
		ways = append(ways, millimetres(o.Distance)+" out of place")
	}
	return strings.Join(ways, ", and ")
}

func degrees(angle float64) string {
	switch d := geom.Degrees(angle); {
	case d >= 1e-7 && d < 1e-4: // a robot at rest, which %g would give an exponent
		return fmt.Sprintf("%.*f°", 1-int(math.Floor(math.Log10(d))), d)
	case d < 1:
		return fmt.Sprintf("%.2g°", d)
	default:
		return fmt.Sprintf("%.1f°", d)
	}
}

func millimetres(length float64) string { return fmt.Sprintf("%.1f mm", 1000*length) }
func place(v geom.Vec3) string          { return tuple(1, 1000*v.X, 1000*v.Y, 1000*v.Z) + " mm" }
func direction(v geom.Vec3) string      { return tuple(3, v.X, v.Y, v.Z) }

func tuple(decimals int, xs ...float64) string {
	return "(" + strings.Join(mapped(xs, func(x float64) string {
		if math.Abs(x) < math.Pow10(-decimals)/2 {
			x = 0 // not −0.0
		}
		return strconv.FormatFloat(x, 'f', decimals, 64)
	}), ", ") + ")"
}

// printable quotes a name from a recording if it could steer a terminal.
func printable(name string) string {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return strconv.Quote(name)
	}
	return name
}
