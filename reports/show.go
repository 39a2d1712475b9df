package reports

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// Converged is a network at rest, to be shown.
type Converged struct {
	network.Setup
	Snapshot *network.Snapshot
	// MAC is how addresses are written as MAC addresses.
	MAC model.MACLayout
}

// section is a table with rows for each bridge.
type section struct {
	header []string
	rows   func(bridge int, view *model.View) [][]string
}

// ShowText writes a converged network's trees, addresses, turns and routes for a terminal.
func ShowText(w io.Writer, c Converged) error {
	p, s := newPage(w), c.Snapshot
	p.line("%s", title(c.Machine, c.Topology))
	if failed := slices.Concat(c.Scenario.FailLinks, c.Scenario.FailBridges); len(failed) > 0 {
		p.paragraph("", "Converged again after the failure of %s.", list(failed))
	}
	if mishaps := system.NamedMishaps(c.Scenario); mishaps != nil {
		p.paragraph("", "Converged again after %s.", list(mishaps))
	}
	instances := section{[]string{"bridge", "tree of", "cost", "ports"}, c.instanceRows}
	if c.hasManyInstances() {
		p.paragraph("", "There are too many trees to list every port of each. --json has them.")
		instances = section{[]string{"bridge", "root port", "in the trees of (cost)"}, c.rootPortRows}
	}
	for _, section := range []section{
		{[]string{"bridge", "root", "cost", "ports"}, c.treeRows},
		{[]string{"bridge", "address", "as a MAC address"}, c.addressRows},
		instances,
		{[]string{"bridge", "prohibited turns"}, c.turnRows},
		{[]string{"bridge", "next hop", "routes (hops)"}, c.routeRows},
		{[]string{"bridge", "at the edge"}, c.edgeRows},
	} {
		var rows [][]string
		for bridge, view := range s.Views {
			if view == nil {
				continue
			}
			for _, row := range section.rows(bridge, view) {
				rows = append(rows, append([]string{s.Name(bridge)}, row...))
			}
		}
		if len(rows) > 0 {
			p.blank()
			p.table(section.header, rows)
		}
	}
	for bridge, view := range s.Views {
		if view != nil && view.Limit != "" && !view.Gateway.Valid() {
			p.blank()
			p.paragraph("", "At %s the network reaches %s.", s.Name(bridge), view.Limit)
		}
	}
	return p.flush()
}

// across names the bridge behind a port.
func (c Converged) across(bridge int, port model.Port) string {
	if end := c.Snapshot.EndAt(bridge, port); end >= 0 {
		return c.Snapshot.Name(c.Snapshot.Across(end))
	}
	return "nowhere"
}

func (c Converged) treeRow(bridge int, tree model.Tree) []string {
	var ports []string
	for _, p := range tree.Ports {
		text := fmt.Sprintf("%d→%s %s", p.Port, c.across(bridge, p.Port), p.Role)
		if inTree := p.Role == model.Root || p.Role == model.Designated; inTree != (p.State == model.Forwarding) {
			text += " (" + p.State.String() + ")"
		}
		if p.Acting != 0 {
			text += " (" + p.Acting.String() + ")"
		}
		ports = append(ports, text)
	}
	return []string{c.Snapshot.NameOf(tree.Root), strconv.Itoa(int(tree.Cost)), strings.Join(ports, ", ")}
}

func (c Converged) treeRows(bridge int, view *model.View) [][]string {
	if view.Tree.Ports == nil {
		return nil
	}
	return [][]string{c.treeRow(bridge, view.Tree)}
}

// mostInstanceRows is what 100 bridges have. Two thousand would fill half a gigabyte.
const mostInstanceRows = 10_000

func (c Converged) hasManyInstances() bool {
	rows := 0
	for _, view := range c.Snapshot.Views {
		if view != nil {
			rows += len(view.Instances)
		}
	}
	return rows > mostInstanceRows
}

func (c Converged) instanceRows(bridge int, view *model.View) (rows [][]string) {
	for _, tree := range view.Instances {
		rows = append(rows, c.treeRow(bridge, tree))
	}
	return rows
}

func (c Converged) mac(address model.Address) string {
	return strings.ToUpper(strings.ReplaceAll(address.MAC(c.MAC).String(), ":", "-"))
}

func (c Converged) addressRows(_ int, view *model.View) [][]string {
	switch {
	case view.Gateway.Valid():
		return [][]string{{"none", fmt.Sprintf("beyond %s: a standard bridge below %s", view.Limit, view.Gateway)}}
	case view.Address.Valid():
		return [][]string{{view.Address.String(), c.mac(view.Address)}}
	}
	return nil
}

func (c Converged) turnRows(bridge int, view *model.View) [][]string {
	var turns []string
	for _, turn := range view.Prohibited {
		turns = append(turns, c.across(bridge, turn.A)+"–"+c.Snapshot.Name(bridge)+"–"+c.across(bridge, turn.B))
	}
	if turns == nil {
		return nil
	}
	return [][]string{{strings.Join(turns, ", ")}}
}

func routeTarget(w *network.Wiring, route model.Route) string {
	if route.Address.Valid() {
		return route.Address.String()
	}
	return w.NameOf(route.To)
}

func (c Converged) routeRows(bridge int, view *model.View) [][]string {
	byPort := map[model.Port][]string{}
	for _, route := range view.Routes {
		if route.Kind == model.TableRoute {
			byPort[route.Port] = append(byPort[route.Port], withNumber(routeTarget(c.Snapshot.Wiring, route), route.Hops))
		}
	}
	return c.portRows(bridge, byPort)
}

func (c Converged) rootPortRows(bridge int, view *model.View) [][]string {
	byPort := map[model.Port][]string{}
	for _, tree := range view.Instances {
		port := tree.RootPort()
		byPort[port] = append(byPort[port], withNumber(c.Snapshot.NameOf(tree.Root), int(tree.Cost)))
	}
	return c.portRows(bridge, byPort)
}

// withNumber does without Sprintf, since a large network has millions of routes.
func withNumber(name string, n int) string { return name + " (" + strconv.Itoa(n) + ")" }

// portRows has a row for each port that has a list.
func (c Converged) portRows(bridge int, byPort map[model.Port][]string) (rows [][]string) {
	for _, p := range c.Snapshot.Bridges[bridge].Ports {
		if items := byPort[p.Port]; items != nil {
			rows = append(rows, []string{fmt.Sprintf("%d→%s", p.Port, c.across(bridge, p.Port)), strings.Join(items, ", ")})
		}
	}
	return rows
}

func (c Converged) edgeRows(bridge int, _ *model.View) (rows [][]string) {
	for _, fact := range c.Snapshot.EdgeFacts(bridge) {
		rows = append(rows, []string{fact.String()})
	}
	return rows
}
