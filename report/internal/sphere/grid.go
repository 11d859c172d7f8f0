package sphere

import (
	"maps"
	"math"
	"slices"

	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/stats"
)

const (
	// coarseCells go round the sphere where there is nothing to see.
	coarseCells = 32
	// finestCells are the most that do: each is 6e-12 radians.
	finestCells = 1 << 40
	// cellMargin is how many fine cells lie on either side of one with a draw.
	cellMargin = 3
)

// poleAxes are coordinates of the sphere: the angle down from a pole, and that
// round it. Both are in turns.
type poleAxes struct{ pole, zero geom.Vec3 }

func (p poleAxes) direction(down, round float64) geom.Vec3 {
	sinDown, cosDown := math.Sincos(2 * math.Pi * down)
	sin, cos := math.Sincos(2 * math.Pi * round)
	return p.pole.Scale(cosDown).Add(p.zero.Scale(sinDown * cos)).Add(p.pole.Cross(p.zero).Scale(sinDown * sin))
}

func (p poleAxes) coordinates(points []geom.Vec3) (down, round []float64) {
	side := p.pole.Cross(p.zero)
	for _, v := range points {
		down = append(down, p.pole.AngleTo(v)/(2*math.Pi))
		round = append(round, math.Atan2(v.Dot(side), v.Dot(p.zero))/(2*math.Pi))
	}
	return down, round
}

// flatAxes returns the principal axes of points about their mean, widest first.
func flatAxes(points []geom.Vec3) (mean geom.Vec3, axes []stats.AxisAngle) {
	for _, v := range points {
		mean = mean.Add(v.Scale(1 / float64(len(points))))
	}
	return mean, stats.Spread(flat{}, mean, points)
}

// flat is space itself, in which directions are points like any other.
type flat struct{ stats.Directions }

func (flat) Dim() int                            { return 3 }
func (flat) Offset(from, to geom.Vec3) geom.Vec3 { return to.Sub(from) }

// Middle returns the direction from which points are best seen: their mean or,
// where they go round the sphere, the pole of that ring on the side of towards.
func Middle(points []geom.Vec3, towards geom.Vec3) geom.Vec3 {
	mean, axes := flatAxes(points)
	pole := axes[2].Axis
	switch ring := axes[1].Angle > 2*axes[2].Angle; {
	case mean.Norm() > 0.45 || !ring && mean.Norm() > 0.01:
		return mean.Unit()
	case pole.Dot(mean.Add(towards.Scale(0.05))) < 0:
		return pole.Neg()
	}
	return pole
}

// axesAlong returns coordinates whose lines run along and across the points. A
// thin arc then lies in a few rows, however long and curved it is.
func axesAlong(points []geom.Vec3) (best poleAxes) {
	mean, axes := flatAxes(points)
	least := math.Inf(1)
	// The flattest axis is the pole of an arc, and the next that of a patch.
	for _, axis := range axes[1:] {
		p := poleAxes{pole: axis.Axis}
		p.zero, _ = p.pole.Basis()
		if side := p.pole.Cross(mean); side.Norm() > 1e-6 {
			p.zero = side.Unit().Cross(p.pole)
		}
		down, round := p.coordinates(points)
		top, bottom := slices.Min(down), slices.Max(down)
		if area := (bottom - top) * math.Sin(math.Pi*(top+bottom)) * (slices.Max(round) - slices.Min(round)); !(area >= least) {
			best, least = p, area
		}
	}
	return best
}

// grid holds heights on the whole sphere, with its lines close together where
// the regions are.
type grid struct {
	axes          poleAxes
	rows, columns []float64
	heights       []float64
}

// newGrid returns a grid on which about detail cells span each set of points.
func newGrid(sets [][]geom.Vec3, detail int, height func(geom.Vec3) float64) *grid {
	g := &grid{axes: axesAlong(slices.MaxFunc(sets, func(a, b []geom.Vec3) int { return len(a) - len(b) }))}
	for i := range coarseCells {
		g.rows = append(g.rows, float64(i)/coarseCells)
		g.columns = append(g.columns, float64(i)/coarseCells)
	}
	for _, points := range sets {
		down, round := g.axes.coordinates(points)
		g.rows, g.columns = append(g.rows, linesAround(down, detail)...), append(g.columns, linesAround(round, detail)...)
	}
	for i, column := range g.columns {
		g.columns[i] = column - math.Floor(column)
	}
	g.rows = slices.DeleteFunc(g.rows, func(row float64) bool { return row < 0 || row > 0.5 })
	slices.Sort(g.rows)
	slices.Sort(g.columns)
	g.rows, g.columns = slices.Compact(g.rows), slices.Compact(g.columns)

	for i, row := range g.rows {
		for j, column := range g.columns {
			if j > 0 && (i == 0 || i == len(g.rows)-1) {
				g.heights = append(g.heights, g.heights[len(g.heights)-1]) // a pole is one point
			} else {
				g.heights = append(g.heights, height(g.axes.direction(row, column)))
			}
		}
	}
	return g
}

// linesAround returns the lines near the values on the finest scale that needs
// no more than limit. Scales are powers of two, so that their lines coincide.
func linesAround(values []float64, limit int) (lines []float64) {
	for cells := 2.0 * coarseCells; cells <= finestCells; cells *= 2 {
		held, near := map[float64]bool{}, map[float64]bool{}
		for _, value := range values {
			held[math.Floor(value*cells)] = true
		}
		for cell := range held {
			for k := -cellMargin; k <= cellMargin+1; k++ {
				near[(cell+float64(k))/cells] = true
			}
		}
		if len(near) > limit && lines != nil {
			break
		}
		lines = slices.Collect(maps.Keys(near))
	}
	return lines
}

func (g *grid) node(row, column int) int { return row*len(g.columns) + column%len(g.columns) }

func (g *grid) lowest() geom.Vec3 {
	node := slices.Index(g.heights, slices.Min(g.heights))
	return g.axes.direction(g.rows[node/len(g.columns)], g.columns[node%len(g.columns)])
}
