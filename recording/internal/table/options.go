package table

import (
	"fmt"
	"slices"
	"strings"
)

// Options say what a file leaves open. The zero value takes everything from the
// file. Orders and units that the column names state are never overridden.
type Options struct {
	// Topic chooses among several pose sets.
	Topic string
	// BaseFrame and EEFrame keep only the rows that name these frames, in a file
	// that names frames.
	BaseFrame, EEFrame string

	QuatOrder string // xyzw or wxyz
	Unit      string // m, cm or mm
	AngleUnit string // rad or deg
	TimeUnit  string // s, ms, us or ns
}

// Validate reports an option with a value it cannot have.
func (o Options) Validate() error {
	for _, c := range []struct{ flag, value, allowed string }{
		{"--quat-order", o.QuatOrder, "xyzw, wxyz"},
		{"--unit", o.Unit, "m, cm, mm"},
		{"--angle-unit", o.AngleUnit, "rad, deg"},
		{"--time-unit", o.TimeUnit, "s, ms, us, ns"},
	} {
		if c.value != "" && !slices.Contains(strings.Split(c.allowed, ", "), c.value) {
			return fmt.Errorf("%s is %q; it must be one of %s", c.flag, c.value, c.allowed)
		}
	}
	return nil
}
