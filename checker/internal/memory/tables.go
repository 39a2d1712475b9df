package memory

import (
	"errors"
	"runtime/debug"
	"sync"
	"unsafe"
)

// ErrRefused says that a table would have taken the process past its limit.
var ErrRefused = errors.New("no room for a larger table")

// Try runs work, and returns [ErrRefused] if it was cut short by a refusal. Tables grow deep within
// the engines' hottest loops, so a refusal unwinds as a panic. Other panics pass through.
func Try(work func()) (err error) {
	defer func() {
		switch cause := recover(); cause {
		case nil:
		case ErrRefused: //nolint:errorlint // It is never wrapped.
			err = ErrRefused
		default:
			panic(cause)
		}
	}()
	work()
	return nil
}

// large is the size in bytes from which an allocation has to ask.
const large = 1 << 20

// admitting makes large allocations take turns, so that each counts those before it.
var admitting sync.Mutex

// Make is the built-in make for a table, within [Try].
func Make[T any](n int) []T {
	var element T
	if bytes := n * int(unsafe.Sizeof(element)); bytes >= large {
		admitting.Lock()
		defer admitting.Unlock()
		Require(bytes)
	}
	return make([]T, n)
}

// Slots is [Make] for a hash table, whose slots are read before they are written. A fresh page would then
// fault twice, and the second time interrupt every other core, so all are written now.
func Slots[T any](n int) []T {
	slots := Make[T](n)
	clear(slots)
	return slots
}

// Grow is [slices.Grow] for a table, within [Try].
func Grow[T any](table []T, n int) []T {
	if cap(table)-len(table) >= n {
		return table
	}
	return regrow(table, n)
}

func regrow[T any](table []T, n int) []T {
	const leastGrowth = 16
	bigger := Make[T](len(table) + max(n, len(table)/2, leastGrowth))
	return bigger[:copy(bigger, table)]
}

// Append is the built-in append for a table, within [Try].
func Append[T any](table []T, value T) []T { return append(Grow(table, 1), value) }

// Pad appends zeros to a list until it has n elements. It is for small lists, and is never refused.
func Pad[S ~[]T, T any](list *S, n int) {
	if n > len(*list) {
		*list = append(*list, make(S, n-len(*list))...)
	}
}

// Require refuses, within [Try], unless the heap has room for so many more bytes.
func Require(bytes int) {
	fits := func() bool { return InUse()+uint64(bytes) <= tableMark.of(Limit()) && heapCanPlace(uint64(bytes)) }
	if fits() {
		return
	}
	debug.FreeOSMemory()
	if !fits() {
		panic(ErrRefused)
	}
}

// heapCanPlace reports whether the resource limits allow a block on the heap, where a failure is fatal.
func heapCanPlace(bytes uint64) bool {
	// The heap that an earlier search left is in pieces, so it takes much of it to be sure of one block.
	const idlePerByte = 8
	room, limited := unmapped()
	if !limited || bytes <= room {
		return true
	}
	r := readRuntime()
	return bytes*idlePerByte <= r.free+r.released
}
