package msgs

import "github.com/orienteer-ros/orienteer/lib/geom"

// Constraints is one MoveIt goal: all of its parts must hold.
type Constraints struct {
	Name                   string
	JointConstraints       []JointConstraint
	PositionConstraints    []PositionConstraint
	OrientationConstraints []OrientationConstraint
	VisibilityConstraints  []VisibilityConstraint
}

// TypeName implements [Message].
func (*Constraints) TypeName() string { return "moveit_msgs/msg/Constraints" }

// TrajectoryConstraints is a list of [Constraints].
type TrajectoryConstraints struct {
	Constraints []Constraints
}

// TypeName implements [Message].
func (*TrajectoryConstraints) TypeName() string { return "moveit_msgs/msg/TrajectoryConstraints" }

// JointConstraint keeps a joint near a position.
type JointConstraint struct {
	JointName      string
	Position       float64
	ToleranceAbove float64
	ToleranceBelow float64
	Weight         float64
}

// TypeName implements [Message].
func (*JointConstraint) TypeName() string { return "moveit_msgs/msg/JointConstraint" }

// PositionConstraint keeps a point of a link inside a region.
type PositionConstraint struct {
	Header            Header
	LinkName          string
	TargetPointOffset geom.Vec3 `ros:"Vector3"`
	ConstraintRegion  BoundingVolume
	Weight            float64
}

// TypeName implements [Message].
func (*PositionConstraint) TypeName() string { return "moveit_msgs/msg/PositionConstraint" }

// Parameterization says which three numbers the tolerances of an
// [OrientationConstraint] bound.
type Parameterization uint8

// The parameterizations of an orientation's error.
const (
	XYZEulerAngles Parameterization = iota
	RotationVector
)

// OrientationConstraint keeps a link near an orientation.
type OrientationConstraint struct {
	Header                 Header
	Orientation            geom.Quat
	LinkName               string
	AbsoluteXAxisTolerance float64
	AbsoluteYAxisTolerance float64
	AbsoluteZAxisTolerance float64
	Parameterization       Parameterization
	Weight                 float64
}

// TypeName implements [Message].
func (*OrientationConstraint) TypeName() string { return "moveit_msgs/msg/OrientationConstraint" }

// VisibilityConstraint keeps a disc in view of a sensor.
type VisibilityConstraint struct {
	TargetRadius        float64
	TargetPose          PoseStamped
	ConeSides           int32
	SensorPose          PoseStamped
	MaxViewAngle        float64
	MaxRangeAngle       float64
	SensorViewDirection uint8
	Weight              float64
}

// TypeName implements [Message].
func (*VisibilityConstraint) TypeName() string { return "moveit_msgs/msg/VisibilityConstraint" }

// BoundingVolume is a union of shapes.
type BoundingVolume struct {
	Primitives     []SolidPrimitive
	PrimitivePoses []geom.Pose
	Meshes         []Mesh
	MeshPoses      []geom.Pose
}

// TypeName implements [Message].
func (*BoundingVolume) TypeName() string { return "moveit_msgs/msg/BoundingVolume" }

// PrimitiveType is the shape of a [SolidPrimitive].
type PrimitiveType uint8

// The shapes of a [SolidPrimitive].
const (
	PrimitiveBox PrimitiveType = iota + 1
	PrimitiveSphere
	PrimitiveCylinder
	PrimitiveCone
	PrimitivePrism
)

// SolidPrimitive is a simple solid, in the layout used from Humble on.
type SolidPrimitive struct {
	Type       PrimitiveType
	Dimensions []float64 `ros:"[<=3]"`
	Polygon    Polygon
}

// TypeName implements [Message].
func (*SolidPrimitive) TypeName() string { return "shape_msgs/msg/SolidPrimitive" }

// Polygon is the base of a prism.
type Polygon struct {
	Points []Point32
}

// TypeName implements [Message].
func (*Polygon) TypeName() string { return "geometry_msgs/msg/Polygon" }

// Point32 is a corner of a [Polygon].
type Point32 struct {
	X, Y, Z float32
}

// TypeName implements [Message].
func (*Point32) TypeName() string { return "geometry_msgs/msg/Point32" }

// Mesh is a surface of triangles.
type Mesh struct {
	Triangles []MeshTriangle
	Vertices  []geom.Vec3
}

// TypeName implements [Message].
func (*Mesh) TypeName() string { return "shape_msgs/msg/Mesh" }

// MeshTriangle names three vertices of a [Mesh].
type MeshTriangle struct {
	VertexIndices [3]uint32
}

// TypeName implements [Message].
func (*MeshTriangle) TypeName() string { return "shape_msgs/msg/MeshTriangle" }
