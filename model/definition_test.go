package model_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/model"
)

type idle struct{}

func (idle) Start(model.Bridge, *model.Outbox[int]) int                       { return 0 }
func (idle) Step(model.Bridge, int, model.Event[int], *model.Outbox[int]) int { return 0 }
func (idle) View(model.Bridge, int) model.View                                { return model.View{} }

func implying(implied model.Settings) model.Definition {
	return model.Define(model.Info{Name: "idle", Options: []model.Option{
		{Name: "a", Choices: []string{"off", "on"}},
		{Name: "all", Choices: []string{"off", "on"}, Implies: map[string]model.Settings{"on": implied}},
		{Name: "n", Default: 1, Max: 9},
	}}, func(model.Settings) model.Protocol[int, int] { return idle{} })
}

func TestAnImpliedValueGivesWayToOneThatIsSet(t *testing.T) {
	// Each key is in the form that Changed returns, since printed commands are made of that.
	for set, want := range map[string]model.Settings{
		"":             {"a": "off", "all": "off", "n": "1"},
		"a=on":         {"a": "on", "all": "off", "n": "1"},
		"all=on":       {"a": "on", "all": "on", "n": "5"},
		"a=off all=on": {"a": "off", "all": "on", "n": "5"},
		"all=on n=1":   {"a": "on", "all": "on", "n": "1"},
	} {
		settings := model.Settings{}
		for word := range strings.FieldsSeq(set) {
			name, value, _ := strings.Cut(word, "=")
			settings[name] = value
		}
		m, err := implying(model.Settings{"a": "on", "n": "5"}).Configure(settings)
		if err != nil || !maps.Equal(m.Settings, want) || !slices.Equal(m.Changed(), strings.Fields(set)) {
			t.Errorf("%q: got %+v, %v", set, m, err)
		}
	}
}

func TestAnImpliedValueIsChecked(t *testing.T) {
	for want, implied := range map[string]model.Settings{`"b"`: {"b": "on"}, `"10"`: {"n": "10"}} {
		if _, err := implying(implied).Configure(model.Settings{"all": "on"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v", implied, err)
		}
	}
}

// An author may use a default outside the range to mean that the option is not set.
func TestADefaultIsNotHeldToTheRange(t *testing.T) {
	info := model.Info{Name: "idle", Options: []model.Option{{Name: "n", Min: 1, Max: 9}}}
	m, err := model.Define(info, func(model.Settings) model.Protocol[int, int] { return idle{} }).Configure(nil)
	if err != nil || m.Settings["n"] != "0" {
		t.Errorf("got %+v, %v", m, err)
	}
}
