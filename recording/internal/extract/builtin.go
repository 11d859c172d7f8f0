package extract

import (
	_ "embed"
	"strings"
	"sync"

	"github.com/orienteer-ros/orienteer/msgs"
	"github.com/orienteer-ros/orienteer/recording/internal/msgdef"
)

// moreDefinitions has the types that we read but never send.
//
//go:embed builtin.msg
var moreDefinitions string

var library = sync.OnceValue(func() string {
	var b strings.Builder
	for _, m := range []msgs.Message{
		&msgs.PoseStamped{}, &msgs.PoseArray{}, &msgs.QuaternionStamped{}, &msgs.TFMessage{}, &msgs.JointState{}, &msgs.Path{},
	} {
		b.WriteString("MSG: " + msgdef.ShortName(m.TypeName()) + "\n" + msgs.Definition(m))
	}
	return b.String() + moreDefinitions
})

// builtIn returns the ROS 2 layouts that go by a type's name. CDR carries no
// field names, and Franka's state has had several layouts under two names.
func builtIn(name string) (layouts []*layout, err error) {
	names := []string{name}
	if name == "franka_msgs/FrankaRobotState" || name == "franka_msgs/FrankaState" {
		names = []string{"franka_msgs/FlatState", "franka_msgs/ForkState", "franka_msgs/NestedState"}
	} else if !strings.Contains(library(), "MSG: "+name+"\n") {
		return nil, ErrNoPose
	}
	for _, name := range names {
		t, err := msgdef.Parse(name, library())
		if err != nil {
			return nil, err
		}
		l, err := newLayout(t, false)
		if err != nil {
			return nil, err
		}
		layouts = append(layouts, l)
	}
	return layouts, nil
}
