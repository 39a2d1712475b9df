package model

import "github.com/loopfree/loopfree/internal/plain"

// Clone returns a deep copy of plain data, unexported fields included.
// A step that starts with s = Clone(s) may then change s freely.
func Clone[T any](value T) T { return plain.Clone(value) }
