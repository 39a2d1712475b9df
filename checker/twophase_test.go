package checker_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// twoPhase is two-phase commit as Gray and Lamport specify it in "Consensus on Transaction Commit",
// as a raw system: one bridge holds all the variables, and each action is a token that circles on
// a cable of its own. The queues never differ, so the states are exactly the specification's.
type twoPhase struct {
	managers int
	hasty    bool // commits without waiting for the last manager
}

// transaction has a bit for each resource manager in its sets.
type transaction struct {
	prepared, committed, aborted uint8 // a manager in none of them is working
	saidPrepared, heardPrepared  uint8
	sentCommit, sentAbort        bool
}

func (transaction) Forward(model.Frame, model.Port) model.Decision { return model.Decision{} }

func (p twoPhase) actions() int { return 2 + 5*p.managers }

func (p twoPhase) Start(_ model.Bridge, out *model.Outbox[int]) transaction {
	for action := range p.actions() {
		out.Send(model.Port(2*action+1), action)
	}
	return transaction{}
}

func (p twoPhase) Step(_ model.Bridge, s transaction, e model.Event[int], out *model.Outbox[int]) transaction {
	out.Send(e.Port-1, e.Message)
	undecided, everyone := !s.sentCommit && !s.sentAbort, uint8(1<<p.managers-1)
	if p.hasty {
		everyone >>= 1
	}
	manager := uint8(1) << (e.Message / 5)
	working := (s.prepared|s.committed|s.aborted)&manager == 0
	enter := func(set *uint8) {
		s.prepared, s.committed, s.aborted = s.prepared&^manager, s.committed&^manager, s.aborted&^manager
		*set |= manager
	}
	switch kind := e.Message % 5; {
	case e.Message == p.actions()-2:
		s.sentCommit = s.sentCommit || undecided && s.heardPrepared == everyone
	case e.Message == p.actions()-1:
		s.sentAbort = s.sentAbort || undecided
	case kind == 0 && undecided:
		s.heardPrepared |= s.saidPrepared & manager
	case kind == 1 && working:
		enter(&s.prepared)
		s.saidPrepared |= manager
	case kind == 2 && working, kind == 3 && s.sentAbort:
		enter(&s.aborted)
	case kind == 4 && s.sentCommit:
		enter(&s.committed)
	}
	return s
}

func (twoPhase) View(_ model.Bridge, s transaction) model.View {
	return model.View{Plane: transaction{committed: s.committed, aborted: s.aborted}}
}

func (p twoPhase) check(t testing.TB, engine string) *checker.Result {
	definition := model.Define(model.Info{Name: "2pc"}, func(model.Settings) model.Protocol[transaction, int] { return p })
	job := jobFor(t, model.Catalogue{definition.Deterministic()}, "2pc", strings.Repeat(",0-0", p.actions())[1:], network.Scenario{Cold: true})
	job.NoRaces = true // Its hello stands for the start of the transaction.
	job.Engine, job.Properties = engine, invariants.Catalogue{{
		Name: "consistent",
		Check: func(s *network.Snapshot) *invariants.Violation {
			if outcome := s.Views[0].Plane.(transaction); outcome.committed != 0 && outcome.aborted != 0 {
				return &invariants.Violation{Summary: "one manager has committed and another has aborted"}
			}
			return nil
		},
	}}
	return mustCheck(t, job)
}

func TestTwoPhaseCommitHasThePublishedCounts(t *testing.T) {
	for _, c := range []struct {
		managers, states int
		engines          []string
	}{{3, 288, exactEngines}, {5, 8832, []string{"explicit", "symbolic"}}} {
		for _, engine := range c.engines {
			t.Run(fmt.Sprint(c.managers, " ", engine), func(t *testing.T) {
				t.Parallel()
				if r := (twoPhase{managers: c.managers}).check(t, engine); r.Verdict != checker.Holds || r.States.Int64() != int64(c.states) {
					t.Errorf("got %s with %v states (%+v)", r.Verdict, r.States, r.Fault)
				}
			})
		}
	}
}

// BenchmarkTwoPhaseCommit measures a search in which every step is new, so that the memo saves nothing.
func BenchmarkTwoPhaseCommit(b *testing.B) {
	for b.Loop() {
		if r := (twoPhase{managers: 6}).check(b, "explicit"); r.Verdict != checker.Holds || r.States.Int64() != 50816 {
			b.Fatalf("got %s with %v states", r.Verdict, r.States)
		}
	}
}

func TestHastyCommitIsCaught(t *testing.T) {
	for _, engine := range exactEngines {
		if r := (twoPhase{managers: 3, hasty: true}).check(t, engine); r.Verdict != checker.Violated {
			t.Errorf("%s: got %s", engine, r.Verdict)
		}
	}
}
