package table

import (
	"errors"
	"fmt"
	"io"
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

func errShape(shape []int) error {
	text := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", "×")
	return fmt.Errorf("%w: the array has the shape (%s); expected N×4, N×7, N×8 or N×4×4 with one pose a row, or D×N×7 for D demonstrations", ErrNoPoses, text)
}

func openNPY(src io.ReaderAt, size int64) (*File, error) {
	array, err := npy.Open(src, size)
	if err != nil {
		return nil, err
	}
	dimensions, width, ok := poseDimensions(array.Shape)
	if !ok {
		return nil, errShape(array.Shape)
	}
	scan := func(visit func(*row) error) error {
		var r row
		err := array.Rows(width, func(values []float64) error {
			if len(array.Shape)-dimensions == 2 {
				r.demonstration = r.number / array.Shape[1]
			}
			r.values, r.number = values, r.number+1
			return visit(&r)
		})
		if errors.Is(err, npy.ErrCutOff) && r.number > 0 {
			return damage{err}
		}
		return err
	}
	return (&File{Format: "NumPy array"}).with([]set{bareSet(width, scan)})
}
