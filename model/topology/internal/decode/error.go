package decode

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// LineError is an error at one line of a file.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

func (e *LineError) Unwrap() error { return e.Err }

// stop is the panic by which a reader gives up. It never leaves package topology.
type stop struct{ err error }

// Try runs a reader, and returns the error with which [Check] or [Failf] stopped it.
func Try(read func()) (err error) {
	defer func() {
		cause := recover()
		if stopped, ok := cause.(stop); ok {
			err = stopped.err
		} else if cause != nil {
			panic(cause)
		}
	}()
	read()
	return nil
}

// Check stops the reader unless err is nil. The line is 0 if it is unknown.
func Check(line int, err error) {
	if err == nil {
		return
	}
	if line > 0 {
		// A place in a text that is part of a line gives way to the place of that line.
		if inner, ok := errors.AsType[*LineError](err); ok {
			err = inner.Err
		}
		err = &LineError{Line: line, Err: err}
	}
	panic(stop{err})
}

// Failf stops the reader with an error at a line.
func Failf(line int, format string, args ...any) { Check(line, fmt.Errorf(format, args...)) }

// FailSyntax stops the reader with a parser's message, in which place may find a line and a cause.
func FailSyntax(language string, place *regexp.Regexp, message string) {
	line := 0
	if match := place.FindStringSubmatch(message); match != nil {
		line, _ = strconv.Atoi(match[1])
		message = match[2]
	}
	Failf(line, "bad %s: %s", language, Printable(message))
}

// Printable makes text safe and short enough for a message. It is for what libraries say, which
// may repeat any part of a file.
func Printable(text string) string {
	text = fmt.Sprintf("%.300s", text)
	if strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}
