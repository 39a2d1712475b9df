// Package testheap is for the TestMain of packages whose tests make many small searches. Those would
// spend a quarter of their time collecting a tiny heap.
package testheap

import (
	"os"
	"runtime/debug"
	"slices"
	"strings"
)

// CollectLessOften lets the heap grow further between collections. It leaves alone what the user has set,
// and benchmarks, which must measure what a user gets. It is not for a process that measures its memory.
func CollectLessOften() {
	const percent = 600
	_, set := os.LookupEnv("GOGC")
	if !set && !slices.ContainsFunc(os.Args, asksForBenchmarks) {
		debug.SetGCPercent(percent)
	}
}

// The flags are not yet parsed in TestMain, and may be those of a test binary that stands in for verify.
func asksForBenchmarks(arg string) bool { return strings.Contains(arg, "-test.bench") }
