package memory

import (
	"context"
	"slices"

	"github.com/orienteer-ros/orienteer/ros/transport"
)

type (
	publisher    struct{ *endpoint }
	subscription struct{ *endpoint }
	server       struct{ *endpoint }
	client       struct{ *endpoint }
)

func (p publisher) Write(ctx context.Context, data []byte) error {
	full := func(s *endpoint) bool { return s.qos.KeepAll && len(s.messages) >= s.qos.Depth }
	return p.when(ctx, func() bool {
		subscriptions := p.peers(subscribes)
		if p.qos.KeepAll && slices.ContainsFunc(subscriptions, full) {
			return false
		}
		message := transport.Message{Data: data, Publisher: p.id}
		for _, s := range subscriptions {
			s.keep(message)
		}
		if p.qos.Latched {
			p.keep(message)
		}
		return true
	})
}

func (p publisher) Matched() int { return p.countPeers(subscribes) }

// Flush has nothing to wait for: Write delivers.
func (p publisher) Flush(ctx context.Context) error { return p.when(ctx, func() bool { return true }) }

func (s subscription) Matched() int { return s.countPeers(publishes) }

func (s subscription) Next(ctx context.Context) (transport.Message, error) {
	return pop(ctx, s.endpoint, &s.messages)
}

func (s server) Next(ctx context.Context) (transport.Request, error) {
	return pop(ctx, s.endpoint, &s.requests)
}

// pop waits for the head of one of e's queues.
func pop[T any](ctx context.Context, e *endpoint, queue *[]T) (head T, err error) {
	err = e.when(ctx, func() bool {
		if len(*queue) == 0 {
			return false
		}
		head, *queue = (*queue)[0], (*queue)[1:]
		return true
	})
	return head, err
}

func (c client) Ready() bool { return c.countPeers(serves) > 0 }

func (c client) Call(ctx context.Context, request []byte) ([]byte, error) {
	var responses [][]byte
	err := c.when(ctx, func() bool {
		for _, s := range c.peers(serves) {
			reply := func(response []byte) error {
				return s.when(context.Background(), func() bool {
					responses = append(responses, slices.Clone(response))
					return true
				})
			}
			s.requests = append(s.requests, transport.Request{Data: slices.Clone(request), Reply: reply})
		}
		return true
	})
	if err != nil {
		return nil, err
	}
	return pop(ctx, c.endpoint, &responses)
}
