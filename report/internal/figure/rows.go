package figure

// ChartWidth is that of a chart beside text. It is still legible on a phone.
const ChartWidth = 460

const rowHeight = 28

// rowChart returns a chart with a named row for each name, the first on top.
// Row i is at the height −i.
func rowChart(title string, x Axis, names []string) *Chart {
	margin := 0.0
	for _, name := range names {
		margin = max(margin, TextWidth(name)+20)
	}
	rows := float64(len(names))
	c := NewChart(title, ChartWidth, rows*rowHeight+60, margin, x, Axis{Low: 0.4 - rows, High: 0.4, Bare: true})
	for i, name := range names {
		c.Write(Style{Colour: Ink, Size: 13, Align: Right}, Point{margin - 10, c.At(0, -float64(i)).Y}, name)
	}
	return c
}

// Bar is one row of [Bars]. Text stands at its end.
type Bar struct {
	Name, Text string
	Value      float64
	Colour     Colour
}

// Bars returns a chart of values from zero up.
func Bars(title, unit string, bars []Bar) *Figure {
	x, names := Axis{Name: unit}, make([]string, len(bars))
	for i, bar := range bars {
		x.High, names[i] = max(x.High, 1.2*bar.Value), bar.Name
	}
	c := rowChart(title, x, names)
	for i, bar := range bars {
		start, end := c.At(0, -float64(i)), c.At(bar.Value, -float64(i))
		c.Draw(Fill(bar.Colour, 0.2), Box(Point{start.X, start.Y - 7}, Point{end.X, end.Y + 7}))
		c.Write(Small(Left), Point{end.X + 6, end.Y}, bar.Text)
	}
	return &c.Figure
}

// Interval is one row of [Intervals]. A Strong one stands out.
type Interval struct {
	Name             string
	Value, Low, High float64
	Strong           bool
}

// Intervals returns a chart of estimates, against a line at a reference value.
func Intervals(title, unit string, reference float64, intervals []Interval) *Figure {
	x, names := Axis{Low: reference, High: reference, Name: unit}, make([]string, len(intervals))
	for i, interval := range intervals {
		x.Low, x.High, names[i] = min(x.Low, interval.Low), max(x.High, interval.High), interval.Name
	}
	room := max(0.06*(x.High-x.Low), 0.005)
	x.Low, x.High = x.Low-room, x.High+room
	c := rowChart(title, x, names)
	c.Draw(Line(Rule, 1.2), []Point{c.At(reference, c.y.Low), c.At(reference, c.y.High)})
	for i, interval := range intervals {
		y, dot := -float64(i), Dot(Muted, 7)
		if interval.Strong {
			dot = Dot(Ink, 11)
		}
		c.Draw(Line(dot.Colour, 1.6), []Point{c.At(interval.Low, y), c.At(interval.High, y)})
		c.Draw(dot, []Point{c.At(interval.Value, y)})
	}
	return &c.Figure
}
