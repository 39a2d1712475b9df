package certificate

import (
	"context"
	"fmt"

	"github.com/loopfree/loopfree/internal/system"
)

// rules is the one system that some sets are checked against.
type rules struct {
	ctx    context.Context
	sys    *system.System
	runner *system.Runner
	pieces *system.Pieces
	// find returns the value of a slot that the file's glossary names.
	find func(slot int, name uint32) (value uint32, found bool)
}

func newRules(ctx context.Context, sys *system.System, glossary *system.Glossary) *rules {
	r := &rules{ctx: ctx, sys: sys, runner: sys.NewRunner(), pieces: sys.NewPieces()}
	var err error
	r.find, err = sys.Lookup(ctx, glossary)
	r.must(err)
	return r
}

// must rejects sets in which a step passes the queue cap or meets a fault in the protocol.
func (r *rules) must(err error) {
	stopOn(r.ctx.Err())
	if err != nil {
		r.reject("%v", err)
	}
}

func (r *rules) reject(format string, args ...any) {
	why := fmt.Sprintf(format, args...)
	if r.sys.Slice != nil {
		reject("for %s, %s", describeSlice(r.sys), why)
	}
	reject("%s", why)
}
