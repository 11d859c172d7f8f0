package task

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/orienteer-ros/orienteer/lib/franka"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// Guard decides whether a pose is fit for an arm, and makes a target of it. It
// knows nothing of collisions: they are the planner's job. It is safe for
// concurrent use.
type Guard struct {
	model *Model
	// options have their defaults filled in and, if Raw, each guard turned off.
	options GuardOptions
	rig     *rig
	// link is the frame that targets are poses of, and offset its pose in the tool.
	link   string
	offset geom.Pose
	// reachOff says why reach is not checked, and is nil if it is.
	reachOff error
}

// NewGuard returns the guards of a model. It refuses options that ask for a
// guard or a link that the model and its frames do not allow. Show the user
// [Guard.Notes].
func NewGuard(model *Model, options GuardOptions) (*Guard, error) {
	if err := errors.Join(model.checkMade(), options.Validate()); err != nil {
		return nil, err
	}
	o := options.withDefaults()
	if o.Raw {
		o.Coverage, o.MaxAngle, o.MaxDistance, o.Floor, o.Workspace = 1, math.Pi, math.Inf(1), nil, nil
	}
	r, err := newRig(model.Demonstrations.BaseFrame, model.Demonstrations.EEFrame, o)
	if err != nil {
		return nil, err
	}
	g := &Guard{model: model, options: o, rig: r, reachOff: r.unreachable()}
	if g.link, g.offset, err = r.findLink(); err != nil {
		return nil, err
	}
	if model.Demonstrations.OrientationOnly && o.At == nil {
		g.reachOff = errors.New("the model has no positions. Give the tool one with `at`")
		if o.Floor != nil || o.Workspace != nil {
			return nil, fmt.Errorf("`floor` and `workspace` cannot be checked: %w", g.reachOff)
		}
	}
	if o.Raw {
		g.reachOff = errors.New("`raw` turns every guard off")
	} else if g.reachOff != nil && r.asked {
		return nil, fmt.Errorf("`robot` is set, but reach cannot be checked: %w", g.reachOff)
	}
	return g, nil
}

// Link returns the name of the link that targets are poses of. It is empty where
// neither the model nor the options say.
func (g *Guard) Link() string { return g.link }

// Arm returns the arm whose joints targets have, or says why they have none.
func (g *Guard) Arm() (franka.Arm, error) {
	switch r := g.rig; {
	case g.reachOff != nil:
		return franka.Arm{}, g.reachOff
	case !r.trusted(r.tool):
		return franka.Arm{}, errors.New("they would rest on an assumed tool. Set `tool` to " + toolChoices)
	case !r.trusted(r.mount):
		return franka.Arm{}, errors.New("they would rest on an assumed base frame. Set `robot` or `mount`")
	}
	return g.rig.arm, nil
}

// Place returns the pose of the model's tool with the orientation q, as
// [Model.Place] does, but about the point At where that is set.
func (g *Guard) Place(q geom.Quat) Target {
	at := g.options.At
	switch {
	case at == nil:
		return g.model.Place(q)
	case g.model.Pivot == nil:
		return Target{Orientation: q, Position: new(*at)}
	}
	return Target{Orientation: q, Position: new(at.Sub(q.Apply(g.model.Pivot.Offset)))}
}

// Check applies every guard to a pose of the model's tool. It returns the target
// for [Guard.Link], with the joints nearest to near, and [Accepted]; or else the
// first guard that refuses.
func (g *Guard) Check(tool Target, near franka.Joints) (Target, Verdict) {
	if verdict := g.CheckOrientation(tool.Orientation); verdict != Accepted {
		return Target{}, verdict
	}
	target, verdict := g.checkPlace(tool)
	if verdict != Accepted || g.reachOff != nil {
		return target, verdict
	}
	joints, ok := g.rig.inverse(geom.Pose{Position: *tool.Position, Orientation: tool.Orientation}, near)
	if !ok {
		return Target{}, OutOfReach
	}
	if g.givesJoints() {
		target.Joints = &joints
	}
	return target, Accepted
}

func (g *Guard) givesJoints() bool { return g.rig.trusted(g.rig.tool) && g.rig.trusted(g.rig.mount) }

// CheckOrientation applies the guards of coverage, of the angle to a demonstration
// and of the gap: is this orientation of the model's tool like the demonstrations?
func (g *Guard) CheckOrientation(q geom.Quat) Verdict {
	switch o := g.options; {
	case !isUnit(q.Norm()):
		return NotAPose
	case o.Coverage < 1 && g.model.score(q) <= 1-o.Coverage:
		return OutsideCoverage
	case o.MaxAngle < math.Pi && g.model.nearestAngle(q) > o.MaxAngle:
		return BeyondMaxAngle
	case o.MaxAngle < math.Pi && g.model.orientations.inGap(g.model.Demonstrations, q):
		return InGap
	}
	return Accepted
}

// checkPlace applies the floor and the workspace, and returns the target for the link.
func (g *Guard) checkPlace(tool Target) (Target, Verdict) {
	o, target := g.options, tool.moved(g.offset)
	switch {
	case tool.Position == nil && g.reachOff != nil && o.Floor == nil && o.Workspace == nil:
		return target, Accepted
	case tool.Position == nil || !isPosition(*tool.Position):
		return Target{}, NotAPose
	case o.Floor != nil && min(tool.Position.Z, target.Position.Z) < *o.Floor:
		return Target{}, BelowFloor
	case o.Workspace != nil && (!o.Workspace.holds(*tool.Position) || !o.Workspace.holds(*target.Position)):
		return Target{}, OutsideWorkspace
	}
	return target, Accepted
}

// ToolPose returns the pose of the model's tool when [Guard.Link] is at a pose.
func (g *Guard) ToolPose(link geom.Pose) geom.Pose { return link.Mul(g.offset.Inverse()) }

// moved returns the pose of a frame that is fixed at an offset in the target's.
func (t Target) moved(offset geom.Pose) Target {
	moved := Target{Orientation: t.Orientation.Mul(offset.Orientation).Canonical()}
	if t.Position != nil {
		moved.Position = new(t.Position.Add(t.Orientation.Apply(offset.Position)))
	}
	return moved
}

// Notes returns what a user must be told: what was assumed, and which guard is
// off and how to turn it on.
func (g *Guard) Notes() (notes []string) {
	r, m, o := g.rig, g.model, g.options
	reach := g.reachOff == nil
	if reach {
		notes = append(notes, r.mount.assumption)
	}
	if reach || r.asked && g.link != r.ee { // then the link's name rests on it
		notes = append(notes, r.tool.assumption)
	}
	if named, _, ok := franka.ArmOf(r.arm.Base()); reach && ok && named.Robot.Name != r.arm.Robot.Name {
		notes = append(notes, fmt.Sprintf("the frames name the robot %s, but the joint limits are those of `robot`, %s", named.Robot.Name, r.arm.Robot.Name))
	}
	switch _, err := g.Arm(); {
	case o.Raw:
		notes = append(notes, "every guard is off: these draws are not fit for an arm")
	case !reach:
		notes = append(notes, "reach is not checked: "+g.reachOff.Error())
	case err != nil:
		notes = append(notes, "targets have no joints: "+err.Error())
	}
	if m.Motion == nil && o.MaxAngle < 2*m.CoverAngle && o.MaxAngle < math.Pi {
		notes = append(notes, fmt.Sprintf("the model keeps poses up to %s from those demonstrated, so `max_angle` is stricter by up to that", degrees(m.CoverAngle)))
	}
	switch {
	case m.Motion != nil && m.Fallback != nil:
		if o.At != nil {
			notes = append(notes, "the motion has no pivot: paths are shifted so that their mean ends at the given point")
		}
	case m.Pivot == nil && o.At != nil:
		notes = append(notes, "the model has no pivot: the tool itself is placed at the given point")
	case m.Fallback != nil:
		notes = append(notes, "the model has no pivot: targets are at the hand's mean position")
	case m.Pivot == nil:
		notes = append(notes, "the model has no positions: targets are orientations alone")
	}
	return slices.DeleteFunc(notes, func(note string) bool { return note == "" })
}

// angleMeaning says which part of the orientation MaxAngle bounds, by the DOF.
var angleMeaning = map[int]string{1: " in the turn about the axis", 2: " in the direction of the axis, whatever the roll"}

// String lists the guards that are on, in one line.
func (g *Guard) String() string {
	var on []string
	o := g.options
	if o.Coverage < 1 {
		on = append(on, fmt.Sprintf("inside the %.6g%% region", 100*o.Coverage))
	}
	if o.MaxAngle < math.Pi {
		on = append(on, fmt.Sprintf("within %.6g° of a demonstration%s", geom.Degrees(o.MaxAngle), angleMeaning[g.model.Freedom.DOF]))
	}
	if g.model.Motion != nil && !g.model.Demonstrations.OrientationOnly && !math.IsInf(o.MaxDistance, 1) {
		on = append(on, fmt.Sprintf("within %.6g mm of a demonstration", 1000*o.MaxDistance))
	}
	if o.Floor != nil {
		on = append(on, "above z = "+millimetres(*o.Floor))
	}
	if o.Workspace != nil {
		on = append(on, "between "+place(o.Workspace.Min)+" and "+place(o.Workspace.Max))
	}
	if g.reachOff == nil {
		on = append(on, fmt.Sprintf("in reach of the %s, %.6g° inside its joint limits", g.rig.arm.Robot.Name, geom.Degrees(*o.JointMargin)))
	}
	if g.reachOff == nil && g.model.Motion != nil {
		on = append(on, fmt.Sprintf("no joint step above %g rad", MaxJointStep))
	}
	if on == nil {
		on = []string{"none"}
	}
	return "guards: " + strings.Join(on, "; ") + ". Collisions are not checked: they are the planner's job"
}
