package ros_test

import (
	"errors"
	"sync/atomic"
	"testing"
	"time"

	"github.com/orienteer-ros/orienteer/internal/rostest"
	"github.com/orienteer-ros/orienteer/msgs"
	"github.com/orienteer-ros/orienteer/ros"
	"github.com/orienteer-ros/orienteer/ros/transport"
)

func TestCatchUpWaitsForTheHandler(t *testing.T) {
	node := rostest.InMemory(t).Node("n")
	var handled atomic.Int64
	subscription := must(ros.Subscribe(node, "topic", ros.QoS{}, func(*msgs.String) {
		time.Sleep(time.Millisecond)
		handled.Add(1)
	}))
	publisher := must(ros.NewPublisher[msgs.String](node, "topic", ros.QoS{}))
	var sent int64
	for _, count := range []int{0, 1, 5, 0, 3} {
		for range count {
			check(publisher.Publish(&msgs.String{}))
			sent++
		}
		check(subscription.CatchUp(rostest.Context(t)))
		wantEqual(t, handled.Load(), sent)
	}
	check(subscription.Close())
	if err := subscription.CatchUp(rostest.Context(t)); !errors.Is(err, transport.ErrClosed) {
		t.Errorf("a closed subscription gives %v", err)
	}
}
