// Package memory is a transport that stays inside one process, for testing
// nodes without DDS. It matches endpoints by name, type and QoS as ROS 2 does.
package memory

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"sync"

	"github.com/orienteer-ros/orienteer/ros/transport"
)

// Graph joins the nodes that are opened on it. The zero value is ready to use.
type Graph struct {
	mu        sync.Mutex
	endpoints []*endpoint
	serial    int
	changed   chan struct{} // closed at the next change; nil while nobody waits
}

// Open is a transport.Opener.
func (g *Graph) Open(config transport.Config) (transport.Transport, error) {
	return &node{graph: g, domain: config.Network.Domain}, nil
}

// update runs change under the lock and wakes those who wait.
func (g *Graph) update(change func()) {
	g.mu.Lock()
	defer g.mu.Unlock()
	change()
	g.wake()
}

func (g *Graph) wake() {
	if g.changed != nil {
		close(g.changed)
		g.changed = nil
	}
}

type node struct {
	graph  *Graph
	domain int
	closed bool
}

func (n *node) add(e *endpoint) (err error) {
	g := n.graph
	g.update(func() {
		if n.closed {
			err = transport.ErrClosed
			return
		}
		if slices.ContainsFunc(g.endpoints, func(o *endpoint) bool {
			return o.node == n && o.role.ofService() == e.role.ofService() && o.name == e.name && o.typ != e.typ
		}) {
			err = errors.New("this node already uses that name with another type") // as Fast DDS has it
			return
		}
		g.serial++
		e.node, e.id = n, strconv.Itoa(g.serial)
		g.endpoints = append(g.endpoints, e)
		if e.role == subscribes && e.qos.Latched {
			for _, p := range e.peers(publishes) {
				for _, message := range p.messages {
					e.keep(message)
				}
			}
		}
	})
	return err
}

func (n *node) Publish(topic string, typ transport.Type, qos transport.QoS) (transport.Publisher, error) {
	e := &endpoint{role: publishes, name: topic, typ: typ.Name, qos: qos}
	return publisher{e}, n.add(e)
}

func (n *node) Subscribe(topic string, typ transport.Type, qos transport.QoS) (transport.Subscription, error) {
	e := &endpoint{role: subscribes, name: topic, typ: typ.Name, qos: qos}
	return subscription{e}, n.add(e)
}

func (n *node) Serve(service string, typ transport.ServiceType) (transport.Server, error) {
	e := &endpoint{role: serves, name: service, typ: typ.Name}
	return server{e}, n.add(e)
}

func (n *node) Connect(service string, typ transport.ServiceType) (transport.Client, error) {
	e := &endpoint{role: calls, name: service, typ: typ.Name}
	return client{e}, n.add(e)
}

func (n *node) Publishers() []transport.PublisherInfo {
	n.graph.mu.Lock()
	defer n.graph.mu.Unlock()
	var infos []transport.PublisherInfo
	for _, e := range n.graph.endpoints {
		if e.role == publishes && e.node.domain == n.domain {
			infos = append(infos, transport.PublisherInfo{
				ID: e.id, Topic: e.name, Type: e.typ, BestEffort: e.qos.BestEffort, Latched: e.qos.Latched,
			})
		}
	}
	return infos
}

func (n *node) Close() error {
	g := n.graph
	g.update(func() {
		n.closed = true
		g.endpoints = slices.DeleteFunc(g.endpoints, func(e *endpoint) bool { return e.node == n })
	})
	return nil
}

type role int

const (
	publishes role = iota
	subscribes
	serves
	calls
)

func (r role) ofService() bool { return r == serves || r == calls }

// endpoint is any of the four roles. The graph's lock guards its queues.
type endpoint struct {
	node          *node
	role          role
	id, name, typ string
	qos           transport.QoS
	messages      []transport.Message // a subscription's queue, or a latched publisher's history
	requests      []transport.Request
}

// peers lists the endpoints of the given role that match e.
func (e *endpoint) peers(r role) []*endpoint {
	var peers []*endpoint
	for _, p := range e.node.graph.endpoints {
		offered, requested := e.qos, p.qos
		if r == publishes {
			offered, requested = requested, offered
		}
		fits := (!offered.BestEffort || requested.BestEffort) && (offered.Latched || !requested.Latched)
		if fits && p.role == r && p.name == e.name && p.typ == e.typ && p.node.domain == e.node.domain {
			peers = append(peers, p)
		}
	}
	return peers
}

func (e *endpoint) countPeers(r role) int {
	e.node.graph.mu.Lock()
	defer e.node.graph.mu.Unlock()
	return len(e.peers(r))
}

func (e *endpoint) keep(message transport.Message) {
	if !e.qos.KeepAll && len(e.messages) >= e.qos.Depth {
		e.messages = e.messages[1:]
	}
	message.Data = slices.Clone(message.Data)
	e.messages = append(e.messages, message)
}

// when runs try under the lock, now and after each change, until it succeeds.
func (e *endpoint) when(ctx context.Context, try func() bool) error {
	g := e.node.graph
	g.mu.Lock()
	defer g.mu.Unlock()
	for slices.Contains(g.endpoints, e) {
		if try() {
			g.wake()
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if g.changed == nil {
			g.changed = make(chan struct{})
		}
		changed := g.changed
		g.mu.Unlock()
		select {
		case <-changed:
		case <-ctx.Done():
		}
		g.mu.Lock()
	}
	return transport.ErrClosed
}

func (e *endpoint) Close() error {
	g := e.node.graph
	g.update(func() { g.endpoints = slices.DeleteFunc(g.endpoints, func(o *endpoint) bool { return o == e }) })
	return nil
}
