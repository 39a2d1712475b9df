package memory

import (
	"fmt"
	"math"
	"os"

	"golang.org/x/sys/unix"
)

// unmapped returns how many more bytes may safely be mapped, if ulimit -v or ulimit -d limits that.
func unmapped() (room uint64, limited bool) {
	// Go reserves addresses an arena at a time, and needs more for new threads and its own records.
	const arena, forRuntime = 64 << 20, 24 << 20
	addresses, data := resourceLimit(unix.RLIMIT_AS), resourceLimit(unix.RLIMIT_DATA)
	if min(addresses, data) == math.MaxUint64 {
		return 0, false
	}
	usedAddresses, usedData := mappedBytes()
	left := func(limit, used uint64) uint64 { return limit - min(limit, used+forRuntime) }
	return min(left(addresses, usedAddresses)/arena*arena, left(data, usedData)), true
}

func resourceLimit(resource int) uint64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil {
		return math.MaxUint64
	}
	return limit.Cur
}

// mappedBytes returns what counts against each of the two limits.
func mappedBytes() (addresses, data uint64) {
	var other uint64
	statm, _ := os.ReadFile("/proc/self/statm") // If it cannot be read, it does not scan.
	if _, err := fmt.Sscan(string(statm), &addresses, &other, &other, &other, &other, &data); err != nil {
		known := readRuntime().total + outsideRuntime()
		return known, known
	}
	page := uint64(os.Getpagesize())
	return addresses * page, data * page
}
