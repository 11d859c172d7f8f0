package rclgo

// #cgo LDFLAGS: -lrcl
// #include <rcl/graph.h>
// #include <rcl/publisher.h>
import "C"

import (
	"fmt"
	"reflect"
	"unsafe"

	rcl "github.com/tiiuae/rclgo/pkg/rclgo"
)

// handle reads the rcl pointer that an rclgo value keeps private, for the two
// calls below that rclgo does not wrap. The names are those of the version in
// go.mod; the conformance suite fails if one changes.
func handle[T any](owner *T, field string) unsafe.Pointer {
	return reflect.ValueOf(owner).Elem().FieldByName(field).UnsafePointer()
}

// acknowledged reports whether every reliable subscription has all that p wrote.
func acknowledged(p *rcl.Publisher) (bool, error) {
	const timeout = 1_000_000 // nanoseconds
	switch code := C.rcl_publisher_wait_for_all_acked((*C.rcl_publisher_t)(handle(p, "rcl_publisher_t")), timeout); code {
	case C.RCL_RET_OK:
		return true, nil
	case C.RCL_RET_TIMEOUT:
		return false, nil
	default:
		return false, fmt.Errorf("the middleware cannot wait for acknowledgements (rcl error %d)", code)
	}
}

func serverAvailable(c *rcl.Client) bool {
	var available C.bool
	node, client := (*C.rcl_node_t)(handle(c.Node(), "rcl_node_t")), (*C.rcl_client_t)(handle(c, "rclClient"))
	return C.rcl_service_server_is_available(node, client, &available) == C.RCL_RET_OK && bool(available)
}
