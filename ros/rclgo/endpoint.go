package rclgo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	rcl "github.com/tiiuae/rclgo/pkg/rclgo"

	"github.com/orienteer-ros/orienteer/ros/transport"
)

// endpoint is the lifetime of a publisher, subscription, server or client. It
// keeps rcl's memory from being freed under a call that uses it.
type endpoint struct {
	node  *node
	life  context.Context // ends when Close begins
	inUse sync.RWMutex
	owned []io.Closer // closed in reverse
	close func() error
}

// open makes an endpoint, whose parts create adds to e.owned.
func (n *node) open(create func(e *endpoint) error) error {
	life, end := context.WithCancel(context.Background())
	e := &endpoint{node: n, life: life}
	e.close = sync.OnceValue(func() (err error) {
		end()
		e.inUse.Lock()
		defer e.inUse.Unlock()
		structure.Lock()
		defer structure.Unlock()
		delete(n.endpoints, e)
		for i := len(e.owned) - 1; i >= 0; i-- {
			err = errors.Join(err, brief(e.owned[i].Close()))
		}
		return err
	})
	structure.Lock()
	err := transport.ErrClosed
	if n.endpoints != nil {
		n.endpoints[e] = struct{}{}
		err = brief(create(e))
	}
	structure.Unlock()
	if err != nil {
		return errors.Join(err, e.Close())
	}
	return nil
}

func (e *endpoint) Close() error { return e.close() }

// use runs call unless the endpoint is closed. Close waits for it.
func (e *endpoint) use(call func() error) error {
	e.inUse.RLock()
	defer e.inUse.RUnlock()
	if e.life.Err() != nil {
		return transport.ErrClosed
	}
	return brief(call())
}

// spin takes over a subscription, server or client, and runs its callbacks
// until Close. Each has a wait set of its own, so that one may block.
func (e *endpoint) spin(entity io.Closer, add func(*rcl.WaitSet)) error {
	e.owned = append(e.owned, entity)
	waitSet, err := e.node.context.NewWaitSet()
	if err != nil {
		return err
	}
	e.owned = append(e.owned, waitSet)
	add(waitSet)
	go func() {
		if err := e.use(func() error { return waitSet.Run(e.life) }); e.life.Err() == nil {
			e.node.warn(fmt.Sprintf("an endpoint has stopped receiving: %v", err))
		}
	}()
	return nil
}

// inbox hands items from a callback to Next. It holds none: they wait in the
// middleware's history, where the QoS applies.
type inbox[T any] struct {
	*endpoint
	items chan T
}

func (in *inbox[T]) put(item T) {
	select {
	case in.items <- item:
	case <-in.life.Done():
	}
}

func (in *inbox[T]) Next(ctx context.Context) (item T, err error) {
	select {
	case item = <-in.items:
		return item, nil
	case <-in.life.Done():
		return item, transport.ErrClosed
	case <-ctx.Done():
		return item, context.Cause(ctx)
	}
}

// brief drops the stack trace that rclgo puts after the first line of an error.
func brief(err error) error {
	if err == nil {
		return nil
	}
	if line, _, cut := strings.Cut(err.Error(), "\n"); cut {
		return errors.New(line)
	}
	return err
}
