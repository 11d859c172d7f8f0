package msgs

import "github.com/orienteer-ros/orienteer/lib/geom"

// PoseStamped is a pose in the frame of its header.
type PoseStamped struct {
	Header Header
	Pose   geom.Pose
}

// TypeName implements [Message].
func (*PoseStamped) TypeName() string { return "geometry_msgs/msg/PoseStamped" }

// QuaternionStamped is an orientation in the frame of its header.
type QuaternionStamped struct {
	Header     Header
	Quaternion geom.Quat
}

// TypeName implements [Message].
func (*QuaternionStamped) TypeName() string { return "geometry_msgs/msg/QuaternionStamped" }

// PoseArray is a list of poses in one frame.
type PoseArray struct {
	Header Header
	Poses  []geom.Pose
}

// TypeName implements [Message].
func (*PoseArray) TypeName() string { return "geometry_msgs/msg/PoseArray" }

// TransformStamped is the pose of the child frame in the frame of the header.
type TransformStamped struct {
	Header       Header
	ChildFrameID string
	Transform    geom.Pose `ros:"Transform"`
}

// TypeName implements [Message].
func (*TransformStamped) TypeName() string { return "geometry_msgs/msg/TransformStamped" }

// TFMessage is what /tf and /tf_static carry.
type TFMessage struct {
	Transforms []TransformStamped
}

// TypeName implements [Message].
func (*TFMessage) TypeName() string { return "tf2_msgs/msg/TFMessage" }

// Path is a list of poses, each with its own time.
type Path struct {
	Header Header
	Poses  []PoseStamped
}

// TypeName implements [Message].
func (*Path) TypeName() string { return "nav_msgs/msg/Path" }

// JointState is the state of named joints. Each list of numbers is empty or as
// long as Name.
type JointState struct {
	Header   Header
	Name     []string
	Position []float64
	Velocity []float64
	Effort   []float64
}

// TypeName implements [Message].
func (*JointState) TypeName() string { return "sensor_msgs/msg/JointState" }
