package openvswitch

import (
	"fmt"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// trees holds all that is compared, by the names of the live bridges.
type trees map[string]place

// place is one bridge's part in its tree.
type place struct {
	Root  string
	Cost  uint32 `json:"root_path_cost"`
	Ports map[model.Port]portStatus
}

type portStatus struct{ Role, State string }

func configured(t *testing.T, protocol model.Definition) *model.Machine {
	machine, err := protocol.Configure(nil)
	if err != nil {
		t.Fatal(err)
	}
	return machine
}

// modelled returns the trees that a model converges to after some failures.
func modelled(t *testing.T, machine *model.Machine, links *topology.Topology, failures network.Scenario) trees {
	failures.Queue = network.DefaultScenario().Queue
	s, err := network.Converge(t.Context(), network.Setup{Machine: machine, Topology: links, Scenario: failures})
	if err != nil {
		t.Fatalf("%v\n%s", err, describe(t, links, failures))
	}
	all := trees{}
	for bridge, view := range s.Views {
		if view == nil {
			continue
		}
		here := place{s.NameOf(view.Tree.Root), view.Tree.Cost, map[model.Port]portStatus{}}
		for _, p := range view.Tree.Ports {
			here.Ports[p.Port] = portStatus{p.Role.String(), p.State.String()}
		}
		all[s.Name(bridge)] = here
	}
	return all
}

// observation is what Open vSwitch converged to on a network, after some failures or none.
type observation struct {
	links    *topology.Topology
	failures network.Scenario
	trees    trees
}

// disagreement says where a model differs and how to see that again. It is empty if the two agree.
func (o observation) disagreement(t *testing.T, machine *model.Machine) string {
	ours := modelled(t, machine, o.links, o.failures)
	var report strings.Builder
	for _, b := range o.links.Bridges {
		// Maps print in the order of their keys.
		if got, want := fmt.Sprint(ours[b.Name]), fmt.Sprint(o.trees[b.Name]); got != want {
			fmt.Fprintf(&report, "bridge %s\n  %12s: %s\n  Open vSwitch: %s\n", b.Name, machine.Info.Name, got, want)
		}
	}
	if report.Len() == 0 {
		return ""
	}
	return report.String() + describe(t, o.links, o.failures)
}

// describe returns the network in the native format, under the command that shows the model's trees.
func describe(t *testing.T, links *topology.Topology, failures network.Scenario) string {
	files, err := topology.Write(links, "native")
	if err != nil {
		t.Fatal(err)
	}
	command := "# verify show rstp " + files[0].Name
	for _, link := range failures.FailLinks {
		command += " --fail-link " + link
	}
	for _, bridge := range failures.FailBridges {
		command += " --fail-bridge " + bridge
	}
	return command + "\n" + string(files[0].Data)
}
