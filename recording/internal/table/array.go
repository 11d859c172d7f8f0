package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/orienteer-ros/orienteer/recording/internal/npy"
)

// poseDimensions returns how many of an array's last dimensions make one row,
// and the number of values in it. Before them come the rows, and before those
// the demonstrations. A lone 4×4 is left as four rows, as it is in a text file.
func poseDimensions(shape []int) (dimensions, width int, ok bool) {
	n := len(shape)
	if n == 0 {
		return 0, 0, false
	}
	dimensions, width = 1, shape[n-1]
	if n > 2 && (width == 4 && shape[n-2] == 4 || (width == 3 || width == 4) && shape[n-2] == 3) {
		dimensions, width = 2, width*shape[n-2]
	}
	return dimensions, width, n-dimensions <= 2 && len(bareSet(width, nil).layouts) > 0
}

// isOneMatrix reports whether a shape is that of a single transform.
func isOneMatrix(shape []int) bool {
	return slices.Equal(shape, []int{4, 4}) || slices.Equal(shape, []int{3, 4})
}

func shapeText(shape []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", "×")
}

func errShape(shape []int) error {
	return fmt.Errorf("%w: the array has the shape (%s); expected N×4, N×7, N×8 or N×4×4 with one pose a row, or D×N×7 for D demonstrations", ErrNoPoses, shapeText(shape))
}

func openNPY(src io.ReaderAt, size int64) (*File, error) {
	array, err := npy.Open(src, size)
	if err != nil {
		return nil, err
	}
	s, err := arraySet(array)
	if err != nil {
		return nil, err
	}
	return (&File{Format: "NumPy array"}).with([]set{s})
}

// arraySet returns the ways in which an array can be poses by itself.
func arraySet(array *npy.Array) (set, error) {
	if err := array.Floats(); err != nil {
		return set{}, err
	}
	dimensions, width, ok := poseDimensions(array.Shape)
	if !ok {
		return set{}, errShape(array.Shape)
	}
	return bareSet(width, func(visit func(*row) error) error {
		var r row
		return r.endArray(array.Rows(width, func(values []float64) error {
			r.values = values
			r.advance(array.Shape[:len(array.Shape)-dimensions])
			return visit(&r)
		}))
	}), nil
}

// advance numbers the next row of an array, whose rows lie along the outer
// dimensions. The first of two counts demonstrations.
func (r *row) advance(outer []int) {
	if len(outer) == 2 {
		r.demonstration = r.number / outer[1]
	}
	r.number++
}

// endArray makes damage of an array that is cut off after some rows.
func (r *row) endArray(err error) error {
	if errors.Is(err, npy.ErrCutOff) && r.number > 0 {
		return damage{err}
	}
	return err
}
