package random

import (
	"context"
	"testing"

	"github.com/loopfree/loopfree/checker/internal/toy"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func TestAWitnessIsToldOfBeforeItsBatchEnds(t *testing.T) {
	pair, err := topology.Parse("0-1")
	if err != nil {
		t.Fatal(err)
	}
	sys, err := network.New(t.Context(), network.Setup{Machine: toy.Protocol{States: 2, Messages: 1}.Machine(), Topology: pair})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	never := invariants.Property{Check: func(*network.Snapshot) *invariants.Violation { return &invariants.Violation{Summary: "no"} }}
	o := Campaign{
		System: Only(sys), Properties: invariants.Catalogue{never}, Memory: DefaultMemory, BatchRuns: 100, Sighted: func(int) { cancel() },
	}.Run(ctx)
	if o.Runs != 1 || o.Violations() != 1 {
		t.Errorf("%d violations after %d runs", o.Violations(), o.Runs)
	}
}
