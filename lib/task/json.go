package task

import (
	"encoding/json"
	"maps"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/pivot"
)

type resultJSON struct {
	N            int                   `json:"n"`
	BaseFrame    string                `json:"base_frame"`
	EEFrame      string                `json:"ee_frame"`
	DOF          int                   `json:"dof"`
	Freedom      value                 `json:"freedom,omitzero"`
	Selected     string                `json:"selected"`
	Reason       string                `json:"reason"`
	Pivot        *pivotJSON            `json:"pivot"`
	PivotVerdict pivot.Verdict         `json:"pivot_verdict"`
	PivotReason  string                `json:"pivot_reason"`
	Fallback     value                 `json:"fallback_position"`
	Models       map[string]parameters `json:"models"`
	Ranking      []candidateJSON       `json:"ranking"`
	Goodness     *goodnessJSON         `json:"goodness_of_fit"`
	descriptionJSON
	Components []componentJSON `json:"components,omitempty"`
	Advice     []string        `json:"advice"`
}

type pivotJSON struct {
	Kind         pivot.Kind `json:"kind"`
	Offset       [3]float64 `json:"offset"`
	Point        [3]float64 `json:"point"`
	RMS          float64    `json:"rms"`
	MaxResidual  float64    `json:"max_residual"`
	Condition    float64    `json:"condition"`
	OffsetStderr [3]float64 `json:"offset_stderr"`
	PointStderr  [3]float64 `json:"point_stderr"`
	Residuals    []float64  `json:"residuals,omitempty"`
}

type candidateJSON struct {
	Model string `json:"model"`
	N     int    `json:"n"`
	*scoreJSON
	Problem string `json:"problem,omitempty"`
}

type scoreJSON struct {
	LogLikelihood float64 `json:"cv_loglik_haar"`
	Behind        float64 `json:"behind"`
	Margin        float64 `json:"margin"`
	WithinNoise   bool    `json:"within_noise"`
}

type goodnessJSON struct {
	P       *float64 `json:"p"`
	N       int      `json:"n"`
	Problem string   `json:"problem,omitempty"`
}

type descriptionJSON struct {
	shapeJSON
	Sampling     samplingJSON  `json:"sampling"`
	Outliers     []outlierJSON `json:"outliers"`
	OutlierCount int           `json:"outlier_count"`
}

type samplingJSON struct {
	Poses     int     `json:"n"`
	Units     int     `json:"units"`
	Unit      Unit    `json:"unit"`
	Effective float64 `json:"effective_n"`
	Short     bool    `json:"short"`
}

type shapeJSON struct {
	Mean       [4]float64   `json:"mean"`
	Spread     []extentJSON `json:"spread"`
	MeanRegion []extentJSON `json:"mean_region"`
}

type componentJSON struct {
	Weight float64 `json:"weight"`
	shapeJSON
}

type extentJSON struct {
	Name    string     `json:"name"`
	Hand    [3]float64 `json:"hand_axis"`
	Base    [3]float64 `json:"base_axis"`
	Degrees float64    `json:"degrees"`
}

type outlierJSON struct {
	Index    int     `json:"index"`
	Row      int     `json:"row"`
	Source   string  `json:"source"`
	Degrees  float64 `json:"degrees,omitempty"`
	Distance float64 `json:"distance,omitempty"`
}

// MarshalJSON writes the JSON of "orienteer fit --json".
func (r *Result) MarshalJSON() ([]byte, error) {
	m := r.Model
	out := resultJSON{
		N: m.Count, BaseFrame: m.Demonstrations.BaseFrame, EEFrame: m.Demonstrations.EEFrame,
		DOF: m.Freedom.DOF, Freedom: m.Freedom.stored(),
		Selected: m.Name, Reason: r.Reason,
		Pivot: m.pivotJSON(), PivotVerdict: r.PivotVerdict, PivotReason: r.PivotReason,
		Models: map[string]parameters{}, Ranking: mapped(r.Candidates, Candidate.json),
		descriptionJSON: r.json(),
		Components:      mapped(r.Components, func(c Component) componentJSON { return componentJSON{c.Weight, c.json()} }),
		Advice:          append([]string{}, r.Advice()...),
	}
	if m.Fallback != nil {
		out.Fallback = vec3(*m.Fallback)
	}
	for _, c := range r.Candidates {
		if c.Model != nil {
			out.Models[c.Name] = c.Model.allParameters()
		}
	}
	if g := r.Goodness; g != nil {
		out.Goodness = &goodnessJSON{N: g.Poses, Problem: g.Problem}
		if g.Problem == "" {
			out.Goodness.P = &g.P
		}
	}
	return json.Marshal(out)
}

func (m *Model) allParameters() parameters {
	all := m.orientations.derived()
	maps.Copy(all, m.parameters)
	return all
}

func (m *Model) pivotJSON() *pivotJSON {
	p := m.Pivot
	if p == nil {
		return nil
	}
	out := &pivotJSON{
		Kind: p.Kind, Offset: p.Offset.Array(), Point: p.Point.Array(), RMS: p.RMS, MaxResidual: p.MaxResidual,
		Condition: p.Condition, OffsetStderr: p.OffsetStderr.Array(), PointStderr: p.PointStderr.Array(),
	}
	if m.Demonstrations.Len() == m.Count {
		for i := range m.Count {
			out.Residuals = append(out.Residuals, p.Residual(m.Demonstrations.At(i).Pose))
		}
	}
	return out
}

func (c Candidate) json() candidateJSON {
	out := candidateJSON{Model: c.Name, N: c.Poses, Problem: c.Problem}
	if s := c.Score; s != nil {
		out.scoreJSON = &scoreJSON{s.LogLikelihood, s.Behind.Mean, s.Behind.Margin, s.Behind.WithinNoise()}
	}
	return out
}

func (d *Description) json() descriptionJSON {
	return descriptionJSON{
		shapeJSON: d.Shape.json(), Sampling: samplingJSON(d.Sampling), OutlierCount: d.OutlierCount,
		Outliers: mapped(d.Outliers, func(o Outlier) outlierJSON {
			return outlierJSON{o.Index, o.Row, o.Source, geom.Degrees(o.Angle), o.Distance}
		}),
	}
}

func (s Shape) json() shapeJSON {
	extent := func(e Extent) extentJSON {
		return extentJSON{e.Name, e.Hand.Array(), e.Base.Array(), geom.Degrees(e.Angle)}
	}
	out := shapeJSON{Mean: s.Mean.Array(), Spread: mapped(s.Spread, extent)}
	if s.MeanRegion != nil {
		out.MeanRegion = mapped(s.MeanRegion, extent)
	}
	return out
}
