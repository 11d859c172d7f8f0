package npy

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
)

const (
	maxWidth   = 64
	windowSize = 32 << 10
)

// Rows passes the floats to visit in C order, whatever the file's order, width
// at a time. The width is the product of some last dimensions. The slice is
// reused, and an error from visit ends the reading.
func (a *Array) Rows(width int, visit func([]float64) error) error {
	if err := a.Floats(); err != nil {
		return err
	}
	var values []float64
	return a.words(width, func(words []uint64) error {
		values = values[:0]
		for _, word := range words {
			values = append(values, a.float(word))
		}
		return visit(values)
	})
}

// Text is like [Array.Rows], but gives each element as a decimal that loses
// nothing, and takes integers too.
func (a *Array) Text(width int, visit func([][]byte) error) error {
	var cells [][]byte
	return a.words(width, func(words []uint64) error {
		cells = slices.Grow(cells[:0], width)[:width]
		for i, word := range words {
			switch unused := 64 - 8*a.itemSize; a.descr[1] {
			case 'f':
				cells[i] = strconv.AppendFloat(cells[i][:0], a.float(word), 'g', -1, 64)
			case 'i':
				cells[i] = strconv.AppendInt(cells[i][:0], int64(word<<unused)>>unused, 10)
			default:
				cells[i] = strconv.AppendUint(cells[i][:0], word, 10)
			}
		}
		return visit(cells)
	})
}

func (a *Array) float(word uint64) float64 {
	if a.itemSize == 4 {
		return float64(math.Float32frombits(uint32(word)))
	}
	return math.Float64frombits(word)
}

// words gives the bits of the elements.
func (a *Array) words(width int, visit func([]uint64) error) error {
	if width < 1 || width > maxWidth {
		return fmt.Errorf("rows of %d values cannot be read; the limit is %d", width, maxWidth)
	}
	strides, total := a.strides()
	// In Fortran order each column lies in its own part of the file.
	windows := make([]window, width)
	for i := range windows {
		windows[i].size = windowSize
		if a.fortran && len(strides) > 2 && a.Shape[0] > windowSize/64 && width < int(total)/a.Shape[0] {
			windows[i].size = a.itemSize // Successive rows lie too far apart to share a read.
		}
	}
	values, index, offset := make([]uint64, width), make([]int, len(a.Shape)), int64(0)
	for row := range total / int64(width) {
		for i := range values {
			w := &windows[0]
			if a.fortran {
				w = &windows[i]
			}
			b, err := w.at(a.data, offset, a.itemSize)
			if errors.Is(err, io.EOF) {
				return fmt.Errorf("%w: the file holds %d of its %d rows", ErrCutOff, row, total/int64(width))
			} else if err != nil {
				return err
			}
			if a.itemSize == 4 {
				values[i] = uint64(a.order.Uint32(b))
			} else {
				values[i] = a.order.Uint64(b)
			}
			for d := len(index) - 1; d >= 0; d-- {
				offset += strides[d]
				if index[d]++; index[d] < a.Shape[d] {
					break
				}
				offset -= strides[d] * int64(index[d])
				index[d] = 0
			}
		}
		if err := visit(values); err != nil {
			return err
		}
	}
	return nil
}

// strides returns the step in bytes along each dimension, and the number of elements.
func (a *Array) strides() (strides []int64, total int64) {
	fastestFirst := slices.Backward(a.Shape)
	if a.fortran {
		fastestFirst = slices.All(a.Shape)
	}
	strides, total = make([]int64, len(a.Shape)), 1
	for d, n := range fastestFirst {
		strides[d] = total * int64(a.itemSize)
		total *= int64(n)
	}
	return strides, total
}

// window caches one stretch of the data.
type window struct {
	size  int
	start int64
	bytes []byte
}

func (w *window) at(data io.ReaderAt, offset int64, n int) ([]byte, error) {
	if offset < w.start || offset+int64(n) > w.start+int64(len(w.bytes)) {
		w.bytes = slices.Grow(w.bytes[:0], w.size)[:w.size]
		got, err := data.ReadAt(w.bytes, offset)
		w.start, w.bytes = offset, w.bytes[:got]
		if got < n {
			return nil, err
		}
	}
	return w.bytes[offset-w.start:], nil
}
