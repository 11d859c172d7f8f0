package ros

import "github.com/orienteer-ros/orienteer/ros/transport"

// Reliability says whether lost messages are sent again.
type Reliability int

const (
	// Reliable resends them. Such a subscription hears no best-effort publisher.
	Reliable Reliability = iota
	// BestEffort does not. Such a subscription hears every publisher, and may lose messages of any.
	BestEffort
	// Either makes a subscription hear reliable publishers reliably and
	// best-effort ones too, each message once. A publisher takes it as Reliable.
	Either
)

// QoS is the quality of service of a publisher or a subscription. The zero
// value is the default of ROS 2: reliable, volatile, keep the last 10.
type QoS struct {
	Reliability Reliability
	// Latched (transient local) hands a publisher's history to subscriptions
	// that come late. A latched subscription hears only latched publishers.
	Latched bool
	// Depth is how many messages wait to be acknowledged or handled. Zero means
	// 10, or 1 if latched.
	Depth int
	// KeepAll makes a full history hold the publisher back, where otherwise the
	// oldest message gives way. With it on both sides, nothing is ever dropped.
	KeepAll bool
}

func (q QoS) forTransport() transport.QoS {
	depth := q.Depth
	if depth <= 0 && q.Latched {
		depth = 1
	} else if depth <= 0 {
		depth = 10
	}
	return transport.QoS{BestEffort: q.Reliability == BestEffort, Latched: q.Latched, Depth: depth, KeepAll: q.KeepAll}
}
