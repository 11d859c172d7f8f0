package disttest

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// grid cuts the sphere into cells that suit one distribution. A linear map
// x ∝ Ay spreads the distribution over the whole sphere of y, however thin it is.
// The cells are boxes in y's polar angles, with the mode at the pole. The draws
// that choose A affect only how precise the integrals are, not their values.
type grid struct {
	d       int
	stretch *mat.Dense // A
	inverse mat.Dense
	logDet  float64
	panels  []int   // for each angle
	nodes   []int   // for each panel of each angle
	spread  float64 // of the thinnest direction, in radians
}

func newGrid(mode []float64, draws [][]float64) *grid {
	d := len(mode)
	g := &grid{d: d}
	g.panels = [][]int{2: {32}, {12, 12}, {8, 4, 8}, {6, 3, 3, 4}, {4, 2, 2, 2, 4}}[d]
	g.nodes = [][]int{2: {24}, {16, 10}, {10, 10, 8}, {6, 5, 5, 5}, {6, 5, 5, 4, 4}}[d]

	var qr mat.QR
	qr.Factorize(mat.NewDense(d, 1, mode))
	g.stretch = &mat.Dense{}
	qr.QTo(g.stretch)
	g.inverse.CloneFrom(g.stretch.T())
	// Tyler's iteration, keeping the pole and the equator where they are.
	for range 30 {
		shape := mat.NewSymDense(d, nil)
		for _, x := range draws {
			y, _ := applyUnit(&g.inverse, x)
			shape.SymRankOne(shape, float64(d)/float64(len(draws)), mat.NewVecDense(d, y))
		}
		for i := 1; i < d; i++ {
			shape.SetSym(0, i, 0)
			shape.SetSym(i, i, shape.At(i, i)+1e-9)
		}
		var chol mat.Cholesky
		var root, inverse mat.TriDense
		if !chol.Factorize(shape) {
			panic("the draws are not finite")
		}
		chol.LTo(&root)
		if err := inverse.InverseTri(&root); err != nil {
			panic(err)
		}
		g.stretch.Mul(g.stretch, &root)
		g.inverse.Mul(&inverse, &g.inverse)
		g.logDet += chol.LogDet() / 2
	}
	g.widen()
	return g
}

// widen gives the thin directions room, so that light tails have died away
// before the map squeezes the rest of the sphere into a few nodes.
func (g *grid) widen() {
	var svd mat.SVD
	if !svd.Factorize(g.stretch, mat.SVDFull) {
		panic("the map is not finite")
	}
	var v mat.Dense
	svd.VTo(&v)
	values := svd.Values(nil)
	factors, reciprocals := mat.NewDiagDense(g.d, nil), mat.NewDiagDense(g.d, nil)
	for i, s := range values {
		factor := min(2.5, math.Sqrt(values[0]/s))
		factors.SetDiag(i, factor)
		reciprocals.SetDiag(i, 1/factor)
		g.logDet += math.Log(factor)
	}
	var wider, back mat.Dense
	wider.Product(&v, factors, v.T())
	back.Product(&v, reciprocals, v.T())
	g.stretch.Mul(g.stretch, &wider)
	g.inverse.Mul(&back, &g.inverse)
	g.spread = values[g.d-1] / values[0]
}

// applyUnit returns the direction and the length of m·x.
func applyUnit(m *mat.Dense, x []float64) ([]float64, float64) {
	y := make([]float64, len(x))
	for i := range y {
		y[i] = floats.Dot(m.RawRowView(i), x)
	}
	length := math.Sqrt(floats.Dot(y, y))
	floats.Scale(1/length, y)
	return y, length
}

// width returns the width of a panel of angle k. The last angle runs all round.
func (g *grid) width(k int) float64 {
	if k == g.d-2 {
		return 2 * math.Pi / float64(g.panels[k])
	}
	return math.Pi / float64(g.panels[k])
}

// cell returns the index of the cell that holds x.
func (g *grid) cell(x []float64) int {
	y, _ := applyUnit(&g.inverse, x)
	index := 0
	for k, panels := range g.panels {
		angle := math.Atan2(floats.Norm(y[k+1:], 2), y[k])
		if k == g.d-2 && y[k+1] < 0 {
			angle = 2*math.Pi - angle
		}
		index = index*panels + min(int(angle/g.width(k)), panels-1)
	}
	return index
}

// integrate returns the mass of each cell, for a log-density relative to the
// uniform measure of mass 1.
func (g *grid) integrate(logDensity func([]float64) float64) []float64 {
	type node struct {
		sin, cos, weight float64
		panel            int
	}
	rules := make([][]node, g.d-1)
	cells := 1
	for k := range rules {
		cells *= g.panels[k]
		at, weights := make([]float64, g.nodes[k]), make([]float64, g.nodes[k])
		for p := range g.panels[k] {
			quad.Legendre{}.FixedLocations(at, weights, float64(p)*g.width(k), float64(p+1)*g.width(k))
			for i := range at {
				sin, cos := math.Sincos(at[i])
				rules[k] = append(rules[k], node{sin, cos, weights[i] * math.Pow(sin, float64(g.d-2-k)), p})
			}
		}
	}
	mass, y := make([]float64, cells), make([]float64, g.d)
	var walk func(k, cell int, radius, weight float64)
	walk = func(k, cell int, radius, weight float64) {
		if k == g.d-1 {
			y[k] = radius
			x, length := applyUnit(g.stretch, y)
			mass[cell] += weight * math.Exp(logDensity(x)+g.logDet-float64(g.d)*math.Log(length))
			return
		}
		for _, n := range rules[k] {
			y[k] = radius * n.cos
			walk(k+1, cell*g.panels[k]+n.panel, radius*n.sin, weight*n.weight)
		}
	}
	half := float64(g.d) / 2
	walk(0, 0, 1, math.Gamma(half)/(2*math.Pow(math.Pi, half)))
	return mass
}
