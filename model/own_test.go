package model_test

import (
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/model"
)

func mustConfigure(t *testing.T, d model.Definition, settings model.Settings) *model.Machine {
	t.Helper()
	m, err := d.Configure(settings)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestWhatOneBridgeIsSetTo(t *testing.T) {
	type set = model.Settings
	d := implying(set{"a": "on", "n": "5"})
	for _, c := range []struct {
		given, inTopology set
		want              string // a, all and n
	}{
		{set{"n": "2", "B:n": "3"}, nil, "off off 2"},
		{set{"n": "2"}, set{"n": "3"}, "off off 3"},
		{set{"n": "2", "A:n": "1.0"}, set{"n": "3", "a": "on"}, "on off 1"},
		{set{"n": "2", "A:all": "on"}, nil, "on on 5"},
		{set{"A:all": "on"}, set{"a": "off"}, "off on 5"},
		{set{"all": "on", "n": "2"}, set{"all": "off"}, "off off 2"},
		{set{"all": "on"}, set{"n": "3"}, "on on 3"},
	} {
		first := mustConfigure(t, d, c.given)
		// A trace holds the filled-in settings.
		for _, m := range []*model.Machine{first, mustConfigure(t, d, first.Settings)} {
			own, err := m.For("A", c.inTopology)
			if err != nil {
				t.Fatal(err)
			}
			if s := own.Settings; len(s) != 3 || s["a"]+" "+s["all"]+" "+s["n"] != c.want {
				t.Errorf("%v with %v: got %v, want %s", c.given, c.inTopology, s, c.want)
			}
		}
	}
	if got := mustConfigure(t, d, set{"B:n": "01", "A:a": "on", "n": "2"}).Changed(); !slices.Equal(got, []string{"n=2", "A:a=on", "B:n=1"}) {
		t.Errorf("changed: %v", got)
	}
}

func TestNamesMayHoldColons(t *testing.T) {
	var built model.Settings
	info := model.Info{Name: "idle", Options: []model.Option{{Name: "n", Max: 9}, {Name: "x:n", Max: 9}}}
	d := model.Define(info, func(s model.Settings) model.Protocol[int, int] {
		built = s
		return idle{}
	})
	for key, want := range map[string][2]string{"x:n": {"", "x:n"}, "A:x:n": {"A", "x:n"}, "a:b=c::n": {"a:b=c:", "n"}} {
		if option, bridge, err := d.OptionOf(key); err != nil || [2]string{bridge, option.Name} != want {
			t.Errorf("%s: got %q of %q, %v", key, option.Name, bridge, err)
		}
	}
	mustConfigure(t, d, model.Settings{"x:n": "1", "A:n": "2"})
	if !maps.Equal(built, model.Settings{"n": "0", "x:n": "1"}) {
		t.Errorf("the build function got %v", built)
	}
	for key, want := range map[string]string{"A:m": `bridge "A": unknown idle option "m"`, "A:n": `bridge "A": option n takes`, ":n": `unknown idle option ":n"`} {
		if _, err := d.Configure(model.Settings{key: "10"}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got %v", key, err)
		}
	}
}

type slicing struct {
	idle
	sliced bool
}

func (s slicing) Traits() model.Traits { return model.Traits{Sliced: s.sliced} }

func TestABridgeIsNotBuiltFromOtherCodeOrWithOtherTraits(t *testing.T) {
	info := model.Info{Name: "idle", Options: []model.Option{{Name: "n", Max: 9}}}
	m := mustConfigure(t, model.Define(info, func(s model.Settings) model.Protocol[int, int] { return slicing{sliced: s["n"] == "1"} }), nil)
	runtime.GC()
	if _, err := m.For("A", model.Settings{"n": "2"}); err != nil {
		t.Error(err)
	}
	if _, err := m.For("A", model.Settings{"n": "1"}); err == nil || !strings.Contains(err.Error(), `bridge "A": its settings change the traits`) {
		t.Errorf("other traits: got %v", err)
	}
	m.Protocol = struct{ model.Protocol[any, any] }{m.Protocol}
	if _, err := m.For("A", model.Settings{"n": "2"}); err == nil || !strings.Contains(err.Error(), "did not come from Configure") {
		t.Errorf("other code: got %v", err)
	}
}
