package recording

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/orienteer-ros/orienteer/recording/internal/table"
)

// Selection says which poses of a recording to keep.
type Selection string

// The selections. The zero value is Keyframes for a bag of our recorder, and All
// for anything else.
const (
	// All keeps every pose.
	All Selection = "all"
	// Keyframes keeps the poses that our recorder captured.
	Keyframes Selection = "keyframes"
	// Dwell keeps one pose each time the hand holds still.
	Dwell Selection = "dwell"
	// Last keeps the last pose of each demonstration.
	Last Selection = "last"
)

// Options says what to read. With the zero value, a recording's one sensible
// source is read whole. Errors and notes name the fields by their command-line
// flags, such as --ee-frame for EEFrame.
type Options struct {
	// Topic names a bag's topic, or a group of columns in a table.
	Topic string
	// BaseFrame and EEFrame choose a tf chain, or the link of a Franka arm to
	// compute. With Topic, or for a table, they name frames that are left unnamed.
	BaseFrame, EEFrame string
	Select             Selection
	// Start and End cut a window from each input, both ends included. They are
	// seconds after its first pose, or Unix times if above 1e8. An End of 0 is no end.
	Start, End float64

	// QuatOrder ("xyzw", "wxyz"), Unit ("m", "cm", "mm"), AngleUnit ("rad", "deg")
	// and TimeUnit ("s", "ms", "us", "ns") say what a text or array file does not.
	QuatOrder, Unit, AngleUnit, TimeUnit string

	// Note takes what was chosen or assumed, and Warn what was lost or looks wrong.
	// Progress takes the bytes passed of an input, which may be passed more than
	// once. Each may be nil.
	Note, Warn func(text string)
	Progress   func(input string, done, total int64)
}

// Validate reports options that are wrong whatever the input.
func (o *Options) Validate() error {
	switch {
	case !slices.Contains([]Selection{"", All, Keyframes, Dwell, Last}, o.Select):
		return fmt.Errorf("--select is %q, not one of all, keyframes, dwell and last", o.Select)
	case !(o.Start >= 0 && o.End >= 0 && max(o.Start, o.End) < math.MaxInt64/1e9):
		return errors.New("--start and --end are seconds after the first pose, or Unix times in seconds")
	case o.End != 0 && o.End < o.Start && isUnix(o.Start) == isUnix(o.End):
		return fmt.Errorf("--end %v is before --start %v", o.End, o.Start)
	}
	return o.forTable().Validate()
}

func (o *Options) forTable() table.Options {
	return table.Options{
		Topic: o.Topic, BaseFrame: o.BaseFrame, EEFrame: o.EEFrame,
		QuatOrder: o.QuatOrder, Unit: o.Unit, AngleUnit: o.AngleUnit, TimeUnit: o.TimeUnit,
	}
}
