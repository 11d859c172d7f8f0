package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// row is one record of a file: cells of text, or the values of a binary array.
type row struct {
	cells  [][]byte
	values []float64

	number, line int
	// demonstration changes where a new one starts.
	demonstration int
	decimalComma  bool
	// malformed says why the cells cannot be trusted to be in their columns.
	malformed error
	// unfinished marks a row at the end of the file that nothing closes. If the
	// file ends inside a cell, that is cell openCell-1.
	unfinished bool
	openCell   int
	// parted marks lines of a matrix that lie further apart than its first from the line above.
	parted bool
}

// A scanner passes every row of a file to visit, from the start each time it is
// called, until visit returns an error. The row is valid only during the call.
type scanner func(visit func(*row) error) error

// errEnough ends a scan early.
var errEnough = errors.New("enough rows")

// damage ends a scan where the rest of a file is lost. The rows before it are good.
type damage struct{ error }

func isDamage(err error) bool { return errors.As(err, new(damage)) }

// failure returns the error of a scan that only looks ahead, if it matters there.
func failure(err error) error {
	if errors.Is(err, errEnough) || isDamage(err) {
		return nil
	}
	return err
}

// text returns cell i, or nothing where there is none.
func (r *row) text(i int) []byte {
	if i < 0 || i >= len(r.cells) {
		return nil
	}
	return r.cells[i]
}

func (r *row) float(i int) (float64, bool) {
	if i < len(r.values) {
		return r.values[i], true
	}
	return parseFloat(r.text(i), r.decimalComma)
}

// blank reports whether all the given cells are empty.
func (r *row) blank(columns []int) bool {
	return r.values == nil && r.malformed == nil && !slices.ContainsFunc(columns, func(i int) bool { return len(r.text(i)) > 0 })
}

// clone returns a copy that outlives the scan, and about its size in bytes.
func (r *row) clone() (*row, int) {
	c, size := *r, 0
	c.values, c.cells = slices.Clone(r.values), make([][]byte, len(r.cells))
	for i, cell := range r.cells {
		c.cells[i] = bytes.Clone(cell)
		size += 24 + len(cell)
	}
	return &c, size
}

// add appends a copy of a cell, in the storage of an earlier row where it can.
func (r *row) add(cell []byte) {
	n := len(r.cells)
	r.cells = slices.Grow(r.cells, 1)[:n+1]
	r.cells[n] = append(r.cells[n][:0], cell...)
}

func wrongWidth(got, want int) error {
	return fmt.Errorf("it has %d values where %d are expected", got, want)
}
