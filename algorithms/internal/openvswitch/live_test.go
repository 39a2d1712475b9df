package openvswitch

import (
	"errors"
	"flag"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/checker/switches"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

var (
	networks  = flag.Uint64("networks", defaultNetworks, "how many random networks to compare with Open vSwitch")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first network; the others count on from it")
)

const defaultNetworks, switchesAtOnce = 12, 3

// patience only ends a hung test, and decides no result.
const patience = 2 * time.Minute

func randomTrials(first, count uint64) (trials []trial) {
	for i := range count {
		trials = append(trials, randomTrial(first+i))
	}
	return trials
}

func TestRandomNetworks(t *testing.T) {
	machine, trials := configured(t, rstp.Definition()), randomTrials(*firstSeed, *networks)
	runs := make([][]byte, len(trials))
	// A switch mostly waits for its own clock, so more of them run at once than there are cores.
	var switchesAtWork sync.WaitGroup
	for first := range min(switchesAtOnce, len(trials)) {
		switchesAtWork.Go(func() {
			for i := first; i < len(trials); i += switchesAtOnce {
				t.Run(trials[i].Name, func(t *testing.T) {
					runs[i] = record(t, trials[i])
					for _, o := range observe(t, trials[i], runs[i]) {
						if report := o.disagreement(t, machine); report != "" {
							t.Error(report)
						}
					}
				})
			}
		})
	}
	switchesAtWork.Wait()
	t.Run("like=ovs has the same states in 99% of the steps", func(t *testing.T) { expectSameSteps(t, slices.Concat(runs...)) })
}

func expectSameSteps(t *testing.T, runs []byte) {
	if runs == nil {
		t.Skip("no run was recorded")
	}
	for like, agrees := range map[string]bool{"ovs": true, "none": false} {
		machine, errMachine := rstp.Definition().Configure(model.Settings{"like": like})
		c, err := switches.Conform(t.Context(), machine, "runs", runs)
		if err := errors.Join(errMachine, err); err != nil {
			t.Fatal(err)
		}
		t.Logf("like=%s: %d of %d runs agree; of %d steps, %d have the same states and %d the same BPDUs", like, c.Agreeing, c.Runs, c.Steps, c.SameStates, c.SameBPDUs)
		if got := 100*min(c.SameStates, c.SameBPDUs) >= 99*c.Steps; got != agrees {
			t.Errorf("like=%s departs so: %+v", like, c.Departures)
		}
	}
}

func TestDefaultNetworksAreVaried(t *testing.T) {
	anyTwoLinks := func(tr trial, related func(l, m topology.Link) bool) bool {
		for i, l := range tr.Links {
			if slices.ContainsFunc(tr.Links[:i], func(m topology.Link) bool { return related(l, m) }) {
				return true
			}
		}
		return false
	}
	for feature, has := range map[string]func(trial) bool{
		"separate parts": func(tr trial) bool { return len(tr.Components()) > 1 },
		"a self-loop": func(tr trial) bool {
			return slices.ContainsFunc(tr.Links, func(l topology.Link) bool { return l.A.Bridge == l.B.Bridge })
		},
		"parallel links that the two ends order differently": func(tr trial) bool {
			return anyTwoLinks(tr, func(l, m topology.Link) bool {
				return l.A.Bridge == m.A.Bridge && l.B.Bridge == m.B.Bridge && l.Cost == m.Cost && (l.A.Port < m.A.Port) != (l.B.Port < m.B.Port)
			})
		},
		"a root that wins by its priority": func(tr trial) bool {
			return slices.ContainsFunc(tr.Bridges, func(b topology.Bridge) bool { return b.ID < tr.Bridges[best(tr.Bridges)].ID })
		},
		"two failed links": func(tr trial) bool { return len(tr.failedLinks) == 2 },
		"a failed root":    func(tr trial) bool { return slices.Contains(tr.failedBridges, best(tr.Bridges)) },
	} {
		if !slices.ContainsFunc(randomTrials(1, defaultNetworks), has) {
			t.Errorf("no network has %s", feature)
		}
	}
}

// misreading is the model with a seeded fault in what it is told.
type misreading struct {
	model.Protocol[any, any]
	distort func(*model.Event[any])
}

func (m misreading) Step(b model.Bridge, s any, e model.Event[any], out *model.Outbox[any]) any {
	m.distort(&e)
	return m.Protocol.Step(b, s, e, out)
}

// inBPDUs distorts the BPDUs that a bridge receives.
func inBPDUs(distort func(*rstp.BPDU)) func(*model.Event[any]) {
	return func(e *model.Event[any]) {
		if bpdu, ok := e.Message.(rstp.BPDU); ok {
			distort(&bpdu)
			e.Message = bpdu
		}
	}
}

func TestWrongModelsAreCaught(t *testing.T) {
	// Bridge 1 has two equal links to the root, and each end numbers them in another order.
	links, err := topology.Parse("0-1,0-1,1-2,0-2=3")
	if err != nil {
		t.Fatal(err)
	}
	links.Links[0].B.Port, links.Links[1].B.Port = 2, 1
	tr := trial{Topology: links, failedLinks: []int{2}}
	observations := observe(t, tr, record(t, tr))
	for _, c := range []struct {
		fault   string
		distort func(*model.Event[any])
		// caught says whether it shows before the failure, and after.
		caught [2]bool
	}{
		{"none", func(*model.Event[any]) {}, [2]bool{false, false}},
		{"ties ignore the sender's port", inBPDUs(func(m *rstp.BPDU) { m.Port = 0 }), [2]bool{true, true}},
		{"costs count double", inBPDUs(func(m *rstp.BPDU) { m.Cost *= 2 }), [2]bool{true, false}},
		{"a failed link is taken for a new one", func(e *model.Event[any]) {
			if e.Kind == model.LinkDown {
				e.Kind = model.LinkUp
			}
		}, [2]bool{false, true}},
	} {
		machine := configured(t, rstp.Definition())
		machine.Protocol = misreading{machine.Protocol, c.distort}
		for phase, o := range observations {
			report := o.disagreement(t, machine)
			if caught := report != ""; caught != c.caught[phase] {
				t.Errorf("%s, with %d failed links: caught is %t\n%s", c.fault, len(o.failures.FailLinks), caught, report)
			} else if caught {
				expectNetworkIn(t, report, links)
			}
		}
	}
}

func expectNetworkIn(t *testing.T, report string, want *topology.Topology) {
	_, file, _ := strings.Cut(report, "# verify show")
	_, file, _ = strings.Cut(file, "\n")
	got, err := topology.Read("network.yaml", []byte(file))
	if err != nil || !slices.Equal(got.Bridges, want.Bridges) || !slices.Equal(got.Links, want.Links) {
		t.Errorf("the network cannot be read back (%v) from:\n%s", err, report)
	}
}
