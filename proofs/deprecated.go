package proofs

import (
	"context"

	"github.com/loopfree/loopfree/checker/measure/published"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/model"
)

// Sample has moved.
//
// Deprecated: Use [published.Sample].
type Sample = published.Sample

// Reproduction has moved.
//
// Deprecated: Use [published.Reproduction].
type Reproduction = published.Reproduction

// ReproducedTable has moved.
//
// Deprecated: Use [published.Table].
type ReproducedTable = published.Table

// Figure has moved.
//
// Deprecated: Use [published.Figure].
type Figure = published.Figure

// Agreement has moved.
//
// Deprecated: Use [published.Agreement].
type Agreement = published.Agreement

// The degrees of agreement have moved.
//
// Deprecated: Use package [published].
const (
	Agrees      = published.Agrees
	Near        = published.Near
	Differs     = published.Differs
	NotMeasured = published.NotMeasured
)

// Reproduce has moved.
//
// Deprecated: Use [published.Reproduce].
func Reproduce(ctx context.Context, catalogue model.Catalogue, tables []corpus.PublishedTable, sample Sample) (*Reproduction, error) {
	return published.Reproduce(ctx, catalogue, tables, sample)
}
