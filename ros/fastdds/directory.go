//go:build fastdds && cgo

package fastdds

import (
	"sync"
	"time"
)

// description is what discovery tells of a reader or a writer.
type description struct {
	topic, typ, userData      string
	writer, reliable, latched bool
	discovered                time.Time
}

// match is a remote endpoint that one of ours is paired with.
type match struct {
	guid  guid
	since time.Time
	description
}

// directory is what Fast DDS has told one participant. Its lock is taken in
// callbacks, so nobody calls Fast DDS while holding it. Events for a local
// endpoint begin before its constructor returns, so entries are made on demand.
type directory struct {
	mu        sync.Mutex
	endpoints map[guid]description
	matches   map[guid]map[guid]time.Time // by local and remote endpoint
	signals   map[guid]chan struct{}      // by local reader
}

func newDirectory() *directory {
	return &directory{endpoints: map[guid]description{}, matches: map[guid]map[guid]time.Time{}, signals: map[guid]chan struct{}{}}
}

func (d *directory) noteEndpoint(id guid, present bool, what description) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if present {
		d.endpoints[id] = what
	} else {
		delete(d.endpoints, id)
	}
}

func (d *directory) noteMatch(local, remote guid, matched bool, now time.Time) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !matched {
		delete(d.matches[local], remote)
		return
	}
	if d.matches[local] == nil {
		d.matches[local] = map[guid]time.Time{}
	}
	d.matches[local][remote] = now
}

// dataSignal returns the channel that holds a token when a reader may have data.
func (d *directory) dataSignal(reader guid) chan struct{} {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.signals[reader] == nil {
		d.signals[reader] = make(chan struct{}, 1)
	}
	return d.signals[reader]
}

func (d *directory) forget(local guid) {
	d.mu.Lock()
	defer d.mu.Unlock()
	delete(d.endpoints, local)
	delete(d.matches, local)
	delete(d.signals, local)
}

func (d *directory) describe(id guid) description {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.endpoints[id]
}

func (d *directory) matchesOf(local guid) []match {
	d.mu.Lock()
	defer d.mu.Unlock()
	var matches []match
	for remote, since := range d.matches[local] {
		matches = append(matches, match{remote, since, d.endpoints[remote]})
	}
	return matches
}

func (d *directory) eachWriter(visit func(guid, description)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for id, what := range d.endpoints {
		if what.writer {
			visit(id, what)
		}
	}
}
