package cli

import (
	"os"
	"runtime/debug"
)

// collectLessOften lets the heap grow by so many percent between collections until restore is called.
// It leaves alone what the user has set.
func collectLessOften(percent int) (restore func()) {
	if _, set := os.LookupEnv("GOGC"); set {
		return func() {}
	}
	usual := debug.SetGCPercent(percent)
	return func() { debug.SetGCPercent(usual) }
}
