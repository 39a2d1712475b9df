package proofs

import (
	"context"

	"github.com/loopfree/loopfree/checker/measure/published"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/model"
)

// Sample and the other types of a reproduction have moved.
//
// Deprecated: Use package [published].
type (
	Sample          = published.Sample
	Reproduction    = published.Reproduction
	ReproducedTable = published.Table
	Figure          = published.Figure
	Agreement       = published.Agreement
)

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
