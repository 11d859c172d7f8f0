package extract

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/orienteer-ros/orienteer/lib/franka"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/msgs"
)

// ros1Types ends each ROS 1 definition below.
const ros1Types = `
MSG: std_msgs/Header
uint32 seq
time stamp
string frame_id
MSG: std_msgs/Empty
MSG: geometry_msgs/Pose
Point position
Quaternion orientation
MSG: geometry_msgs/PoseWithCovariance
Pose pose
float64[36] covariance
MSG: geometry_msgs/Transform
Point translation
Quaternion rotation
MSG: geometry_msgs/Point
float64 x
float64 y
float64 z
MSG: geometry_msgs/Quaternion
float64 x
float64 y
float64 z
float64 w
`

// ros1 serialises strings and fixed-size values.
func ros1(values ...any) (message []byte) {
	for _, v := range values {
		if text, ok := v.(string); ok {
			message = append(binary.LittleEndian.AppendUint32(message, uint32(len(text))), text...)
		} else {
			message, _ = binary.Append(message, binary.LittleEndian, v)
		}
	}
	return message
}

func TestROS1Types(t *testing.T) {
	pose := geom.Pose{Position: geom.Vec3{X: 1, Y: 2, Z: 3}, Orientation: geom.Quat{X: 0.6, W: 0.8}}
	turn := geom.Pose{Orientation: pose.Orientation}
	const stamp = 3_000_000_000e9 + 7 // past 2038, which ROS 1 can hold
	header := ros1([3]uint32{9, 3_000_000_000, 7}, "/odd")
	jointState := []any{header, uint32(7)}
	for _, name := range (franka.Arm{Prefix: "panda_"}).JointNames() {
		jointState = append(jointState, name)
	}
	for _, c := range []struct {
		name, fields string
		message      []byte
		want         Pose
	}{
		{"geometry_msgs/Pose", "Point position;Quaternion orientation", ros1(pose), Pose{Pose: pose}},
		{"geometry_msgs/PoseStamped", "Header header;Pose pose", ros1(header, pose), Pose{stamp, "odd", "", pose, nil}},
		{"geometry_msgs/PoseArray", "Header header;Pose[] poses", ros1(header, uint32(2), geom.IdentityPose(), pose), Pose{stamp, "odd", "", pose, nil}},
		{"geometry_msgs/PoseWithCovarianceStamped", "Header header;PoseWithCovariance pose", ros1(header, pose, [36]float64{}), Pose{stamp, "odd", "", pose, nil}},
		{"geometry_msgs/TransformStamped", "Header header;string child_frame_id;Transform transform", ros1(header, "c", pose), Pose{stamp, "odd", "c", pose, nil}},
		{"geometry_msgs/QuaternionStamped", "Header header;Quaternion quaternion", ros1(header, pose.Orientation), Pose{stamp, "odd", "", turn, nil}},
		{"nav_msgs/Odometry", "Header header;string child_frame_id;geometry_msgs/PoseWithCovariance pose;float64[42] twist",
			ros1(header, "c", pose, [78]float64{}), Pose{stamp, "odd", "c", pose, nil}},
		{"sensor_msgs/Imu", "Header header;geometry_msgs/Quaternion orientation;float64[9] orientation_covariance",
			ros1(header, pose.Orientation, [9]float64{}), Pose{stamp, "", "odd", turn, nil}},
		{"sensor_msgs/JointState", "Header header;string[] name;float64[] position;float64[] velocity", ros1(append(jointState, uint32(7), franka.Ready(), uint32(0))...),
			Pose{stamp, "panda_link0", "panda_link8", franka.Forward(franka.Ready(), franka.Flange), nil}},
		{"lab/Tracked", "std_msgs/Empty[] a;std_msgs/Empty[200000000] b;duration age;string[2] tags;geometry_msgs/Pose pose",
			ros1(uint32(4e9), uint64(1), "x", "", pose), Pose{Pose: pose}},
	} {
		r, err := New(Type{c.name, "ros1", strings.ReplaceAll(c.fields, ";", "\n") + ros1Types}, "", "")
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if poses, err := r.Read(c.message); err != nil || len(poses) == 0 || poses[len(poses)-1] != c.want {
			t.Errorf("%s: got %v, %v; want %v", c.name, poses, err, c.want)
		}
	}
}

func TestDefinitionsThatAreRefused(t *testing.T) {
	doubling := "geometry_msgs/Pose pose\nT0 x\n"
	for i := range 28 {
		doubling += fmt.Sprintf("MSG: a/T%d\nT%d x\nT%d y\n", i, i+1, i+1)
	}
	for definition, want := range map[string]string{
		doubling + "MSG: a/T28\nbool b":      "limit of 100000 fields",
		"float32[16] O_T_EE":                 "no float64 field o_t_ee",
		"wstring w\ngeometry_msgs/Pose pose": "wstring",
		"string data":                        "holds no pose",
	} {
		if _, err := New(Type{"a/A", "cdr", definition + ros1Types}, "", ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q gave %v, want %q", definition, err, want)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, m := range []msgs.Message{
		&msgs.PoseArray{Poses: []geom.Pose{geom.IdentityPose()}}, &msgs.Marker{Pose: geom.IdentityPose()}, &msgs.JointState{Name: []string{"fr3_joint1"}},
	} {
		f.Add(m.TypeName(), msgs.Definition(m), msgs.Marshal(m))
	}
	f.Add("a/State", "Header header\nfloat64[16] O_T_EE\nfloat64[16] F_T_EE"+ros1Types, make([]byte, 300))
	f.Fuzz(func(t *testing.T, name, definition string, message []byte) {
		for _, encoding := range []string{"cdr", "ros1"} {
			r, err := New(Type{name, encoding, definition}, "", "hand")
			if err != nil {
				continue
			}
			poses, _ := r.Read(message)
			for _, p := range poses {
				if p.Err == nil && r.Kind() != Transforms && !p.Pose.IsFinite() {
					t.Errorf("accepted %v", p.Pose)
				}
			}
		}
	})
}
