package rclgo

/*
#cgo LDFLAGS: -ldl -lrmw_implementation
#include <dlfcn.h>
#include <stdlib.h>
#include <rmw/rmw.h>

static void *call(void *function) { return ((void *(*)(void))function)(); }
static void call_with(void *function, void *argument) { ((void (*)(void *))function)(argument); }

static rmw_ret_t decode(uint8_t *data, size_t size, void *type, void *message) {
	rmw_serialized_message_t serialized = {.buffer = data, .buffer_length = size, .buffer_capacity = size};
	return rmw_deserialize(&serialized, type, message);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"strings"
	"unsafe"

	rcl "github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"
)

// rclgo wants generated bindings for each type. The types here stand in for all
// of them: they find a type's C functions by name, and have the middleware
// convert between its C struct and CDR.

// symbol finds a function of a type such as "std_srvs/srv/Trigger" in one of its
// package's libraries, which stays loaded. In format, %s is the type's C name.
func symbol(typeName, library, format string) (unsafe.Pointer, error) {
	pkg, _, _ := strings.Cut(typeName, "/")
	file := C.CString("lib" + pkg + "__rosidl_" + library + "_c.so")
	defer C.free(unsafe.Pointer(file))
	name := C.CString(fmt.Sprintf(format, strings.ReplaceAll(typeName, "/", "__")))
	defer C.free(unsafe.Pointer(name))
	if loaded := C.dlopen(file, C.RTLD_LAZY); loaded != nil {
		if function := C.dlsym(loaded, name); function != nil {
			return function, nil
		}
	}
	return nil, fmt.Errorf("the type %s is not installed: install or build the package %s, and source its workspace", typeName, pkg)
}

type messageType struct {
	name                     string
	support, create, destroy unsafe.Pointer
}

func loadMessage(name string) (*messageType, error) {
	getSupport, err := symbol(name, "typesupport", "rosidl_typesupport_c__get_message_type_support_handle__%s")
	if err != nil {
		return nil, err
	}
	create, createErr := symbol(name, "generator", "%s__create")
	destroy, destroyErr := symbol(name, "generator", "%s__destroy")
	return &messageType{name, C.call(getSupport), create, destroy}, errors.Join(createErr, destroyErr)
}

func (t *messageType) New() types.Message             { return &payload{typ: t} }
func (t *messageType) TypeSupport() unsafe.Pointer    { return t.support }
func (t *messageType) PrepareMemory() unsafe.Pointer  { return C.call(t.create) }
func (t *messageType) ReleaseMemory(p unsafe.Pointer) { C.call_with(t.destroy, p) }

func (t *messageType) AsCStruct(dst unsafe.Pointer, src types.Message) {
	t.decode(dst, src.(*payload).data) // wrap has seen it succeed.
}

func (t *messageType) AsGoStruct(dst types.Message, src unsafe.Pointer) {
	p := dst.(*payload)
	p.data, p.err = rcl.Serialize(&payload{typ: borrowed{t, src}})
	p.err = brief(p.err)
}

func (t *messageType) decode(dst unsafe.Pointer, data []byte) bool {
	return C.decode((*C.uint8_t)(unsafe.SliceData(data)), C.size_t(len(data)), t.support, dst) == C.RMW_RET_OK
}

// wrap checks CDR against the installed type, as AsCStruct has no way to fail.
func (t *messageType) wrap(data []byte) (*payload, error) {
	trial := t.PrepareMemory()
	defer t.ReleaseMemory(trial)
	if !t.decode(trial, data) {
		return nil, fmt.Errorf("the installed %s differs from the one in this program: build both from the same source", t.name)
	}
	return &payload{typ: t, data: data}, nil
}

// borrowed shows rcl.Serialize a C struct that is already filled.
type borrowed struct {
	*messageType
	filled unsafe.Pointer
}

func (b borrowed) PrepareMemory() unsafe.Pointer         { return b.filled }
func (borrowed) ReleaseMemory(unsafe.Pointer)            {}
func (borrowed) AsCStruct(unsafe.Pointer, types.Message) {}

// payload is a request or a response as CDR, or the reason why there is none.
type payload struct {
	typ  types.MessageTypeSupport
	data []byte
	err  error
}

func (p *payload) CloneMsg() types.Message                  { return new(*p) }
func (p *payload) SetDefaults()                             {}
func (p *payload) GetTypeSupport() types.MessageTypeSupport { return p.typ }

type serviceType struct {
	support           unsafe.Pointer
	request, response *messageType
}

func loadService(name string) (*serviceType, error) {
	getSupport, err := symbol(name, "typesupport", "rosidl_typesupport_c__get_service_type_support_handle__%s")
	if err != nil {
		return nil, err
	}
	request, requestErr := loadMessage(name + "_Request")
	response, responseErr := loadMessage(name + "_Response")
	return &serviceType{C.call(getSupport), request, response}, errors.Join(requestErr, responseErr)
}

func (t *serviceType) TypeSupport() unsafe.Pointer        { return t.support }
func (t *serviceType) Request() types.MessageTypeSupport  { return t.request }
func (t *serviceType) Response() types.MessageTypeSupport { return t.response }
