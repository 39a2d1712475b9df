package reports

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

type topologySummary struct {
	Schema        int    `json:"schema"`
	Name          string `json:"name"`
	Bridges       int    `json:"bridge_count"`
	Links         int    `json:"link_count"`
	Components    int    `json:"components"`
	ParallelLinks int    `json:"parallel_links"`
	SelfLoops     int    `json:"self_loops"`
	BestBridge    string `json:"best_bridge"`
	// EndHosts are counted among Bridges too.
	EndHosts int `json:"end_host_count"`
}

func summarise(t *topology.Topology) topologySummary {
	s := topologySummary{Schema: schema, Name: t.Name, Bridges: len(t.Bridges), Links: len(t.Links), Components: len(t.Components())}
	linked := map[[2]int]bool{}
	for _, link := range t.Links {
		pair := [2]int{min(link.A.Bridge, link.B.Bridge), max(link.A.Bridge, link.B.Bridge)}
		if pair[0] == pair[1] {
			s.SelfLoops++
		} else if linked[pair] {
			s.ParallelLinks++
		}
		linked[pair] = true
	}
	rivals := slices.DeleteFunc(slices.Clone(t.Bridges), func(b topology.Bridge) bool { return b.Kind == edge.EndHost })
	s.EndHosts = len(t.Bridges) - len(rivals)
	if len(rivals) == 0 {
		rivals = t.Bridges
	}
	s.BestBridge = slices.MinFunc(rivals, func(a, b topology.Bridge) int { return cmp.Compare(a.BridgeID(), b.BridgeID()) }).Name
	return s
}

// TopologyJSON writes a network's summary as one JSON object.
func TopologyJSON(w io.Writer, t *topology.Topology) error { return writeJSON(w, summarise(t)) }

// TopologyText writes a network's summary and cabling for a terminal.
func TopologyText(w io.Writer, t *topology.Topology) error {
	p, s, wiring := newPage(w), summarise(t), network.NewWiring(t)
	parts := []string{count(s.Bridges-s.EndHosts, "bridge")}
	if s.EndHosts > 0 {
		parts = append(parts, count(s.EndHosts, "end host"))
	}
	parts = append(parts, count(s.Links, "link"), count(s.Components, "component"))
	if s.ParallelLinks > 0 {
		parts = append(parts, count(s.ParallelLinks, "parallel link"))
	}
	if s.SelfLoops > 0 {
		parts = append(parts, count(s.SelfLoops, "self-loop"))
	}
	p.paragraph("", "%s: %s. The best bridge id is %s's.", t.Name, strings.Join(parts, ", "), s.BestBridge)
	header := []string{"bridge", "id", "priority", "ports"}
	if len(t.Settings) > 0 {
		header = append(header, "settings")
	}
	var rows [][]string
	for i, bridge := range t.Bridges {
		var ports []string
		for _, p := range wiring.Bridges[i].Ports {
			text := fmt.Sprintf("%d→%s", p.Port, wiring.Name(wiring.Across(wiring.EndAt(i, p.Port))))
			if p.Cost != 1 {
				text += fmt.Sprintf(" (cost %d)", p.Cost)
			}
			if p.Defences != 0 {
				text += fmt.Sprintf(" [%v]", p.Defences)
			}
			ports = append(ports, text)
		}
		row := []string{
			bridge.Name, strconv.FormatUint(bridge.ID, 10), strconv.Itoa(int(bridge.Priority)), strings.Join(ports, ", "),
			strings.Join(assignments(t.Settings[bridge.Name]), " "),
		}
		if bridge.Kind == edge.EndHost {
			row[2] = "end host"
		}
		rows = append(rows, row[:len(header)])
	}
	p.blank()
	p.table(header, rows)
	return p.flush()
}
