package task

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

// Verdict says in one sentence which set is the more precise, and how surely.
func (c *Comparison) Verdict() string {
	factor := max(c.Ratio().Value, 1/c.Ratio().Value)
	percent := 100 * (1 - 1/factor)
	switch {
	case c.Ratio().Significant() && factor >= 10:
		return fmt.Sprintf("%s is more precise: the other's spread is %.0f times as large, and the difference is significant.", c.MorePrecise(), factor)
	case c.Ratio().Significant():
		return fmt.Sprintf("%s is more precise: its spread is %.0f%% smaller, and the difference is significant.", c.MorePrecise(), percent)
	case math.Round(percent) == 0:
		return "The spreads are alike: the difference is not significant."
	}
	return fmt.Sprintf("The spread of %s is %.0f%% smaller, but the difference is not significant.", c.MorePrecise(), percent)
}

// Summary words the comparison for people.
func (c *Comparison) Summary() string {
	var p page
	for i, r := range []*Result{c.A, c.B} {
		p.section(fmt.Sprintf("Set %c", 'A'+i), append([]string{r.Model.describeData()}, r.Sampling.lines(r.Model.Count)...)...)
		p.section("Spread", r.spreadLine())
		p.section("Models", aligned(r.concentrations())...)
		p.section("Outliers", r.outlierLines()...)
		p.WriteString("\n")
	}
	bootstrap := "bootstrap"
	if c.Paired {
		bootstrap = "paired bootstrap"
	}
	row := func(name string, r stats.Ratio) string {
		return fmt.Sprintf("%s\t%.3f\t(95%% %s interval %.3f to %.3f)", name, r.Value, bootstrap, r.Low, r.High)
	}
	robust := "robust spread (ACG)\tnone\t(too few different poses)"
	if c.Robust != nil {
		robust = row("robust spread (ACG)", *c.Robust)
	}
	p.section("B over A", aligned([]string{robust, row("plain spread (scatter)", c.Plain)})...)
	p.section("Means", degrees(c.MeanAngle)+" apart")
	basis := "It rests on the plain spread."
	if c.restsOnRobust() {
		basis = "It rests on the robust spread, as there are outliers in orientation."
	}
	p.section("Verdict", c.Verdict(), basis)
	if c.A.Sampling.Short || c.B.Sampling.Short {
		p.section("", "The intervals are unreliable: a motion is too short to cut into independent blocks. Record five or more demonstrations for each set.")
	}
	return p.String()
}

// concentrations returns the rows of the paper's Table 2 for one set.
func (r *Result) concentrations() []string {
	var rows []string
	for _, row := range []struct{ model, key, label string }{
		{"acg", "eigenvalue_ratios", "aᵢ/a₁"}, {"bingham", "kappa", "κ"}, {"matrix_fisher", "psi", "ψ"}, {"tangent_gaussian", "variances", "D"},
	} {
		for _, c := range r.Candidates {
			if c.Name == row.model && c.Model != nil {
				cells := mapped(c.Model.allParameters()[row.key].list, func(v value) string { return fmt.Sprintf("%.6g", *v.number) })
				rows = append(rows, fmt.Sprintf("%s\t%s\t%s", row.model, row.label, strings.Join(cells, ", ")))
			}
		}
	}
	return rows
}

type comparisonJSON struct {
	A           *Result    `json:"a"`
	B           *Result    `json:"b"`
	Paired      bool       `json:"paired"`
	Ratio       ratioJSON  `json:"ratio"`
	Robust      *ratioJSON `json:"acg_ratio"`
	Plain       ratioJSON  `json:"scatter_ratio"`
	MorePrecise string     `json:"more_precise"`
	Significant bool       `json:"significant"`
	MeanDegrees float64    `json:"degrees_between_means"`
	Verdict     string     `json:"verdict"`
}

type ratioJSON struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// MarshalJSON writes the JSON of "orienteer compare --json".
func (c *Comparison) MarshalJSON() ([]byte, error) {
	return json.Marshal(comparisonJSON{
		A: c.A, B: c.B, Paired: c.Paired, Ratio: ratioJSON(c.Ratio()), Robust: (*ratioJSON)(c.Robust), Plain: ratioJSON(c.Plain),
		MorePrecise: strings.ToLower(c.MorePrecise()), Significant: c.Ratio().Significant(),
		MeanDegrees: geom.Degrees(c.MeanAngle), Verdict: c.Verdict(),
	})
}
