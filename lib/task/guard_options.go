package task

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/orienteer-ros/orienteer/lib/franka"
	"github.com/orienteer-ros/orienteer/lib/geom"
)

// The defaults of [GuardOptions].
const (
	DefaultCoverage    = 0.95
	DefaultMaxAngle    = 30 * math.Pi / 180
	DefaultMaxDistance = 0.04
	DefaultJointMargin = 3 * math.Pi / 180
)

// NoRobot is the choice of robot that turns the guard of reach off.
const NoRobot = "none"

// maxJointMargin leaves every joint of both robots some range.
const maxJointMargin = math.Pi / 4

// widestDistance is more than a Franka's reach. A greater MaxDistance is likely to
// be in centimetres or millimetres, and would guard nothing.
const widestDistance = 1

// GuardOptions configures a [Guard]. The zero value has the default guards on.
// Errors and notes name an option in back quotes, as in `max_angle`.
type GuardOptions struct {
	// Raw turns every guard off. At and Link still apply.
	Raw bool
	// Coverage is the share of the model in the highest-density region that
	// targets must lie in. Zero means [DefaultCoverage], and 1 is off.
	Coverage float64
	// MaxAngle is how far a target may be from the nearest demonstration: see
	// [Likeness]. Zero means [DefaultMaxAngle]. π is off, and so then is [InGap].
	MaxAngle float64
	// MaxDistance is how far each point of a path may be from the nearest
	// demonstration at its phase: see [motion.Model.NearestDistance]. At moves the
	// demonstrations with the path. Zero means [DefaultMaxDistance], and +Inf is off.
	// It does not apply to single targets, whose positions are not drawn.
	MaxDistance float64
	// Floor is the least height, and Workspace the box, in the base frame, for the
	// origins of the tool and of Link. Nil is off.
	Floor     *float64
	Workspace *Box

	// Robot is "panda", "fr3", [NoRobot], or [Auto] to go by the model's frames.
	Robot string
	// JointMargin is how far joints stay inside their limits. Nil means
	// [DefaultJointMargin].
	JointMargin *float64
	// Tool is the pose in the flange of the frame that was demonstrated, such as
	// franka.TCP.Offset(), and Mount that of the arm's link0 in the base frame.
	// They are for models whose frame names do not say.
	Tool, Mount *geom.Pose
	// Link is the link that targets are poses of. Empty means the model's tool.
	Link string
	// Lookup, if set, gives the pose of a frame in another to which it is fixed.
	// It is asked for what neither the names nor the other options say.
	Lookup func(base, frame string) (geom.Pose, error)

	// At moves the pivot to a point of the base frame or, where the model has no
	// pivot, the tool. Orientations stay as they were learned.
	At *geom.Vec3
}

// Box is a box whose edges lie along the axes of the base frame.
type Box struct{ Min, Max geom.Vec3 }

func (b Box) valid() bool { return isPosition(b.Min) && isPosition(b.Max) && b.holds(b.Min) }

func (b Box) holds(p geom.Vec3) bool {
	low, high := p.Sub(b.Min), b.Max.Sub(p)
	return min(low.X, low.Y, low.Z, high.X, high.Y, high.Z) >= 0
}

func (o GuardOptions) withDefaults() GuardOptions {
	o.Coverage, o.MaxAngle = cmp.Or(o.Coverage, DefaultCoverage), cmp.Or(o.MaxAngle, DefaultMaxAngle)
	o.MaxDistance = cmp.Or(o.MaxDistance, DefaultMaxDistance)
	o.Robot, o.JointMargin = cmp.Or(strings.ToLower(o.Robot), Auto), cmp.Or(o.JointMargin, new(DefaultJointMargin))
	o.Link = strings.TrimPrefix(o.Link, "/")
	return o
}

// Validate says what is wrong with the options, whatever the model.
func (o GuardOptions) Validate() error {
	o = o.withDefaults()
	_, unknownRobot := franka.Named(o.Robot)
	switch {
	case !(o.Coverage > 0 && o.Coverage <= 1):
		return fmt.Errorf("`coverage` is %g, and must be a share above 0 and at most 1, such as 0.95", o.Coverage)
	case !(o.MaxAngle > 0 && o.MaxAngle <= math.Pi):
		return fmt.Errorf("`max_angle` is %.6g°, and must be above 0° and at most 180°", geom.Degrees(o.MaxAngle))
	case !(o.MaxDistance > 0 && o.MaxDistance <= widestDistance || math.IsInf(o.MaxDistance, 1)):
		return fmt.Errorf("`max_distance` is %g, and must be in metres, above 0 and at most %d, such as %g; inf turns it off", o.MaxDistance, widestDistance, DefaultMaxDistance)
	case !(*o.JointMargin >= 0 && *o.JointMargin <= maxJointMargin):
		return fmt.Errorf("`joint_margin` is %.6g°, and must be from 0° to %.0f°", geom.Degrees(*o.JointMargin), geom.Degrees(maxJointMargin))
	case unknownRobot != nil && o.Robot != Auto && o.Robot != NoRobot:
		return fmt.Errorf("`robot` is %q: choose from %s, panda, fr3, %s", o.Robot, Auto, NoRobot)
	case o.Floor != nil && !isPosition(geom.Vec3{Z: *o.Floor}):
		return errors.New("`floor` must be a height in metres")
	case o.Workspace != nil && !o.Workspace.valid():
		return errors.New("`workspace` must be the least x, y and z and then the greatest, in metres")
	case o.At != nil && !isPosition(*o.At):
		return errors.New("`at` must be a position in metres")
	case o.Tool != nil && !isPose(*o.Tool):
		return errors.New("`tool` must have a position in metres and a unit quaternion")
	case o.Mount != nil && !isPose(*o.Mount):
		return errors.New("`mount` must have a position in metres and a unit quaternion")
	}
	return nil
}

func isPose(p geom.Pose) bool { return isPosition(p.Position) && isUnit(p.Orientation.Norm()) }
