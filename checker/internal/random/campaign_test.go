package random

import (
	"context"
	"testing"

	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/topology"
)

func TestAWitnessIsReportedBeforeItsBatchEnds(t *testing.T) {
	pair, err := topology.Parse("0-1")
	if err != nil {
		t.Fatal(err)
	}
	sys, err := system.New(t.Context(), system.Setup{Machine: toy.Protocol{States: 2, Messages: 1}.Machine(), Topology: pair})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	never := invariants.Property{Check: func(*system.Snapshot) *invariants.Violation { return &invariants.Violation{Summary: "no"} }}
	o := Campaign{
		System: Only(sys), Properties: invariants.Catalogue{never}, Memory: DefaultMemory, BatchRuns: 100, Found: func(int) { cancel() },
	}.Run(ctx)
	if o.Runs != 1 || o.Violations() != 1 {
		t.Errorf("%d violations after %d runs", o.Violations(), o.Runs)
	}
}
