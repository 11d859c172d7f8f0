//go:build fastdds && cgo

package fastdds

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/orienteer-ros/orienteer/ros/transport"
)

// The two middlewares tie a response to its request in different ways.
// rmw_fastrtps uses the related sample identity of RTPS. rmw_cyclonedds puts a
// client's id and a sequence number before the body of both.

const callHeaderSize = 16

// cycloneSettling is how long a newly matched Cyclone reader is left alone. It
// drops whatever is older than the first heartbeat that it sees.
const cycloneSettling = 300 * time.Millisecond

// serviceQoS is deeper than the default of ROS 2, so that a burst of calls is not dropped.
var serviceQoS = transport.QoS{Depth: 1000}

// isCyclone looks at the vendor id, with which a GUID starts.
func (g guid) isCyclone() bool { return g[0] == 0x01 && g[1] == 0x10 }

// isReader looks at the entity kind, with which a GUID ends.
func (g guid) isReader() bool { return g[15]&0x0f == 0x04 || g[15]&0x0f == 0x07 }

// settled reports whether what is written now will reach the reader.
func (m match) settled() bool { return !m.guid.isCyclone() || time.Since(m.since) >= cycloneSettling }

// userValue returns the value of a key in USER_DATA, which reads "key=value;key=value;".
func (d description) userValue(key string) string {
	for entry := range strings.SplitSeq(d.userData, ";") {
		if value, ok := strings.CutPrefix(entry, key+"="); ok {
			return value
		}
	}
	return ""
}

// callHeader is the prefix of a Cyclone request or response.
type callHeader struct{ client, sequence uint64 }

func byteOrder(payload []byte) binary.ByteOrder {
	if payload[1]&1 == 0 {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// insert returns a copy of payload with the header. Its 16 bytes keep the body aligned.
func (h callHeader) insert(payload []byte) []byte {
	if len(payload) < headerSize {
		return payload // The writer refuses it.
	}
	var header [callHeaderSize]byte
	byteOrder(payload).PutUint64(header[:], h.client)
	byteOrder(payload).PutUint64(header[8:], h.sequence)
	return slices.Concat(payload[:headerSize], header[:], payload[headerSize:])
}

// cutCallHeader undoes insert, in place.
func cutCallHeader(payload []byte) (h callHeader, body []byte, ok bool) {
	if len(payload) < headerSize+callHeaderSize {
		return callHeader{}, nil, false
	}
	order := byteOrder(payload)
	h = callHeader{order.Uint64(payload[headerSize:]), order.Uint64(payload[headerSize+8:])}
	return h, slices.Delete(payload, headerSize, headerSize+callHeaderSize), true
}

// serviceEnd is the two endpoints of a server or a client.
type serviceEnd struct {
	node           *node
	id             uint64
	reader, writer *endpoint
}

func (n *node) newServiceEnd(server bool, service string, typ transport.ServiceType) (serviceEnd, error) {
	end := serviceEnd{node: n, id: rand.Uint64()}
	// Cyclone peers pair the two endpoints by this entry.
	key := map[bool]string{true: "serviceid", false: "clientid"}[server]
	userData := fmt.Sprintf("%s=%016x;", key, end.id)
	requests, err := n.newEndpoint(!server, "rq"+service+"Request", transport.Type{Name: typ.Name + "_Request", Hash: typ.RequestHash}, userData, serviceQoS)
	if err != nil {
		return end, err
	}
	responses, err := n.newEndpoint(server, "rr"+service+"Reply", transport.Type{Name: typ.Name + "_Response", Hash: typ.ResponseHash}, userData, serviceQoS)
	if err != nil {
		_ = n.closeEndpoints(requests)
		return end, err
	}
	end.reader, end.writer = responses, requests
	if server {
		end.reader, end.writer = requests, responses
	}
	return end, nil
}

func (s serviceEnd) Close() error { return s.node.closeEndpoints(s.reader, s.writer) }
