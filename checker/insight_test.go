package checker_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// gossip says 1 when a link fails, and 2 if its hello comes before the neighbour has answered that.
func gossip() model.Catalogue {
	p := scripted{view: func([]int) model.View { return model.View{} }}
	p.step = func(b model.Bridge, s []int, e model.Event[[]int], out *model.Outbox[[]int]) []int {
		say := func(word int) {
			for _, port := range b.Ports {
				out.Send(port.Port, []int{word})
			}
		}
		switch {
		case e.Kind == model.LinkDown && len(b.Ports) > 1:
			say(1)
			return []int{1}
		case e.Kind == model.Hello && s[0] == 1:
			say(2)
			return []int{0}
		case e.Kind == model.Hello:
			say(44)
		case e.Kind == model.Receive && e.Message[0] == 1:
			out.Send(e.Port, []int{3})
		case e.Kind == model.Receive && e.Message[0] == 3:
			return []int{0}
		}
		return s
	}
	definition := p.definition()
	definition.Messages = []string{"1", "2", "3", "4", "44"}
	return model.Catalogue{definition.Deterministic()}
}

func TestWhatNeverOccurredCoversRacesAndEveryEngine(t *testing.T) {
	for _, engine := range []string{"auto", "explicit", "symbolic", "local"} {
		for _, workers := range []int{1, 3} {
			job := jobFor(t, gossip(), "scripted", "0-1,1-2", network.DefaultScenario(), "converges")
			job.Engine, job.Workers, job.EachFailure, job.Scenario.QueueCap = engine, workers, workers > 1, 3
			// Where the races are not searched to the end, random runs meet the message.
			if got, want := mustCheck(t, job).NeverOccurred, []string{"restart", "link-up", "message 4"}; !slices.Equal(got, want) {
				t.Errorf("%s with %d workers: %q, want %q", engine, workers, got, want)
			}
		}
	}
	job := jobFor(t, gossip(), "scripted", "0-1,1-2", network.DefaultScenario(), "converges")
	job.Engine, job.NoRaces = "explicit", true
	if got, want := mustCheck(t, job).NeverOccurred, []string{"restart", "link-up", "message 2", "message 4"}; !slices.Equal(got, want) {
		t.Errorf("without races: %q, want %q", got, want)
	}
	job.Scenario = network.Scenario{BridgeFailures: 1, Repairs: 1}
	if got := mustCheck(t, job).NeverOccurred; slices.Contains(got, "restart") || slices.Contains(got, "link-up") || got == nil {
		t.Errorf("with a restart: %q", got)
	}
}

func TestConvergingBeforeTheStartIsNoPartOfTheSearch(t *testing.T) {
	job := jobFor(t, algorithms.All(), "rstp", "0-1", network.Scenario{Queue: 2}, "loop-free")
	job.NoRaces = true
	if got := mustCheck(t, job).NeverOccurred; !slices.Contains(got, "message proposal") || slices.Contains(got, "message BPDU") {
		t.Errorf("from a converged start: %q", got)
	}
	job.Scenario.Cold = true
	if got := mustCheck(t, job).NeverOccurred; !slices.Equal(got, []string{"restart", "link-down", "link-up"}) {
		t.Errorf("from power-on: %q", got)
	}
}

func TestOnlyAPassSaysWhatNeverOccurred(t *testing.T) {
	r := mustCheck(t, jobFor(t, algorithms.All(), "elect", "0-1,1-2", network.DefaultScenario(), "loop-free"))
	if r.Verdict != checker.Violated || r.NeverOccurred != nil || r.MostValues != nil {
		t.Errorf("%s, with %q and %v", r.Verdict, r.NeverOccurred, r.MostValues)
	}
}

func TestACounterThatGrowsIsNamed(t *testing.T) {
	p := scripted{view: func([]int) model.View { return model.View{} }}
	p.step = func(b model.Bridge, s []int, e model.Event[[]int], _ *model.Outbox[[]int]) []int {
		if e.Kind == model.Hello && len(b.Ports) == 2 {
			return []int{s[0] + 1}
		}
		return s
	}
	job := jobFor(t, model.Catalogue{p.definition().Deterministic()}, "scripted", "0-1,1-2", network.DefaultScenario(), "converges")
	const want = "the protocol does not converge from power-on: its state has not repeated in 1012 rounds, and no view changes. " +
		"Growing: state at 1. To search it all the same, set a bound with --constraint 'state<=N' or --max-rounds N"
	if r := mustCheck(t, job); !errors.Is(r.Stopped, network.ErrNoConvergence) || r.Properties[0].Reason != want {
		t.Errorf("from a converged start: %v", r.Stopped)
	}
	// From power-on it is the look ahead for convergence that never ends. A busy machine may need longer to begin that.
	job.Scenario.Cold = true
	var most []checker.Variety
	for job.Timeout = 50 * time.Millisecond; len(most) == 0 && job.Timeout < 10*time.Second; job.Timeout *= 4 {
		most = mustCheck(t, job).MostValues
	}
	if len(most) != 1 || most[0].Name != "state" || !slices.Equal(most[0].Bridges, []string{"1"}) {
		t.Errorf("from power-on: %v", most)
	}
}
