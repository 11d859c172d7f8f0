//go:build fastdds && cgo

package fastdds

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/orienteer-ros/orienteer/ros/transport"
)

// unknownSequence is SEQUENCENUMBER_UNKNOWN of RTPS.
const unknownSequence = -1 << 32

// cycloneIntroduction is how long a newly discovered Cyclone server is not called.
// It often misses the first announcement of our endpoints, which is repeated
// once a second, and it loses a request from a writer that it does not know.
const cycloneIntroduction = 2*time.Second + cycloneSettling

type client struct {
	serviceEnd

	mu      sync.Mutex // held from a write until its call is pending, which a response may otherwise beat
	sent    int64
	pending map[int64]chan []byte
}

func (n *node) Connect(service string, typ transport.ServiceType) (transport.Client, error) {
	end, err := n.newServiceEnd(false, service, typ)
	if err != nil {
		return nil, err
	}
	c := &client{serviceEnd: end, pending: map[int64]chan []byte{}}
	go c.receive()
	return c, nil
}

// server returns the reader of a server whose two endpoints are both matched.
func (c *client) server() (reader guid, ok bool) {
	writers := c.reader.matches()
	for _, reader := range c.writer.matches() {
		introduced := !reader.guid.isCyclone() || time.Since(reader.discovered) >= cycloneIntroduction
		if introduced && reader.settled() && slices.ContainsFunc(writers, func(w match) bool { return w.guid.sameParticipant(reader.guid) }) {
			return reader.guid, true
		}
	}
	return guid{}, false
}

func (c *client) Ready() bool {
	_, ok := c.server()
	return ok
}

func (c *client) Call(ctx context.Context, request []byte) ([]byte, error) {
	responses := make(chan []byte, 1)
	sequence, err := c.send(ctx, request, responses)
	if err != nil {
		return nil, err
	}
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(c.pending, sequence)
	}()
	select {
	case response := <-responses:
		return response, nil
	case <-c.reader.closed:
		return nil, transport.ErrClosed
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (c *client) send(ctx context.Context, request []byte, responses chan []byte) (int64, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if server, _ := c.server(); server.isCyclone() {
		request = callHeader{c.id, uint64(c.sent + 1)}.insert(request) // the sequence number that this write gets
	}
	sequence, err := c.writer.writeRelated(ctx, request, identity{c.reader.guid, unknownSequence})
	if err == nil {
		c.sent, c.pending[sequence] = sequence, responses
	}
	return sequence, err
}

// receive hands responses to their calls. It sees those to every client of the service.
func (c *client) receive() {
	for {
		response, err := c.reader.take(context.Background())
		if errors.Is(err, transport.ErrClosed) {
			return
		} else if err != nil {
			c.node.warn("cannot receive responses: " + err.Error())
			return
		}
		sequence := response.related.sequence
		ours := response.related.guid == c.reader.guid || response.related.guid == c.writer.guid
		if response.identity.guid.isCyclone() {
			header, body, ok := cutCallHeader(response.data)
			response.data, sequence, ours = body, int64(header.sequence), ok && header.client == c.id
		}
		c.mu.Lock()
		if call, waiting := c.pending[sequence]; ours && waiting {
			call <- response.data
			delete(c.pending, sequence)
		}
		c.mu.Unlock()
	}
}
