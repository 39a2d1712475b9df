package rstp

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func variant(change func(Protocol) Protocol) model.Definition {
	info := model.Info{Name: "variant", Options: Options()}
	return model.Define(info, func(s model.Settings) model.Protocol[State, BPDU] { return change(New(s)) }).Deterministic()
}

// convergeWith runs a variant on a network that has ports of every role, before and after a failure.
func convergeWith(t *testing.T, change func(Protocol) Protocol) (*network.Snapshot, error) {
	t.Helper()
	machine, err := variant(change).Configure(nil)
	net, errNet := topology.Parse("0-1,0-2,1-2,2-3,1-3,3-3")
	if err := errors.Join(err, errNet); err != nil {
		t.Fatal(err)
	}
	return network.Converge(t.Context(), network.Setup{Machine: machine, Topology: net, Scenario: network.Scenario{Queue: 2, FailLinks: []string{"0,1"}}})
}

func TestRulesThatAgreeWithTheStandardChangeNothingAndAllAreAsked(t *testing.T) {
	asked := map[string]bool{}
	got, err := convergeWith(t, func(p Protocol) Protocol {
		for _, state := range transitions {
			p = p.WithRule(state, func(port Variables, standard bool) bool {
				asked[state] = true
				if discard := port.Learn && (port.Sync && !port.Synced || port.ReRoot && port.RrWhile != 0 || port.Disputed); state == "DESIGNATED_DISCARD" && discard != standard {
					t.Errorf("the standard says %t of %+v", standard, port)
				}
				if heard := port.Msg != (BPDU{}); heard != strings.HasSuffix(state, "_DESIGNATED") {
					t.Errorf("%s sees the BPDU %+v", state, port.Msg)
				}
				return standard
			})
		}
		return p
	})
	want, errWant := convergeWith(t, func(p Protocol) Protocol { return p })
	if err := errors.Join(err, errWant); err != nil || !reflect.DeepEqual(got.Views, want.Views) {
		t.Errorf("the views differ (%v)", err)
	}
	if unasked := slices.DeleteFunc(slices.Clone(transitions), func(state string) bool { return asked[state] }); len(unasked) > 0 {
		t.Errorf("never asked: %v", unasked)
	}
}

func always(Variables, bool) bool { return true }

func TestWithRuleLeavesItsReceiverAlone(t *testing.T) {
	first := New(nil).WithRule("REROOT", always)
	if second := first.WithRule("REROOTED", always); first == second || len(first.rules.byName) != 1 || len(second.rules.byName) != 2 {
		t.Errorf("got %v and then %v", first.rules, second.rules)
	}
}

func TestARuleThatSpinsIsAFault(t *testing.T) {
	_, err := convergeWith(t, func(p Protocol) Protocol { return p.WithRule("ROOT_AGREED", always) })
	if _, fault := errors.AsType[*network.Fault](err); !fault || !strings.Contains(err.Error(), "never come to rest with the changed rule for ROOT_AGREED") {
		t.Errorf("got %v", err)
	}
}

func TestAnUnknownTransitionIsAnError(t *testing.T) {
	_, err := variant(func(p Protocol) Protocol { return p.WithRule("ROOT_AGREE", always) }).Configure(nil)
	if err == nil || !strings.Contains(err.Error(), `"ROOT_AGREE"; did you mean "ROOT_AGREED"`) {
		t.Errorf("got %v", err)
	}
}
