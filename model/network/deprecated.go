package network

import (
	"context"

	"github.com/loopfree/loopfree/internal/system"
)

// The engines' machinery.
//
// Deprecated: to check a protocol, call package checker.
//
//nolint:revive // One comment is for them all.
type (
	Change   = system.Change
	Glossary = system.Glossary
	Input    = system.Input
	Pieces   = system.Pieces
	Runner   = system.Runner
	Shift    = system.Shift
	State    = system.State
	System   = system.System
	Walk     = system.Walk
)

// ErrTooManyValues says that a search met more distinct values than it can number.
//
// Deprecated: package checker reports it as an unknown verdict.
var ErrTooManyValues = system.ErrTooManyValues

// New builds a system and finds its first state.
//
// Deprecated: to check a protocol, call package checker. To run it, call [Converge].
func New(ctx context.Context, setup Setup) (*System, error) { return system.New(ctx, setup) }
