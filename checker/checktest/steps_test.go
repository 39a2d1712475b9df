package checktest_test

import (
	"strings"
	"testing"
	"time"

	"github.com/loopfree/loopfree/checker/checktest"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// alarm rings a second after it is armed.
type alarm struct{ rung bool }

func (alarm) Start(model.Bridge, *model.Outbox[int]) alarm { return alarm{} }

func (alarm) Step(b model.Bridge, s alarm, e model.Event[int], _ *model.Outbox[int]) alarm {
	if e.Kind == model.Command {
		b.SetTimer("bell", model.Choose(b, "delay", time.Second))
	}
	return alarm{s.rung || e.Kind == model.Timeout}
}

func (alarm) View(model.Bridge, alarm) model.View { return model.View{} }

func TestAProtocolsOwnStepsAreToldOrSaidToBeMissing(t *testing.T) {
	info := model.Info{Name: "alarm", Events: []string{"arm"}, Timers: []string{"bell"}, Choices: []string{"delay"}}
	job := checktest.Job(t, model.Define(info, func(model.Settings) model.Protocol[alarm, int] { return alarm{} }), "A-B")
	job.Engine, job.NoRaces = "explicit", true
	job.Properties = invariants.Catalogue{{Name: "silent", Lens: network.PrivateStates, Check: func(s *network.Snapshot) *invariants.Violation {
		if state, _ := network.StateOf[alarm](s, 0); state.rung {
			return &invariants.Violation{Summary: "it rings"}
		}
		return nil
	}}}
	passed := &logged{T: t}
	checktest.Holds(passed, job)
	if passed.log != "never occurred: restart, link-up, timer bell, event arm, choice delay" {
		t.Errorf("the log has %q", passed.log)
	}
	job.Scenario.Events = 1
	const want = "   1. event arm at A; chooses delay: 1s; timer bell: 1s\n   2. time passes for 1s\n   3. timer bell expires at A; private rung: false → true\n"
	if got := failure(t, func(t checktest.TB) { checktest.Holds(t, job) }); !strings.Contains(got, want) {
		t.Errorf("want\n%sin\n%s", want, got)
	}
	job.Machine.Info.Terse = true
	if got := failure(t, func(t checktest.TB) { checktest.Holds(t, job) }); !strings.Contains(got, "timer bell expires at A\n") {
		t.Errorf("a terse protocol's failure is\n%s", got)
	}
}
