package msgs

// Model is a learned task, or the news that there is none. Its definition, with
// the meaning of each field, is orienteer_msgs/msg/Model.msg in this folder.
type Model struct {
	Header      Header
	EEFrame     string
	Name        string
	PoseCount   uint32
	Status      string
	KeyframesID string
	File        string
}

// TypeName implements [Message].
func (*Model) TypeName() string { return "orienteer_msgs/msg/Model" }
