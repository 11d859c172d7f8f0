package recording

import (
	"cmp"
	"fmt"

	"github.com/orienteer-ros/orienteer/lib/franka"
)

// frameCheck keeps the demonstrations of one stream in the same frames.
type frameCheck struct {
	base, ee  namedFrame
	unchecked bool
}

// namedFrame is a frame, and the demonstration that first named it.
type namedFrame struct{ name, source string }

func (c *frameCheck) add(d *Demonstration, in *input) error {
	for _, f := range []struct {
		known      *namedFrame
		name, role string
	}{{&c.base, d.BaseFrame, "base"}, {&c.ee, d.EEFrame, "end-effector"}} {
		switch {
		case f.known.source == "":
			*f.known = namedFrame{f.name, d.Source}
		case f.name == f.known.name:
		// The link that was asked for is named in full only by inputs that name their arm.
		case in.EEFrame != "" && sameLink(f.known.name, f.name):
		case in.EEFrame != "" && sameLink(f.name, f.known.name):
			*f.known = namedFrame{f.name, d.Source}
		case f.name != "" && f.known.name != "":
			return fmt.Errorf("its %s frame is %s, but that of %s is %s; poses in different frames cannot be mixed: "+
				"choose the same for all with --base-frame and --ee-frame", f.role, f.name, f.known.source, f.known.name)
		default:
			if !c.unchecked {
				in.warnf("only some inputs name their %s frame (%s); the others are taken to use it too", f.role, f.name+f.known.name)
			}
			c.unchecked = true
			if f.name != "" {
				*f.known = namedFrame{f.name, d.Source}
			}
		}
	}
	return nil
}

// sameLink reports whether a short name such as "tcp" stands for a Franka's frame.
func sameLink(frame, short string) bool {
	arm, _, _ := franka.ArmOf(frame)
	asked, _, _ := franka.ArmOf(short)
	link, err := franka.ParseLink(short)
	return err == nil && !differ(arm.Prefix, asked.Prefix) && arm.Frame(link) == frame
}

// fuller returns the name that says more, of two for one frame.
func fuller(a, b string) string {
	if len(b) > len(a) {
		return b
	}
	return a
}

// differ reports whether two frames are both named, and differently.
func differ(a, b string) bool { return a != b && a != "" && b != "" }

func framesText(base, ee string) string {
	switch {
	case ee == "":
		return "in " + cmp.Or(base, "an unnamed frame")
	case base == "":
		return "of " + ee
	}
	return "of " + ee + " in " + base
}
