package reports

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/webpage"
)

// measureMetrics lists the three figures of a protocol.
var measureMetrics = []struct {
	key, title string
	of         func(measure.Result) measure.Spread
	meaning    string
}{
	{
		"path_length", "Path length", func(r measure.Result) measure.Spread { return r.PathLength },
		"Path length is the mean number of hops of a flow that arrives. Lower is better, and shortest paths are the best there is.",
	},
	{
		"throughput", "Throughput", func(r measure.Result) measure.Spread { return r.Throughput },
		"Throughput is the load on the busiest link under shortest paths, divided by that under the protocol. " +
			"Higher is better, and 1 is as good as shortest paths. It depends on how ties are broken.",
	},
	{
		"prohibited_turns", "Prohibited turns", func(r measure.Result) measure.Spread { return r.ProhibitedTurns },
		"Prohibited turns is the share of the pairs of links at a bridge that a frame may not take one after the other. " +
			"Protocols prohibit turns to rule out loops. Lower leaves more paths open.",
	},
}

const measureKey = "Path length is in hops. Throughput is the load on the busiest link under shortest paths, " +
	"divided by that under the protocol; it depends on how ties are broken."

// MeasureText writes a network's measurements for a terminal.
func MeasureText(w io.Writer, r *measure.Report) error {
	p := newPage(w)
	p.paragraph("", "%s: %s", r.Topology.Name, measureScope(r))
	p.blank()
	p.table(measureGrid(r))
	p.blank()
	for _, note := range append(measureNotes(r), measureKey) {
		p.paragraph("", "%s", note)
	}
	return p.flush()
}

// MeasureHTML writes a network's measurements as a web page with plots.
func MeasureHTML(w io.Writer, r *measure.Report) error {
	table := webpage.Table{Notes: measureNotes(r)}
	table.Header, table.Rows = measureGrid(r)
	var names []string
	for _, row := range table.Rows {
		names = append(names, row[0])
	}
	for _, metric := range measureMetrics {
		var dots []drawing.Dot
		for i, result := range r.Results {
			if s := metric.of(result); s.Count > 0 {
				dots = append(dots, drawing.Dot{Row: i, Value: s.Mean, Low: s.Min, High: s.Max})
			}
		}
		table.Plots = append(table.Plots, drawing.Plot(metric.title, names, nil, dots))
		table.Captions = append(table.Captions, metric.meaning)
	}
	table.Notes = append(table.Notes, "A flow is the traffic from one bridge to another. A dot is the mean over the roots, and its whisker the range.")
	return webpage.WriteTables(w, "Protocols on "+r.Topology.Name, []string{measureScope(r)}, table)
}

func measureScope(r *measure.Report) string {
	scope := fmt.Sprintf("%s, %s, %s%s.", count(len(r.Topology.Bridges), "bridge"), count(len(r.Topology.Links), "link"), count(r.Flows, "flow"),
		ownSettings(r.Topology, nil))
	if parts := len(r.Topology.Components()); parts > 1 {
		scope += fmt.Sprintf(" It has %d parts, and no flow between them.", parts)
	}
	if r.Roots < r.Planned {
		scope += fmt.Sprintf(" STOPPED after %d of %d roots.", r.Roots, r.Planned)
	}
	if r.Roots == 1 {
		return fmt.Sprintf("%s The root is %s.", scope, r.Root)
	}
	return fmt.Sprintf("%s Means over %d roots, with the range.", scope, r.Roots)
}

func measureGrid(r *measure.Report) (header []string, rows [][]string) {
	header = []string{"Protocol"}
	for _, metric := range measureMetrics {
		header = append(header, metric.title)
	}
	for _, result := range r.Results {
		row := []string{result.Protocol.String()}
		if result.Lost != nil {
			row[0] += " (!)"
		}
		for _, metric := range measureMetrics {
			row = append(row, spreadText(metric.of(result)))
		}
		rows = append(rows, row)
	}
	return header, rows
}

func spreadText(s measure.Spread) string {
	if s.Count == 0 {
		return "-"
	}
	if least, most := fmt.Sprintf("%.2f", s.Min), fmt.Sprintf("%.2f", s.Max); least != most {
		return fmt.Sprintf("%.3f (%s-%s)", s.Mean, least, most)
	}
	return fmt.Sprintf("%.3f", s.Mean)
}

// measureNotes says what was lost, and what the figures assume.
func measureNotes(r *measure.Report) (notes []string) {
	if slices.ContainsFunc(r.Topology.Bridges, func(b topology.Bridge) bool { return b.Kind == edge.Legacy }) {
		notes = append(notes, "Legacy bridges are measured as if they ran the protocol.")
	}
	if r.Topology.WithoutHosts() != r.Topology {
		notes = append(notes, "End hosts and their links are left out.")
	}
	var wide, simulated []string
	raised := map[string]int{}
	for _, result := range r.Results {
		name := result.Protocol.String()
		if lost := result.Lost; lost != nil {
			notes = append(notes, fmt.Sprintf(
				"(!) %s does not deliver up to %.0f of the %d flows, such as %s to %s with the root %s. Its figures leave those out, which flatters it.",
				name, result.Undelivered.Max, r.Flows, lost.From, lost.To, lost.Root))
		}
		if result.Limit != "" {
			notes = append(notes, fmt.Sprintf("Under %s the network has outgrown %s.", name, result.Limit))
		}
		for option, need := range result.Raised {
			raised[option] = max(raised[option], need)
		}
		if result.WideAddresses {
			wide = append(wide, name)
		}
		if result.Simulated {
			simulated = append(simulated, name)
		}
	}
	if len(raised) > 0 {
		notes = append(notes, "The default limits are too low for this network, so the figures assume "+list(assignments(raised))+". Set a limit to see its effect.")
	}
	if wide != nil {
		notes = append(notes, "Some port numbers do not fit an address. The figures for "+list(wide)+" assume that they do; --simulate does not.")
	}
	if simulated != nil {
		notes = append(notes, "Measured by running the messages: "+list(simulated)+".")
	}
	return notes
}

// meanAndRange returns a spread's mean, least and greatest.
func meanAndRange(s measure.Spread) []quantity {
	if missing := quantity(math.NaN()); s.Count == 0 {
		return []quantity{missing, missing, missing}
	}
	return []quantity{quantity(s.Mean), quantity(s.Min), quantity(s.Max)}
}

type measuredJSON struct {
	Name            string                `json:"name"`
	Options         model.Settings        `json:"options,omitempty"`
	PathLength      quantity              `json:"path_length"`
	Throughput      quantity              `json:"throughput"`
	ProhibitedTurns quantity              `json:"prohibited_turns"`
	Undelivered     quantity              `json:"undelivered"`
	Lost            map[string]string     `json:"undelivered_example,omitempty"`
	Ranges          map[string][]quantity `json:"ranges"`
	Simulated       bool                  `json:"simulated"`
	Raised          map[string]int        `json:"raised_limits,omitempty"`
	WideAddresses   bool                  `json:"wide_addresses,omitempty"`
	Limit           string                `json:"outgrown_limit,omitempty"`
}

// MeasureJSON writes a network's measurements as one JSON object.
func MeasureJSON(w io.Writer, r *measure.Report) error {
	var protocols []measuredJSON
	for _, result := range r.Results {
		m := measuredJSON{
			Name: result.Protocol.Name, Options: result.Protocol.Settings, Ranges: map[string][]quantity{},
			PathLength: meanAndRange(result.PathLength)[0], Throughput: meanAndRange(result.Throughput)[0],
			ProhibitedTurns: meanAndRange(result.ProhibitedTurns)[0], Undelivered: meanAndRange(result.Undelivered)[0],
			Simulated: result.Simulated, Raised: result.Raised, WideAddresses: result.WideAddresses, Limit: result.Limit,
		}
		for _, metric := range measureMetrics {
			m.Ranges[metric.key] = meanAndRange(metric.of(result))[1:]
		}
		if lost := result.Lost; lost != nil {
			m.Lost = map[string]string{"from": lost.From, "to": lost.To, "root": lost.Root}
		}
		protocols = append(protocols, m)
	}
	return writeJSON(w, struct {
		Schema    int            `json:"schema"`
		Topology  string         `json:"topology"`
		Flows     int            `json:"flows"`
		Roots     int            `json:"roots"`
		Root      string         `json:"root,omitempty"`
		Complete  bool           `json:"complete"`
		Protocols []measuredJSON `json:"protocols"`
	}{schema, r.Topology.Name, r.Flows, r.Roots, r.Root, r.Roots == r.Planned, protocols})
}

// MeasureCSV writes a network's measurements with a line for each protocol.
func MeasureCSV(w io.Writer, r *measure.Report) error {
	lines := [][]string{{"topology", "protocol", "roots", "flows", "undelivered"}}
	for _, metric := range measureMetrics {
		lines[0] = append(lines[0], metric.key, metric.key+"_min", metric.key+"_max")
	}
	for _, result := range r.Results {
		line := []string{
			textCell(r.Topology.Name), textCell(result.Protocol.String()), strconv.Itoa(r.Roots), strconv.Itoa(r.Flows),
			meanAndRange(result.Undelivered)[0].String(),
		}
		for _, metric := range measureMetrics {
			for _, q := range meanAndRange(metric.of(result)) {
				line = append(line, q.String())
			}
		}
		lines = append(lines, line)
	}
	return csv.NewWriter(w).WriteAll(lines)
}
