package topology

import (
	"strings"
	"testing"

	"github.com/loopfree/loopfree/model/edge"
)

func TestLabLabelsAreInheritedInContainerlabsOrder(t *testing.T) {
	const shared = `
topology:
  kinds:
    k: {labels: {loopfree.priority: 2}}
    grouped: {group: g, labels: {loopfree.priority: 2}}
  groups:
    g: {labels: {loopfree.priority: 3}}
    kinded: {kind: k}
`
	for _, c := range []struct {
		defaults, node string
		want           uint16
	}{
		{"", "", 1},
		{"", "kind: other, group: other", 1},
		{"", "kind: k", 2},
		{"", "kind: k, group: g", 3},
		{"", "kind: k, group: g, labels: {loopfree.priority: 4}", 4},
		{"", "labels: {loopfree.priority: }", DefaultPriority},
		{"", "group: kinded", 2},
		{"", "kind: other, group: kinded", 1},
		{"", "kind: grouped", 3},
		{"", "kind: grouped, group: other", 2},
		{"kind: k,", "", 2},
		{"kind: other,", "group: kinded", 2},
		{"kind: grouped,", "", 3},
		{"group: g,", "kind: k", 3},
		{"group: kinded, kind: other,", "", 2},
		{"group: other,", "kind: grouped", 3},
	} {
		text := shared + "  defaults: {" + c.defaults + " labels: {loopfree.priority: 1, loopfree.transit: true}}\n  nodes: {a: {" + c.node + "}}"
		network, err := Read("f", []byte(text))
		if err != nil || network.Bridges[0].Priority != c.want || !network.Bridges[0].Transit {
			t.Errorf("defaults {%s}, node {%s}: got %v, %v; want a transit bridge of priority %d", c.defaults, c.node, network, err, c.want)
		}
	}
}

func TestALabNodeCanDropAnInheritedMark(t *testing.T) {
	network, err := Read("f", []byte(`
topology:
  defaults: {labels: {loopfree.legacy: true}}
  nodes:
    a:
    b: {labels: {loopfree.end_host: true, loopfree.legacy: false}}
`))
	if err != nil || network.Bridges[0].Kind != edge.Legacy || network.Bridges[1].Kind != edge.EndHost {
		t.Errorf("got %v, %v", network, err)
	}
}

func TestFaultyLabLabelsAreNamedWhereTheyStand(t *testing.T) {
	for section, want := range map[string]string{
		"defaults: {labels: {loopfree.priority: high}}":  "f:3: priority must be",
		"kinds: {k: {labels: {loopfree.priority: [1]}}}": "f:3: loopfree.priority must be a single value",
		"groups: {g: {labels: [loopfree.transit=true]}}": "f:3: labels must be keys and values",
		"kinds: [k]":         "f:3: kinds must be keys and values",
		"groups: {g: linux}": `f:3: "g" must be keys and values`,
		"defaults: {labels: {loopfree.registrar: 'yes'}}": "cannot be marked both",
	} {
		text := "topology:\n  nodes: {a: {kind: k, group: g, labels: {loopfree.legacy: true}}}\n  " + section
		if _, err := Read("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", section, err, want)
		}
	}
}
