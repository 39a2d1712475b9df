package model

import "github.com/loopfree/loopfree/internal/plain"

// MessageAs is plain.MessageAs, until its last callers use that.
func MessageAs[I any](message any) (found I, labels []any, ok bool) {
	return plain.MessageAs[I](message)
}
