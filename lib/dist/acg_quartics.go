package dist

import (
	"slices"

	"github.com/orienteer-ros/orienteer/lib/dist/internal/eigen"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/parallel"
	"github.com/orienteer-ros/orienteer/lib/dist/internal/tyler"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// quartics holds the weighted means of the 35 products of four components of a
// unit vector, in alphabetical order: xxxx, xxxy, …, wwww. They are all that a
// Newton step of the ACG's fit needs, so that a step reads the points once.
type quartics [35]float64

// quarticIndex finds the product of the components i, j, k and l at
// [4i+j][4k+l].
var quarticIndex = func() (index [16][16]uint8) {
	ranks := map[[4]int]uint8{}
	for n := range 256 {
		factors := [4]int{n / 64, n / 16 % 4, n / 4 % 4, n % 4}
		// A sorted product comes before its permutations, and in alphabetical order.
		slices.Sort(factors[:])
		if _, seen := ranks[factors]; !seen {
			ranks[factors] = uint8(len(ranks))
		}
		index[n/16][n%16] = ranks[factors]
	}
	return index
}()

// sumQuartics returns the quartics of the directions of the whitened points.
func sumQuartics(points []geom.Quat, w weighting, whiten [4]geom.Quat) *quartics {
	total := parallel.Sum(len(points), func(lo, hi int) (sum quartics) {
		sum.addBlock(points, lo, hi, &w, &whiten)
		return sum
	}, func(a, b quartics) quartics {
		for i := range a {
			a[i] += b[i]
		}
		return a
	})
	return &total
}

func (sum *quartics) addBlock(points []geom.Quat, lo, hi int, w *weighting, whiten *[4]geom.Quat) {
	for i, p := range points[lo:hi] {
		weight := w.at(lo + i)
		if weight == 0 {
			continue
		}
		x, y, z, w := whiten[0].Dot(p), whiten[1].Dot(p), whiten[2].Dot(p), whiten[3].Dot(p)
		xx, xy, xz, xw, yy, yz, yw, zz, zw, ww := x*x, x*y, x*z, x*w, y*y, y*z, y*w, z*z, z*w, w*w
		squared := xx + yy + (zz + ww)
		scale := weight / (squared * squared)
		t := scale * xx
		sum[0] += t * xx
		sum[1] += t * xy
		sum[2] += t * xz
		sum[3] += t * xw
		sum[4] += t * yy
		sum[5] += t * yz
		sum[6] += t * yw
		sum[7] += t * zz
		sum[8] += t * zw
		sum[9] += t * ww
		t = scale * xy
		sum[10] += t * yy
		sum[11] += t * yz
		sum[12] += t * yw
		sum[13] += t * zz
		sum[14] += t * zw
		sum[15] += t * ww
		t = scale * xz
		sum[16] += t * zz
		sum[17] += t * zw
		sum[18] += t * ww
		t = scale * xw
		sum[19] += t * ww
		t = scale * yy
		sum[20] += t * yy
		sum[21] += t * yz
		sum[22] += t * yw
		sum[23] += t * zz
		sum[24] += t * zw
		sum[25] += t * ww
		t = scale * yz
		sum[26] += t * zz
		sum[27] += t * zw
		sum[28] += t * ww
		t = scale * yw
		sum[29] += t * ww
		t = scale * zz
		sum[30] += t * zz
		sum[31] += t * zw
		sum[32] += t * ww
		t = scale * zw
		sum[33] += t * ww
		t = scale * ww
		sum[34] += t * ww
	}
}

// moments presents the quartics of d dimensions to the solver.
func (sum *quartics) moments(d int) tyler.Moments {
	fourth := func(dst, v []float64) {
		for i := range d {
			for j := range i + 1 {
				index, entry := &quarticIndex[4*i+j], 0.0
				for k := range d {
					for l, factor := range v[k*d:][:d] {
						entry += factor * sum[index[4*k+l]]
					}
				}
				dst[i*d+j], dst[j*d+i] = entry, entry
			}
		}
	}
	// For a unit vector uuᵀ = (uᵀIu)·uuᵀ.
	second := make([]float64, d*d)
	fourth(second, eigen.Identity(d))
	return tyler.Moments{Second: second, Fourth: fourth}
}
