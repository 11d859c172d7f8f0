package ros_test

import (
	"context"
	"testing"

	"github.com/orienteer-ros/orienteer/ros/internal/conformance"
	"github.com/orienteer-ros/orienteer/ros/memory"
	"github.com/orienteer-ros/orienteer/ros/transport"
)

// anonymous is a transport that cannot tell who sent a message.
type (
	anonymous             struct{ transport.Transport }
	anonymousSubscription struct{ transport.Subscription }
)

func (a anonymous) Subscribe(topic string, typ transport.Type, qos transport.QoS) (transport.Subscription, error) {
	subscription, err := a.Transport.Subscribe(topic, typ, qos)
	return anonymousSubscription{subscription}, err
}

func (s anonymousSubscription) Next(ctx context.Context) (transport.Message, error) {
	message, err := s.Subscription.Next(ctx)
	return transport.Message{Data: message.Data}, err
}

func TestTransportWithoutPublisherIDs(t *testing.T) {
	var graph memory.Graph
	conformance.Run(t, func(config transport.Config) (transport.Transport, error) {
		node, err := graph.Open(config)
		return anonymous{node}, err
	})
}
