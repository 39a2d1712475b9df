package fuzzing

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/loopfree/loopfree/checker/internal/random"
	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// maySlice reports whether some runs may follow one destination only. Runs that are counted out are all
// whole, since a run of one slice covers less. On a small network whole runs are as fast.
func (r *Runs) maySlice() bool {
	const largestWhole = 8
	return r.Count == 0 && r.Sharers == 0 && !r.Whole && r.Given != nil && len(r.Given.Bridges) > largestWhole &&
		slicesLast(r.Given) && !slices.ContainsFunc(r.Properties, func(p invariants.Property) bool { return !p.Sliceable })
}

// slicesLast reports whether there are slices, and the first state's stay of use. A new root changes every address.
func slicesLast(sys *system.System) bool {
	traits, mayElect := sys.Machine.Traits, sys.Scenario.Cold || len(sys.Scenario.FailBridges) > 0
	return traits.Sliced && (traits.Unicast != model.ByAddress || !mayElect)
}

// addSlices gives most batches to the first state's slices, in turn. Whole runs keep a tenth or more of the
// time, for what no such slice has: the addresses that come up later, and a protocol's SliceCaveat.
func (r *Runs) addSlices(ctx context.Context, c *random.Campaign) {
	const sliceSteps, slicesPerWhole, wholeStepsPerEnd = 32768, 8, 4
	all := r.Given.Slices()
	rand.New(rand.NewPCG(r.Seed, 0)).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	var mutex sync.Mutex
	systems := make([]*system.System, len(all))
	slice := func(ctx context.Context, i int) (*system.System, error) {
		mutex.Lock()
		defer mutex.Unlock()
		if systems[i] != nil {
			return systems[i], nil
		}
		sys, err := r.Given.Sliced(ctx, all[i])
		if err == nil {
			systems[i] = sys
		}
		return sys, err
	}
	first, err := slice(ctx, 0)
	if err != nil { // Whole runs need no slice to work.
		return
	}
	// A step costs about as much as a view is large, and a batch holds one run at least.
	dearer := max(1, viewBytes(r.Given)/viewBytes(first))
	period := 1 + slicesPerWhole*max(1, dearer*wholeStepsPerEnd*len(r.Given.Ends)/sliceSteps)
	c.BatchRuns, c.SliceSteps, c.BatchSteps = sliceSteps, sliceSteps, uint64(1+sliceSteps/dearer)
	c.System = func(ctx context.Context, batch int) (*system.System, error) {
		if batch%period == 0 {
			return r.Given, nil
		}
		return slice(ctx, (batch-batch/period-1)%len(all))
	}
}

func viewBytes(sys *system.System) int {
	return len(plain.Key(sys.NewRunner().Snapshot(sys.Start(), system.WholeViews).Views))
}
