package transport

import (
	"fmt"
	"strconv"
	"strings"
)

// maxDomain is the last domain whose DDS ports fit in 16 bits.
const maxDomain = 232

// Range is how far a node looks for others.
type Range int

// The values of ROS_AUTOMATIC_DISCOVERY_RANGE.
const (
	Subnet    Range = iota // multicast on every interface
	Localhost              // this machine, and the static peers
	Off                    // no other node
)

// Network says where a node looks for others.
type Network struct {
	Domain int
	Range  Range
	// LoopbackOnly narrows Localhost to the interface 127.0.0.1, as ROS 2 does up to Humble.
	LoopbackOnly bool
	// Peers are the names or addresses of hosts to contact directly.
	Peers []string
	// Distro is the ROS 2 release of the other nodes, such as "humble"; empty if unknown.
	Distro string
}

// Loopback returns a network that never leaves this machine.
func Loopback(domain int) Network {
	return Network{Domain: domain, Range: Localhost, LoopbackOnly: true}
}

// NetworkFromEnv reads ROS_DOMAIN_ID, ROS_LOCALHOST_ONLY,
// ROS_AUTOMATIC_DISCOVERY_RANGE, ROS_STATIC_PEERS and ROS_DISTRO with getenv.
// A value that it does not understand is an error, since guessing could put a
// node on the network of somebody else's robot.
func NetworkFromEnv(getenv func(string) string) (Network, error) {
	get := func(name string) string { return strings.TrimSpace(getenv(name)) }
	network := Network{Distro: strings.ToLower(get("ROS_DISTRO"))}
	if text := get("ROS_DOMAIN_ID"); text != "" {
		domain, err := strconv.Atoi(text)
		if err != nil || domain < 0 || domain > maxDomain {
			return Network{}, fmt.Errorf("ROS_DOMAIN_ID is %q: set it to a whole number from 0 to %d", text, maxDomain)
		}
		network.Domain = domain
	}
	switch text := get("ROS_LOCALHOST_ONLY"); text {
	case "1": // As in ROS 2, it overrides the two newer settings.
		network.Range, network.LoopbackOnly = Localhost, true
		return network, nil
	case "", "0":
	default:
		return Network{}, fmt.Errorf("ROS_LOCALHOST_ONLY is %q: set it to 1 or 0", text)
	}
	switch text := get("ROS_AUTOMATIC_DISCOVERY_RANGE"); strings.ToUpper(text) {
	case "", "SUBNET":
	case "SYSTEM_DEFAULT":
		return network, nil
	case "LOCALHOST":
		network.Range = Localhost
	case "OFF":
		network.Range = Off
		return network, nil
	default:
		return Network{}, fmt.Errorf("ROS_AUTOMATIC_DISCOVERY_RANGE is %q: set it to SUBNET, LOCALHOST, OFF or SYSTEM_DEFAULT", text)
	}
	for peer := range strings.SplitSeq(get("ROS_STATIC_PEERS"), ";") {
		if peer = strings.TrimSpace(peer); peer != "" {
			network.Peers = append(network.Peers, peer)
		}
	}
	return network, nil
}
