// Package memory keeps the process within a limit.
//
// Memory grows in two ways. Small allocations add up slowly, and a [Guard] that is asked often
// notices in time. A table that doubles could pass the limit in one step, so it is allocated by
// [Make], [Grow] or [Words], which refuse it beforehand.
package memory

import (
	"runtime/metrics"
	"sync/atomic"
)

// program allows for what the runtime does not count, which is mostly the executable's own pages.
const program = 32 << 20

// mapped counts the bytes held outside Go's heap.
var mapped atomic.Int64

// InUse returns the bytes that the process holds, garbage included.
func InUse() uint64 {
	r := readRuntime()
	return r.total - r.released + outsideRuntime()
}

func outsideRuntime() uint64 { return program + uint64(mapped.Load()) }

// runtimeBytes is what Go has mapped. Of that, the free and the released pages of the heap are
// unused, and only the released ones are back with the system.
type runtimeBytes struct{ total, free, released uint64 }

func readRuntime() runtimeBytes {
	bytes := read("/memory/classes/total:bytes", "/memory/classes/heap/free:bytes", "/memory/classes/heap/released:bytes")
	return runtimeBytes{bytes[0], bytes[1], bytes[2]}
}

func read(names ...string) []uint64 {
	samples, values := make([]metrics.Sample, len(names)), make([]uint64, len(names))
	for i, name := range names {
		samples[i].Name = name
	}
	metrics.Read(samples)
	for i, sample := range samples {
		values[i] = sample.Value.Uint64()
	}
	return values
}

// percent is a share of some amount of memory.
type percent uint64

func (p percent) of(bytes uint64) uint64 { return bytes / 100 * uint64(p) }
