package reports

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
)

type treeJSON struct {
	Root  string                  `json:"root"`
	Cost  uint32                  `json:"root_path_cost"`
	Ports map[model.Port]portJSON `json:"ports"`
}

type portJSON struct {
	Role   string `json:"role"`
	State  string `json:"state"`
	Acting string `json:"acting,omitempty"`
}

type bridgeJSON struct {
	*treeJSON
	// Address is empty for the root, and absent for a bridge that has none.
	Address    *string               `json:"address,omitempty"`
	MAC        string                `json:"mac,omitempty"`
	Gateway    *string               `json:"gateway,omitempty"`
	Limit      string                `json:"limit,omitempty"`
	Instances  map[string]*treeJSON  `json:"instances,omitempty"`
	Neighbours map[model.Port]string `json:"neighbours,omitempty"`
	Prohibited [][2]model.Port       `json:"prohibited_turns,omitempty"`
	Routes     []routeJSON           `json:"routes,omitempty"`
	// Edge holds what a bridge of a mixed network acts as and knows of hosts.
	Edge map[string]string `json:"edge,omitempty"`
}

type routeJSON struct {
	Kind    string     `json:"kind"`
	To      string     `json:"to,omitempty"`
	Address *string    `json:"address,omitempty"`
	Port    model.Port `json:"port"`
	Hops    int        `json:"hops"`
}

// ShowJSON writes a converged network as one JSON object. Failed bridges, and hosts that run nothing, are left out.
func ShowJSON(w io.Writer, c Converged) error {
	var head strings.Builder
	err := writeJSON(&head, struct {
		Schema   int            `json:"schema"`
		Protocol string         `json:"protocol"`
		Options  model.Settings `json:"options"`
		Topology string         `json:"topology"`
	}{schema, c.Machine.Info.Name, c.Machine.Settings, c.Topology.Name})
	if err != nil {
		return err
	}
	// The bridges are encoded one at a time, since thousands of them take gigabytes.
	out, comma := bufio.NewWriter(w), ""
	fmt.Fprintf(out, "%s,\n  \"bridges\": {", strings.TrimSuffix(head.String(), "\n}\n"))
	for _, bridge := range c.liveBridgesByName() {
		entry := c.newBridgeJSON(c.Snapshot.Views[bridge])
		for _, fact := range c.Snapshot.EdgeFacts(bridge) {
			entry.Edge[fact.What] = fact.To
		}
		member, err := json.MarshalIndent(map[string]bridgeJSON{c.Snapshot.Name(bridge): entry}, "  ", "  ")
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintf(out, "%s%s", comma, bytes.TrimSuffix(member[1:], []byte("\n  }"))); err != nil {
			return err
		}
		comma = ","
	}
	if comma != "" {
		fmt.Fprint(out, "\n  ")
	}
	fmt.Fprint(out, "}\n}\n")
	return out.Flush()
}

func (c Converged) liveBridgesByName() (bridges []int) {
	for bridge, view := range c.Snapshot.Views {
		if view != nil && !c.Snapshot.IsIdleHost(bridge) {
			bridges = append(bridges, bridge)
		}
	}
	slices.SortFunc(bridges, func(a, b int) int { return strings.Compare(c.Snapshot.Name(a), c.Snapshot.Name(b)) })
	return bridges
}

func dotted(address model.Address) *string {
	if !address.Valid() {
		return nil
	}
	return new(address.Dotted())
}

func (c Converged) newTreeJSON(tree model.Tree) *treeJSON {
	if tree.Ports == nil {
		return nil
	}
	out := &treeJSON{Root: c.Snapshot.NameOf(tree.Root), Cost: tree.Cost, Ports: map[model.Port]portJSON{}}
	for _, p := range tree.Ports {
		out.Ports[p.Port] = portJSON{p.Role.String(), p.State.String(), p.Acting.String()}
	}
	return out
}

func (c Converged) newBridgeJSON(view *model.View) bridgeJSON {
	out := bridgeJSON{
		treeJSON: c.newTreeJSON(view.Tree), Address: dotted(view.Address), MAC: c.mac(view.Address),
		Gateway: dotted(view.Gateway), Limit: view.Limit,
		Instances: map[string]*treeJSON{}, Neighbours: map[model.Port]string{}, Edge: map[string]string{},
	}
	for _, tree := range view.Instances {
		out.Instances[c.Snapshot.NameOf(tree.Root)] = c.newTreeJSON(tree)
	}
	for _, neighbour := range view.Neighbours {
		out.Neighbours[neighbour.Port] = neighbour.Address.Dotted()
	}
	for _, turn := range view.Prohibited {
		out.Prohibited = append(out.Prohibited, [2]model.Port{turn.A, turn.B})
	}
	for _, route := range view.Routes {
		entry := routeJSON{Kind: route.Kind.String(), Address: dotted(route.Address), Port: route.Port, Hops: route.Hops}
		if entry.Address == nil {
			entry.To = c.Snapshot.NameOf(route.To)
		}
		out.Routes = append(out.Routes, entry)
	}
	return out
}
