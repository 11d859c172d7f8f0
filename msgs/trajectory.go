package msgs

// JointTrajectory is a path of named joints.
type JointTrajectory struct {
	Header     Header
	JointNames []string
	Points     []JointTrajectoryPoint
}

// TypeName implements [Message].
func (*JointTrajectory) TypeName() string { return "trajectory_msgs/msg/JointTrajectory" }

// JointTrajectoryPoint is one point of a [JointTrajectory]. Each list of numbers
// is empty or has one for every joint.
type JointTrajectoryPoint struct {
	Positions     []float64
	Velocities    []float64
	Accelerations []float64
	Effort        []float64
	TimeFromStart Duration
}

// TypeName implements [Message].
func (*JointTrajectoryPoint) TypeName() string { return "trajectory_msgs/msg/JointTrajectoryPoint" }
