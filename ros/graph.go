package ros

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/orienteer-ros/orienteer/ros/transport"
)

// Publishers lists every publisher that the node sees, its own included, sorted by topic.
func (n *Node) Publishers() []transport.PublisherInfo {
	all := n.transport.Publishers()
	slices.SortFunc(all, func(a, b transport.PublisherInfo) int {
		return cmp.Or(cmp.Compare(a.Topic, b.Topic), cmp.Compare(a.ID, b.ID))
	})
	return all
}

// Diagnose says why the subscription may hear nothing: no such topic, another
// type, a QoS mismatch, or a silent publisher. Where there is no such topic, it
// lists those that have the subscription's type.
func (s *Subscription) Diagnose() string {
	var problem string
	for _, p := range s.node.Publishers() {
		switch {
		case p.Topic != s.topic:
		case p.Type != s.typ.Name:
			problem = cmp.Or(problem, fmt.Sprintf("%s carries %s, not %s", s.topic, p.Type, s.typ.Name))
		case p.BestEffort && s.qos.Reliability == Reliable:
			problem = fmt.Sprintf("QoS mismatch on %s: the publisher is best effort and this subscription is reliable; make the publisher reliable", s.topic)
		case !p.Latched && s.qos.Latched:
			problem = fmt.Sprintf("QoS mismatch on %s: the publisher is volatile and this subscription is transient local; make the publisher transient local", s.topic)
		default:
			return fmt.Sprintf("%s has a publisher that fits, but it is silent or its data does not get through", s.topic)
		}
	}
	if problem != "" {
		return problem
	}
	return s.node.DiagnoseMissing(s.topic, s.typ.Name)
}

// DiagnoseMissing says that nobody publishes a topic, and lists the topics that
// do have one of the given types.
func (n *Node) DiagnoseMissing(topic string, types ...string) string {
	var seen []string
	for _, p := range n.Publishers() {
		if slices.Contains(types, p.Type) {
			seen = append(seen, fmt.Sprintf("%s (%s)", p.Topic, p.Type))
		}
	}
	if len(seen) > 0 {
		slices.Sort(seen)
		return fmt.Sprintf("nobody publishes %s; topics that could serve: %s", topic, strings.Join(slices.Compact(seen), ", "))
	}
	reach := map[transport.Range]string{transport.Localhost: ", on this machine only", transport.Off: ", with discovery off"}
	return fmt.Sprintf("nobody publishes %s, nor any topic that could serve; check that the publisher runs and shares this node's network settings (ROS_DOMAIN_ID=%d%s)",
		topic, n.network.Domain, reach[n.network.Range])
}
