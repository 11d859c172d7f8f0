package task

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/orienteer-ros/orienteer/lib/franka"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// rig works out how a model's frames sit on an arm, from their names and the
// options. Whatever it has to assume, it records.
type rig struct {
	base, ee string
	options  GuardOptions

	arm franka.Arm
	// known says that there is an arm, and asked that the options named it.
	known, asked bool
	// tool is the model's tool in the flange, and mount link0 in the base frame.
	tool, mount finding
}

// finding is a transform that is known, assumed, or missing for a reason.
type finding struct {
	pose       geom.Pose
	assumption string
	missing    error
}

const toolChoices = "flange, hand, tcp or its pose in the flange"

func newRig(base, ee string, options GuardOptions) (*rig, error) {
	r := &rig{base: strings.TrimPrefix(base, "/"), ee: strings.TrimPrefix(ee, "/"), options: options}
	r.arm, r.known = armOf(r.ee, r.base, options.Link)
	if robot, err := franka.Named(options.Robot); err == nil {
		r.arm = franka.Arm{Prefix: cmp.Or(r.arm.Prefix, options.Robot+"_"), Robot: robot}
		r.known, r.asked = true, true
	}
	r.tool, r.mount = r.findTool(), r.findMount()
	if options.Tool != nil && !samePose(*options.Tool, r.tool.pose) {
		return nil, fmt.Errorf("`tool` is not %s, which the model's poses are of. To get targets for another link, set `link`", r.ee)
	}
	if options.Mount != nil && !samePose(*options.Mount, r.mount.pose) {
		return nil, fmt.Errorf("`mount` is set, but the model's base frame is %s itself", r.base)
	}
	return r, nil
}

// configured names the end effector that is set in the robot, whatever that is.
var configured = []string{"EE", "NE", "K"}

// armOf returns the arm of the first frame that is one of an arm's own, or else
// of the first that names a robot at all, as "panda_camera_mount" does.
func armOf(frames ...string) (first franka.Arm, found bool) {
	for _, frame := range frames {
		arm, rest, ok := franka.ArmOf(frame)
		if ok && (strings.HasPrefix(rest, "link") || strings.HasPrefix(rest, "hand") || slices.Contains(configured, rest)) {
			return arm, true
		}
		if ok && !found {
			first, found = arm, true
		}
	}
	return first, found
}

func samePose(a, b geom.Pose) bool {
	return a.Position.Sub(b.Position).Norm()+a.Orientation.AngleTo(b.Orientation) < 1e-6
}

// ownLink returns the link at the end of this arm that a name stands for. Other
// makes have frames called flange too, so in a named base that takes a Franka.
func (r *rig) ownLink(name string) (franka.Link, bool) {
	link, err := franka.ParseLink(name)
	arm, _, prefixed := franka.ArmOf(name)
	if prefixed {
		return link, err == nil && arm.Prefix == r.arm.Prefix
	}
	return link, err == nil && (r.known || r.base == "" || r.options.Tool != nil)
}

func (r *rig) findTool() finding {
	if link, ok := r.ownLink(r.ee); ok {
		return finding{pose: link.Offset()}
	}
	if r.options.Tool != nil {
		return finding{pose: *r.options.Tool}
	}
	found := r.lookup(r.arm.Frame(franka.Flange), r.ee)
	_, rest, _ := franka.ArmOf(r.ee)
	switch {
	case found.missing == nil:
	case r.ee == "" || slices.Contains(configured, rest):
		return finding{pose: franka.TCP.Offset(), assumption: "the model does not say which link its poses are of: assuming " +
			r.arm.Frame(franka.TCP) + ". The flange is 45° and 103 mm from that, so set `tool` to " + toolChoices}
	default:
		found.missing = fmt.Errorf("it is not known where %s is on the arm%w. Set `tool` to %s", printable(r.ee), found.missing, toolChoices)
	}
	return found
}

func (r *rig) findMount() finding {
	switch {
	case r.base == r.arm.Base() || r.base == "link0":
		return finding{pose: geom.IdentityPose()}
	case r.options.Mount != nil:
		return finding{pose: *r.options.Mount}
	case r.base == "":
		return finding{pose: geom.IdentityPose(), assumption: "the model does not name its base frame: assuming " +
			r.arm.Base() + ". If it is another, set `mount` to the pose of that link in it"}
	}
	found := r.lookup(r.base, r.arm.Base())
	if found.missing != nil {
		found.missing = fmt.Errorf("it is not known where %s is in %s%w. Set `mount` to that pose: 0,0,0 if they coincide",
			r.arm.Base(), printable(r.base), found.missing)
	}
	return found
}

// lookup asks for a fixed transform. Its error is worded to follow a sentence.
func (r *rig) lookup(base, frame string) finding {
	if r.options.Lookup == nil || base == "" || frame == "" {
		return finding{missing: errors.New("")}
	}
	pose, err := r.options.Lookup(base, frame)
	if err == nil && !isPose(pose) {
		err = errors.New("the transform is not a pose")
	}
	if err != nil {
		return finding{missing: fmt.Errorf(" (%w)", err)}
	}
	return finding{pose: pose}
}

// trusted reports whether an arm may be moved by a finding. An assumption counts
// only where the user named the robot.
func (r *rig) trusted(f finding) bool { return f.missing == nil && (f.assumption == "" || r.asked) }

// toolName returns the name of the model's tool, or "" if it has none.
func (r *rig) toolName() string {
	if r.known && r.trusted(r.tool) {
		for _, link := range []franka.Link{franka.Flange, franka.Hand, franka.TCP} {
			if samePose(link.Offset(), r.tool.pose) {
				return r.arm.Frame(link)
			}
		}
	}
	return r.ee
}

// findLink returns the name of the link that targets are of, and its pose in the tool.
func (r *rig) findLink() (string, geom.Pose, error) {
	name, tool := r.options.Link, r.toolName()
	if name == "" || name == r.ee {
		return cmp.Or(name, tool), geom.IdentityPose(), nil
	}
	link, own := r.ownLink(name)
	if own && r.known {
		name = r.arm.Frame(link)
	}
	if own && r.trusted(r.tool) {
		return name, r.tool.pose.Inverse().Mul(link.Offset()), nil
	}
	found := r.lookup(tool, name)
	if found.missing == nil {
		return name, found.pose, nil
	}
	// A description may lack the tool's frame, but it has the flange.
	if inFlange := r.lookup(r.arm.Frame(franka.Flange), name); inFlange.missing == nil && r.trusted(r.tool) {
		return name, r.tool.pose.Inverse().Mul(inFlange.pose), nil
	}
	cure := "Without tf, `link` must be the flange, hand or tcp of a Franka"
	switch {
	case (own || tool == "") && !r.trusted(r.tool):
		cure = "Say what the model's poses are of: set `tool` to " + toolChoices
	case r.options.Lookup != nil:
		cure = "The two must be joined by static transforms"
	}
	return "", geom.Pose{}, fmt.Errorf("it is not known where %s is in %s%w. %s",
		printable(name), cmp.Or(printable(tool), "the model's tool"), found.missing, cure)
}

// unreachable says why reach cannot be checked, or is nil if it can.
func (r *rig) unreachable() error {
	switch {
	case r.options.Robot == NoRobot:
		return errors.New("`robot` is none")
	case !r.known:
		return errors.New("the model's frames name no robot. Set `robot` to panda or fr3")
	}
	return cmp.Or(r.mount.missing, r.tool.missing)
}

// inverse returns joints that put the model's tool at a pose of the base frame.
func (r *rig) inverse(tool geom.Pose, near franka.Joints) (franka.Joints, bool) {
	flange := r.mount.pose.Inverse().Mul(tool).Mul(r.tool.pose.Inverse())
	flange.Orientation = flange.Orientation.Unit()
	return r.arm.Robot.Inverse(flange, franka.Flange, near, *r.options.JointMargin)
}
