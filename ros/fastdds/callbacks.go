//go:build fastdds && cgo

package fastdds

// #include "shim.h"
import "C"

import (
	"runtime/cgo"
	"time"
)

// These run on the threads of Fast DDS, under its locks, so they only take notes.

func directoryOf(owner C.uintptr_t) *directory { return cgo.Handle(owner).Value().(*directory) }

//export orienteerOnEndpoint
func orienteerOnEndpoint(owner C.uintptr_t, id C.shim_guid, config *C.shim_endpoint_config, present C.bool) {
	directoryOf(owner).noteEndpoint(guidOf(id), bool(present), description{
		topic: C.GoString(config.topic), typ: C.GoString(config._type),
		userData: C.GoStringN(config.user_data, C.int(config.user_data_size)),
		writer:   bool(config.writer), reliable: bool(config.reliable), latched: bool(config.latched),
		discovered: time.Now(),
	})
}

//export orienteerOnMatch
func orienteerOnMatch(owner C.uintptr_t, local, remote C.shim_guid, matched C.bool) {
	directoryOf(owner).noteMatch(guidOf(local), guidOf(remote), bool(matched), time.Now())
}

//export orienteerOnData
func orienteerOnData(owner C.uintptr_t, reader C.shim_guid) {
	select {
	case directoryOf(owner).dataSignal(guidOf(reader)) <- struct{}{}:
	default:
	}
}
