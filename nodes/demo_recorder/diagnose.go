package demorecorder

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/orienteer-ros/orienteer/msgs"
	"github.com/orienteer-ros/orienteer/recording"
	"github.com/orienteer-ros/orienteer/ros"
	"github.com/orienteer-ros/orienteer/ros/transport"
)

// holdsPose says why a type cannot tell where the hand is.
func holdsPose(typeName string) error {
	decoder, err := recording.NewDecoder(typeName, "", "")
	switch {
	case typeName == (*msgs.TFMessage)(nil).TypeName():
		return errors.New("to follow tf, leave pose_topic empty")
	case err != nil:
		return err
	case decoder.OrientationOnly():
		return fmt.Errorf("%s has no position, and none is made up", typeName)
	case typeName == (*msgs.Path)(nil).TypeName(), typeName == (*msgs.PoseArray)(nil).TypeName():
		return fmt.Errorf("%s is a list of poses, not the hand's present one", typeName)
	}
	return nil
}

// poseTopics lists the topics that the recorder could follow. A sampler's targets
// have such types too, but are not where the hand is.
func poseTopics(node *ros.Node) string {
	all := node.Publishers()
	var topics []string
	for _, p := range all {
		if holdsPose(p.Type) == nil && !published(all, path.Join(path.Dir(p.Topic), "target_orientation")) {
			topics = append(topics, fmt.Sprintf("%s (%s)", p.Topic, p.Type))
		}
	}
	return strings.Join(slices.Compact(topics), ", ")
}

// diagnose says why no pose comes on a topic. The subscription is nil while the
// topic's type is unknown.
func diagnose(node *ros.Node, topic string, subscription *ros.Subscription) string {
	if subscription != nil && published(node.Publishers(), topic) {
		return subscription.Diagnose()
	}
	if topics := poseTopics(node); topics != "" {
		return fmt.Sprintf("nobody publishes %s; start the driver, or set pose_topic to one of %s", topic, topics)
	}
	return node.DiagnoseMissing(topic)
}

func published(all []transport.PublisherInfo, topic string) bool {
	return slices.ContainsFunc(all, func(p transport.PublisherInfo) bool { return p.Topic == topic })
}
