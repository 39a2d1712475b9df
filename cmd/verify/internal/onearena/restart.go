//go:build linux && cgo

package onearena

import (
	"math"
	"os"
	"syscall"
)

// With so few imports, this runs before other packages have grown the heap.
func init() {
	const setting = "MALLOC_ARENA_MAX"
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur == math.MaxUint64 {
		return
	}
	_, isSet := os.LookupEnv(setting)
	if self, err := os.Executable(); err == nil && !isSet {
		_ = syscall.Exec(self, os.Args, append(os.Environ(), setting+"=1")) // If that fails, go on as it is.
	}
}
