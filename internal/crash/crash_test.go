package crash_test

import (
	"errors"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

func stumble() error { panic("a bug") }

func TestAPanicKeepsItsFirstStack(t *testing.T) {
	err := <-crash.Go(func() error { panic(<-crash.Go(stumble)) })
	if want := "internal error: a bug, in crash_test.stumble (crash_test.go:"; !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %q, want it to begin with %q", err, want)
	}
	if _, faulty := errors.AsType[*system.Fault](err); !faulty {
		t.Errorf("%v is no fault", err)
	}
}

func TestWorkThatReturnsIsLeftAlone(t *testing.T) {
	for _, want := range []error{nil, errors.New("no bug")} {
		if got := crash.Caught(func() error { return want })(); !errors.Is(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

// quitter counts messages, and ends its goroutine when a given function calls it. A panic would be
// put down to the protocol, but this gets past every guard, as a panic in the engine itself does.
type quitter struct{ under string }

func (quitter) Start(model.Bridge, *model.Outbox[int]) int { return 0 }
func (quitter) View(model.Bridge, int) model.View          { return model.View{} }

func (q quitter) Step(b model.Bridge, count int, e model.Event[int], out *model.Outbox[int]) int {
	if strings.Contains(string(debug.Stack()), q.under) {
		runtime.Goexit()
	}
	if count == 30 {
		return count
	}
	for _, port := range b.Ports {
		out.Send(port.Port, 0)
	}
	return count + 1
}

func TestACrashInAnyGoroutineExitsAsAFault(t *testing.T) {
	const exitFault = 4
	for _, c := range []struct{ command, under string }{
		{"check quitter ring:4", "system.New"},
		{"check quitter ring:4 --start cold", "explicit.Search"},
		{"check quitter ring:4 --start cold --property loop-free --engine explicit --workers 3", "parallel.func"},
		{"check quitter ring:4 --start cold --engine symbolic", "symbolic.Search"},
		{"check quitter ring:4 --start cold --property loop-free", "Campaign.Run"},
		{"fuzz quitter ring:4", "system.New"},
		{"fuzz quitter ring:4 --workers 3", "Campaign.Run"},
		{"sweep quitter --bridges 3 --start cold --workers 2", "explicit.Search"},
		{"measure ring:4 --protocol quitter --workers 2", "measureRoots"},
	} {
		t.Run(c.command, func(t *testing.T) {
			t.Chdir(t.TempDir())
			protocol := model.Define(model.Info{Name: "quitter"}, func(model.Settings) model.Protocol[int, int] { return quitter{c.under} })
			var out strings.Builder
			code := cli.Run(t.Context(), cli.Extras{Protocols: []model.Definition{protocol.Deterministic()}}, strings.Fields(c.command+" --timeout 30s"), nil, &out, &out)
			text := strings.Join(strings.Fields(out.String()), " ")
			if code != exitFault || !strings.Contains(text, "internal error") || !strings.Contains(text, "quitter.Step") || strings.Contains(text, " holds ") {
				t.Errorf("exit %d:\n%s", code, &out)
			}
		})
	}
}
