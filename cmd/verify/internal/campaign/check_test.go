package campaign

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// verdicts lists all that a check split by failure must have in common with a plain one.
func verdicts(r *checker.Result) (all []string) {
	list := func(where string, properties []checker.PropertyResult) {
		for _, p := range properties {
			all = append(all, fmt.Sprint(where, p.Property.Name, " ", p.Verdict, " ", p.Vacuous, " ", p.Counterexample != nil))
		}
	}
	list("", r.Properties)
	for _, f := range r.Failures {
		list(f.Name(r.Job.Topology)+": ", f.Properties)
	}
	return append(all, fmt.Sprint(r.Verdict, " fault: ", r.Fault != nil))
}

func TestACheckSplitByFailureGivesThePlainVerdicts(t *testing.T) {
	for _, c := range []struct {
		protocol, network, properties string
		scenario                      network.Scenario
	}{
		{"elect", "ring:4", "anything,loop-free", network.Scenario{LinkFailures: 2}},
		{"elect", "0-1,0-2,0-3,1-2", "anything,uncrowded", network.Scenario{LinkFailures: 1, BridgeFailures: 1}},
		{"elect", "ring:3", "anything", network.Scenario{Cold: true}},
		{"elect", "line:3", "anything", network.Scenario{LinkFailures: 1, FailOnly: "cross"}},
		{"elect", "ring:3", "anything", network.Scenario{FailLinks: []string{"0,1"}, LinkFailures: 1, Repairs: 1}},
		{"tre+", "ring:5", "loop-free", network.Scenario{LinkFailures: 1, FailOnly: "cross"}},
		{"rstp", "0-1,1-2,1-3,2-3", "loop-free", network.Scenario{LinkFailures: 1}},
	} {
		for _, each := range []bool{false, true} {
			job := jobOf(t, c.protocol, strings.Split(c.properties, ",")...)
			job.Topology, job.Scenario, job.EachFailure, job.NoRaces = got(topology.Parse(c.network))(t), c.scenario, each, true
			job.Scenario.Queue = 2
			folder := t.TempDir()
			for index := range 2 {
				got(got(newHost().PlanCheck(job))(t).Run(t.Context(), Options{Folder: folder, Shard: Shard{index + 1, 2}}))(t)
			}
			plain, merged := got(checker.Check(t.Context(), job))(t), merge(t, folder).Result
			if !slices.Equal(verdicts(merged), verdicts(plain)) || !slices.Equal(merged.Bounds, plain.Bounds) {
				t.Errorf("%+v:\nmerged %q %q\nplain  %q %q", c, verdicts(merged), merged.Bounds, verdicts(plain), plain.Bounds)
			}
		}
	}
}

func TestACheckDoesNotHoldWhileAFailureIsMissing(t *testing.T) {
	job, folder := jobOf(t, "elect", "anything"), t.TempDir()
	job.Topology, job.Scenario.FailOnly = got(topology.Parse("ring:4"))(t), ""
	shard := got(got(newHost().PlanCheck(job))(t).Run(t.Context(), Options{Folder: folder, Shard: Shard{1, 2}}))(t)
	if shard.Verdict != checker.Holds || !slices.Contains(shard.Bounds, "shard 1/2 of the failures") {
		t.Errorf("the shard is %s within %q", shard.Verdict, shard.Bounds)
	}
	if r := merge(t, folder); r.Verdict != checker.Unknown || r.Jobs.Missing != 2 || !strings.HasPrefix(r.Jobs.FirstMissing[0].Name, "link ") {
		t.Errorf("got %s with %+v", r.Verdict, r.Jobs)
	}
}

func TestAFaultUnderOneFailureEndsACheck(t *testing.T) {
	job := jobOf(t, "elect", "anything", "brittle")
	job.Topology, job.Scenario.FailOnly = got(topology.Parse("ring:3"))(t), ""
	if r := got(got(newHost().PlanCheck(job))(t).Run(t.Context(), Options{}))(t); r.Fault == nil || r.Properties[0].Verdict != checker.Unknown {
		t.Errorf("got %q", verdicts(r.Result))
	}
}

func TestOnlyALimitKeepsItsIdentityInARecord(t *testing.T) {
	job := jobOf(t, "elect", "anything")
	job.Topology = got(topology.Parse("0-1"))(t)
	result := got(checker.Check(t.Context(), job))(t)
	for _, stopped := range []error{checker.ErrMemory, fmt.Errorf("a block ran %w", checker.ErrMemory), errors.New("out of memory banks")} {
		result.Stopped = stopped
		read := newRecord(checker.Outcome{Result: result}).outcome(job).Stopped
		if read.Error() != stopped.Error() || errors.Is(read, checker.ErrMemory) != errors.Is(stopped, checker.ErrMemory) {
			t.Errorf("%q came back as %#v", stopped, read)
		}
	}
}

func TestAMistakenCheckLeavesItsFolderFree(t *testing.T) {
	job, folder := jobOf(t, "elect", "anything"), t.TempDir()
	job.Topology, job.Scenario.FailLinks = got(topology.Parse("ring:3"))(t), []string{"0,9"}
	_, err := got(newHost().PlanCheck(job))(t).Run(t.Context(), Options{Folder: folder})
	wantError(t, err, `unknown bridge "9"`)
	job.Scenario.FailLinks = nil
	got(got(newHost().PlanCheck(job))(t).Run(t.Context(), Options{Folder: folder}))(t)
}

func TestAJobThatMakesNoSenseEndsTheCampaign(t *testing.T) {
	job := smallSweep(t, "anything")
	job.Scenario.FailBridges = []string{"9"}
	_, err := got(newHost().PlanSweep(job))(t).Run(t.Context(), Options{})
	wantError(t, err, `unknown bridge "9"`)
}

// restless sends a message back for each that it gets.
type restless struct{}

func (restless) View(model.Bridge, int) model.View { return model.View{} }

func (restless) Start(b model.Bridge, out *model.Outbox[int]) int {
	out.Send(b.Ports[0].Port, 0)
	return 0
}

func (restless) Step(_ model.Bridge, _ int, e model.Event[int], out *model.Outbox[int]) int {
	if e.Kind == model.Receive {
		out.Send(e.Port, 0)
	}
	return 0
}

func TestACheckThatNeverStartsIsOneJob(t *testing.T) {
	host, job := newHost(), jobOf(t, "elect", "anything", "converges")
	host.Protocols = model.Catalogue{model.Define(model.Info{Name: "restless"}, func(model.Settings) model.Protocol[int, int] { return restless{} })}
	job.Machine, job.Topology = got(host.Protocols.Configure("restless", nil))(t), got(topology.Parse("ring:3"))(t)
	split, plain := got(got(host.PlanCheck(job))(t).Run(t.Context(), Options{}))(t), got(checker.Check(t.Context(), job))(t)
	if !slices.Equal(verdicts(split.Result), verdicts(plain)) || plain.Verdict != checker.Violated || split.Jobs.Recorded != 1 {
		t.Errorf("split %q in %+v, plain %q", verdicts(split.Result), split.Jobs, verdicts(plain))
	}
}
