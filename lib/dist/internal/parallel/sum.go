// Package parallel spreads sums over all cores without changing their result.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	// blockSize is fixed, so that the order of additions depends on n alone.
	blockSize = 1024
	// minBlocks is the least work that repays waking another core.
	minBlocks = 8
)

// Sum splits [0, n) into blocks, calls part for each, and adds the results in
// order. The outcome has the same bits on any number of cores. part may run
// concurrently, on ranges that do not overlap.
func Sum[T any](n int, part func(lo, hi int) T, add func(a, b T) T) T {
	blocks := (n + blockSize - 1) / blockSize
	if blocks <= 1 {
		return part(0, n)
	}
	results := make([]T, blocks)
	var next atomic.Int64
	var pending sync.WaitGroup
	// Counting blocks rather than workers means that nobody waits for a worker
	// that woke too late to take one.
	pending.Add(blocks)
	work := func() {
		for b := int(next.Add(1)) - 1; b < blocks; b = int(next.Add(1)) - 1 {
			results[b] = part(b*blockSize, min(n, (b+1)*blockSize))
			pending.Done()
		}
	}
	if blocks >= minBlocks {
		for range min(runtime.GOMAXPROCS(0), blocks/2) - 1 {
			go work()
		}
	}
	work()
	pending.Wait()
	total := results[0]
	for _, r := range results[1:] {
		total = add(total, r)
	}
	return total
}
