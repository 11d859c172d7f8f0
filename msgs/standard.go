package msgs

// Time is a point in time.
type Time struct {
	Sec     int32
	Nanosec uint32
}

// TypeName implements [Message].
func (*Time) TypeName() string { return "builtin_interfaces/msg/Time" }

// TimeOf returns the time that is the given nanoseconds after the epoch.
func TimeOf(nanoseconds int64) Time {
	sec, rest := nanoseconds/1e9, nanoseconds%1e9
	if rest < 0 {
		sec, rest = sec-1, rest+1e9
	}
	return Time{Sec: int32(sec), Nanosec: uint32(rest)}
}

// Nanoseconds returns the nanoseconds since the epoch.
func (t Time) Nanoseconds() int64 { return int64(t.Sec)*1e9 + int64(t.Nanosec) }

// Duration is a span of time.
type Duration struct {
	Sec     int32
	Nanosec uint32
}

// TypeName implements [Message].
func (*Duration) TypeName() string { return "builtin_interfaces/msg/Duration" }

// Header says when, and in which frame, data holds.
type Header struct {
	Stamp   Time
	FrameID string
}

// TypeName implements [Message].
func (*Header) TypeName() string { return "std_msgs/msg/Header" }

// String is a text.
type String struct {
	Data string
}

// TypeName implements [Message].
func (*String) TypeName() string { return "std_msgs/msg/String" }

// Bool is a yes or a no.
type Bool struct {
	Data bool
}

// TypeName implements [Message].
func (*Bool) TypeName() string { return "std_msgs/msg/Bool" }

// Float64 is a number.
type Float64 struct {
	Data float64
}

// TypeName implements [Message].
func (*Float64) TypeName() string { return "std_msgs/msg/Float64" }

// Clock is the simulation time.
type Clock struct {
	Clock Time
}

// TypeName implements [Message].
func (*Clock) TypeName() string { return "rosgraph_msgs/msg/Clock" }

// TriggerRequest calls a service that takes no arguments.
type TriggerRequest struct{}

// TypeName implements [Message].
func (*TriggerRequest) TypeName() string { return "std_srvs/srv/Trigger_Request" }

// TriggerResponse answers a [TriggerRequest].
type TriggerResponse struct {
	Success bool
	Message string
}

// TypeName implements [Message].
func (*TriggerResponse) TypeName() string { return "std_srvs/srv/Trigger_Response" }
