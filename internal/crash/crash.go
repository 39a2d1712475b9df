// Package crash starts goroutines. A panic in a bare goroutine would end the process
// with the exit code of bad usage, and nothing could recover it. Here it becomes an [*Error].
package crash

import (
	"errors"
	"fmt"
	"path"
	"runtime"
	"strings"

	"github.com/loopfree/loopfree/internal/system"
)

// Error is a panic, with the stack of the goroutine in which it began.
type Error struct {
	cause any
	// calls has the innermost first.
	calls []string
}

// Error is one line, since reports fold it like any other text.
func (e *Error) Error() string {
	return fmt.Sprintf("internal error: %v, in %s", e.cause, strings.Join(e.calls, ", from "))
}

// Unwrap makes the error a [*system.Fault], which is how callers tell a bug in code from bad input.
func (e *Error) Unwrap() error { return &system.Fault{Cause: "met an " + e.Error()} }

// Go starts work in a goroutine. The channel yields work's error, or an [*Error] if it does not return.
// To pass that on, panic with it: the next call of Go up the line keeps its stack.
func Go(work func() error) <-chan error {
	done := make(chan error, 1)
	go func() {
		returned := false
		defer func() {
			if !returned {
				done <- errorOf(recover())
			}
		}()
		done <- work()
		returned = true
	}()
	return done
}

// Caught returns a function that does work by way of [Go] and waits for it, as an errgroup needs.
func Caught(work func() error) func() error {
	return func() error { return <-Go(work) }
}

func errorOf(cause any) *Error {
	switch cause := cause.(type) {
	case *Error:
		return cause
	case nil: // A test's Fatal does this, and work that is half done must not pass for finished.
		return &Error{"runtime.Goexit was called", callers()}
	}
	return &Error{cause, callers()}
}

// callers describes the stack, less the runtime's part and this package's.
func callers() (calls []string) {
	const deepest = 40
	counters := make([]uintptr, deepest)
	frames := runtime.CallersFrames(counters[:runtime.Callers(1, counters)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if name := path.Base(frame.Function); !strings.HasPrefix(name, "runtime.") && !strings.HasPrefix(name, "crash.") {
			calls = append(calls, fmt.Sprintf("%s (%s:%d)", name, path.Base(frame.File), frame.Line))
		}
	}
	return calls
}

// Is reports whether an error is a panic that nothing expected.
func Is(err error) bool {
	_, is := errors.AsType[*Error](err)
	return is
}
