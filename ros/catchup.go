package ros

import (
	"context"

	"github.com/orienteer-ros/orienteer/ros/transport"
)

// round is a stretch of receiving that lasts until somebody asks to catch up.
type round struct {
	ctx context.Context
	end context.CancelFunc
	// drained closes once the endpoint has been found empty after the end.
	drained chan struct{}
}

func (s *Subscription) beginRound() {
	ctx, end := context.WithCancel(s.ctx)
	s.round.Store(&round{ctx, end, make(chan struct{})})
}

// next waits for a message. It is called only when the one before has been handled.
func (s *Subscription) next(context.Context) (transport.Message, error) {
	for {
		r := s.round.Load()
		ended := r.ctx.Err() != nil
		message, err := s.endpoint.Next(r.ctx)
		if err == nil || r.ctx.Err() == nil || s.ctx.Err() != nil {
			return message, err
		}
		if ended {
			s.beginRound()
			close(r.drained)
		}
	}
}

// CatchUp waits until the reliable messages that have arrived are handled: those
// for which a publisher's Flush has returned. A service calls it to see what its
// client has caused to be published. It must not hold a lock that the handler takes.
func (s *Subscription) CatchUp(ctx context.Context) error {
	s.catchingUp.Lock()
	defer s.catchingUp.Unlock()
	r := s.round.Load()
	r.end()
	select {
	case <-r.drained:
		return nil
	case <-s.ctx.Done():
		return transport.ErrClosed
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
