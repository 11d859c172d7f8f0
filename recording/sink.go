package recording

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/orienteer-ros/orienteer/lib/demo"
)

// badRowsShown is how many bad rows of an input are named before the rest are
// only counted.
const badRowsShown = 10

var errNoKeyframes = errors.New("only a bag from demo_recorder has keyframes; use --select dwell to find the holds, or --select all")

// sink takes the rows of one input, and passes on the poses that the window and
// the selection keep.
type sink struct {
	in     *input
	frames *frameCheck
	visit  func(*Demonstration, demo.Sample) error
	// refusal is the error of visit.
	refusal error

	note    string // of every demonstration
	current *Demonstration
	parts   int
	window  window
	dwell   demo.Dwell
	last    demo.Sample
	hasLast bool

	good, inWindow, timed, kept, bad int
	firstBad                         []string
}

func newSink(in *input, frames *frameCheck, visit func(*Demonstration, demo.Sample) error) *sink {
	return &sink{in: in, frames: frames, visit: visit, window: newWindow(in.Start, in.End)}
}

// begin starts a demonstration. It gives it its Source, and the frames of the
// options where it has none.
func (s *sink) begin(d Demonstration) error {
	if err := s.flush(); err != nil {
		return err
	}
	if s.parts++; s.parts == 1 {
		d.Source = s.in.path
	} else {
		d.Source = fmt.Sprintf("%s#%d", s.in.path, s.parts)
	}
	if s.parts == 1 && d.EEFrame == "" && s.in.EEFrame != "" {
		s.in.notef("it does not name its end effector, so its poses are taken to be of %s as they are", s.in.EEFrame)
	}
	d.BaseFrame, d.EEFrame = cmp.Or(d.BaseFrame, s.in.BaseFrame), cmp.Or(d.EEFrame, s.in.EEFrame)
	d.Note = s.note
	d.Keyframes = d.Keyframes || s.in.Select == Dwell || s.in.Select == Last
	s.current, s.dwell = &d, demo.Dwell{}
	return s.frames.add(&d, s.in)
}

func (s *sink) add(sample demo.Sample) error {
	s.good++
	if sample.Time != demo.NoTime {
		s.timed++
	}
	if inside, err := s.window.holds(sample.Time); !inside {
		return err
	}
	s.inWindow++
	switch s.in.Select {
	case Last:
		s.last, s.hasLast = sample, true
		return nil
	case Dwell:
		if !s.dwell.Add(sample) {
			return nil
		}
	}
	return s.pass(sample)
}

// reject counts a row that holds no pose. The error names the row.
func (s *sink) reject(err error) {
	if s.bad++; s.bad <= badRowsShown {
		s.firstBad = append(s.firstBad, err.Error())
	}
}

// forgetRejected prepares for a second pass over the same rows.
func (s *sink) forgetRejected() { s.bad, s.firstBad = 0, nil }

func (s *sink) pass(sample demo.Sample) error {
	s.kept++
	s.refusal = s.visit(s.current, sample)
	return s.refusal
}

func (s *sink) flush() error {
	if !s.hasLast {
		return nil
	}
	s.hasLast = false
	return s.pass(s.last)
}

// finish takes the error that reading ended with, and reports on the input as a whole.
func (s *sink) finish(err error) error {
	if err != nil && !errors.Is(err, errPastWindow) {
		return err
	}
	if s.bad > badRowsShown {
		s.firstBad = append(s.firstBad, fmt.Sprintf("and %d more", s.bad-badRowsShown))
	}
	rows := strings.Join(s.firstBad, "\n  ")
	if s.bad > s.good {
		return fmt.Errorf("%d of its %d rows hold no valid pose:\n  %s", s.bad, s.bad+s.good, rows)
	} else if s.bad > 0 {
		s.in.warnf("left out %d of %d rows, which hold no valid pose:\n  %s", s.bad, s.bad+s.good, rows)
	}
	if s.window.jumps > 0 && s.parts == 1 {
		s.in.warnf("its clock jumps (%d in all), first from %.3f s to %.3f s; the poses stay in recorded order",
			s.window.jumps, seconds(s.window.firstJump[0]), seconds(s.window.firstJump[1]))
	}
	if err := s.flush(); err != nil {
		return err
	}
	switch {
	case s.good == 0:
		return errors.New("it holds no poses")
	case s.timed == 0 && s.window.cuts:
		return errors.New("its poses have no times, which --start and --end need")
	case s.timed == 0 && s.in.Select == Dwell:
		return errors.New("its poses have no times, which --select dwell needs")
	case s.timed > 1 && !s.window.runs && (s.inWindow == 0 || s.kept == 0):
		return fmt.Errorf("all its poses have the time %.3f s, but --start, --end and --select dwell need times that advance", seconds(s.window.latest))
	case s.inWindow == 0:
		return fmt.Errorf("no pose lies between --start and --end, which count seconds from its first pose; the last one read is at %.3f s", seconds(s.window.elapsed))
	case s.kept == 0:
		return fmt.Errorf("the hand never holds still for %v, so --select dwell finds nothing; try --select last or --select all", demo.DefaultDwellDuration)
	case s.in.Select == Dwell:
		s.in.notef("found %d holds in %d poses", s.kept, s.inWindow)
	}
	return nil
}

func seconds(nanoseconds int64) float64 { return float64(nanoseconds) / 1e9 }
