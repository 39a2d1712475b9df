package rstp_test

import (
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

func TestAnImplementationTakesNoRepair(t *testing.T) {
	for name, value := range map[string]string{"repaired": "on", "hold-down": "on", "epochs": "eager", "agreement": "numbered"} {
		_, err := rstp.Definition().Configure(model.Settings{"like": "mstpd", name: value})
		if err == nil || !strings.Contains(err.Error(), "repair for like=mstpd") {
			t.Errorf("%s=%s: %v", name, value, err)
		}
	}
}

// An unanswered port waits a max age, and then a hello time.
func TestTimersCountSecondsUnderLike(t *testing.T) {
	for _, like := range []string{"mstpd", "ovs"} {
		for _, tick := range []struct {
			name    string
			seconds int
		}{{rstp.OneSecond, 1}, {"", 2}} {
			p, b := rstp.New(model.Settings{"like": like}), model.Bridge{ID: 1, Ports: []model.Interface{{Port: 1, Cost: 1}}}
			s, seconds := p.Start(b, new(model.Outbox[rstp.BPDU])), 0
			for ; !s.Forwards(0) && seconds < 100; seconds += tick.seconds {
				s = p.Step(b, s, model.Event[rstp.BPDU]{Kind: model.Tick, Name: tick.name}, new(model.Outbox[rstp.BPDU]))
			}
			if seconds != 22 {
				t.Errorf("like=%s, with ticks of %d s, forwards after %d s", like, tick.seconds, seconds)
			}
		}
	}
}
