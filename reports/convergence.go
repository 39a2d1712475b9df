package reports

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/checker/measure/convergence"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/webpage"
)

// notProved goes with every timed figure.
const notProved = "simulated, not proved"

// failureKinds are reported apart, since a bridge's failure is far worse than a link's.
var failureKinds = []struct {
	name string
	of   func(convergence.Result) convergence.Outcomes
}{
	{"link", func(r convergence.Result) convergence.Outcomes { return r.Links }},
	{"bridge", func(r convergence.Result) convergence.Outcomes { return r.Bridges }},
}

var timedTitles = map[convergence.Figure]string{
	convergence.Converge: "Time to converge", convergence.CutOff: "Time cut off", convergence.Loop: "Time looping",
	convergence.Triggered: "Triggered messages", convergence.Periodic: "Periodic messages",
	convergence.Routes: "Routes", convergence.Neighbours: "Neighbours", convergence.Instances: "Instances",
}

// The figures that have a median and a worst failure, and those that barely depend on the failure.
var (
	failureFigures = []convergence.Figure{convergence.Converge, convergence.CutOff, convergence.Loop, convergence.Triggered}
	upkeepFigures  = []convergence.Figure{convergence.Periodic, convergence.Routes, convergence.Neighbours, convergence.Instances}
)

const convergenceKey = "Converge is the time to the last change of a view. Cut-off is the total for the worst pair that is still connected. " +
	"Triggered counts the messages that the failure causes, and periodic those of one hello time. " +
	"Routes, neighbours and instances are the most at one bridge."

// ConvergenceText writes a network's timed runs for a terminal.
func ConvergenceText(w io.Writer, r *convergence.Report) error {
	p := newPage(w)
	p.paragraph("", "%s: %s", r.Topology.Name, convergenceScope(r))
	for _, table := range convergenceTables(r) {
		p.blank()
		p.line("%s:", table.Heading)
		p.table(table.Header, table.Rows)
		p.each("", table.Notes)
	}
	p.blank()
	p.paragraph("", "%s", convergenceKey)
	return p.flush()
}

// ConvergenceHTML writes a network's timed runs as a web page with plots.
func ConvergenceHTML(w io.Writer, r *convergence.Report) error {
	var plots []string
	for _, f := range failureFigures {
		plots = append(plots, timedPlot(r, f))
	}
	tables := convergenceTables(r)
	summary := &tables[len(tables)-1]
	summary.Plots = plots
	summary.Notes = []string{"In the plots, a dot is the median, and its whisker ends at the worst case. One with no end is left out."}
	lead := []string{convergenceScope(r), convergenceKey}
	return webpage.WriteTables(w, "Convergence on "+r.Topology.Name, lead, slices.Insert(tables[:len(tables)-1], 0, *summary)...)
}

func timedPlot(r *convergence.Report, f convergence.Figure) string {
	var protocols, series []string
	var dots []drawing.Dot
	for _, result := range r.Results {
		protocols = append(protocols, result.Protocol.String())
	}
	for k, kind := range failureKinds {
		series = append(series, "a "+kind.name+" fails")
		for i, result := range r.Results {
			if runs := kind.of(result); len(runs) > 0 {
				median := runs.Median(f)
				dots = append(dots, drawing.Dot{Row: i, Series: k, Value: median, Low: median, High: runs.Worst(f).Figures[f]})
			}
		}
	}
	title := timedTitles[f]
	if f.IsTime() {
		title += " (s)"
	}
	return drawing.Plot(title+": "+notProved, protocols, series, dots)
}

func convergenceScope(r *convergence.Report) string {
	scope := fmt.Sprintf("%s, %s%s. Every figure is %s: %s, seed %d.", count(len(r.Topology.Bridges), "bridge"),
		count(len(r.Topology.Links), "link"), ownSettings(r.Topology, nil), notProved, strings.Join(system.TimingOptions.Bounds(r.Timing), ", "), r.Seed)
	if r.Runs < r.Planned {
		scope += fmt.Sprintf(" STOPPED after %d of %d runs.", r.Runs, r.Planned)
	}
	return scope
}

// convergenceTables returns a table for each kind of failure that was run, and last one of the upkeep.
func convergenceTables(r *convergence.Report) (tables []webpage.Table) {
	for _, kind := range failureKinds {
		table := webpage.Table{Heading: "When a " + kind.name + " fails", Header: []string{"Protocol", "Figure", "Median", "Worst", "Worst failure"}}
		for _, result := range r.Results {
			if runs := kind.of(result); len(runs) > 0 {
				table.Rows = append(table.Rows, failureRows(result.Protocol.String(), runs)...)
				table.Notes = append(table.Notes, endlessNotes(result.Protocol.String(), runs)...)
			}
		}
		if table.Rows != nil {
			tables = append(tables, table)
		}
	}
	upkeep := webpage.Table{Heading: "Upkeep, at most", Header: []string{"Protocol"}}
	for _, f := range upkeepFigures {
		upkeep.Header = append(upkeep.Header, timedTitles[f])
	}
	for _, result := range r.Results {
		row := []string{result.Protocol.String()}
		for _, f := range upkeepFigures {
			row = append(row, timedText(f, slices.Concat(result.Links, result.Bridges).Worst(f).Figures[f]))
		}
		upkeep.Rows = append(upkeep.Rows, row)
	}
	return append(tables, upkeep)
}

func failureRows(protocol string, runs convergence.Outcomes) (rows [][]string) {
	for _, f := range failureFigures {
		worst := runs.Worst(f)
		if worst.Figures[f] == 0 {
			worst.Failure = ""
		}
		rows = append(rows, []string{protocol, string(f), timedText(f, runs.Median(f)), timedText(f, worst.Figures[f]), worst.Failure})
		protocol = ""
	}
	return rows
}

// endlessNotes tells of the runs that have no number for a time.
func endlessNotes(protocol string, runs convergence.Outcomes) (notes []string) {
	note := func(f convergence.Figure, lacks func(float64) bool, what func(convergence.Outcome) string) {
		found := slices.DeleteFunc(slices.Clone(runs), func(o convergence.Outcome) bool { return !lacks(o.Figures[f]) })
		if len(found) == 0 {
			return
		}
		text := fmt.Sprintf("(!) In %d of %s of %s, such as when %s fails, %s.", len(found), count(len(runs), "run"), protocol, found[0].Failure, what(found[0]))
		if found[0].Limit != "" {
			text += " The network has then outgrown " + found[0].Limit + "."
		}
		notes = append(notes, text)
	}
	endless := func(x float64) bool { return math.IsInf(x, 1) }
	note(convergence.Converge, math.IsNaN, func(convergence.Outcome) string { return "the network never settles" })
	note(convergence.CutOff, endless, func(o convergence.Outcome) string { return o.From + " stays cut off from " + o.To })
	note(convergence.Loop, endless, func(convergence.Outcome) string { return "a loop stays" })
	return notes
}

// endlessWord returns the word for a figure that is no number, or "".
func endlessWord(x float64) string {
	switch {
	case math.IsNaN(x):
		return "unsettled"
	case math.IsInf(x, 1):
		return "for ever"
	}
	return ""
}

func timedText(f convergence.Figure, x float64) string {
	switch word := endlessWord(x); {
	case word != "":
		return word
	case !f.IsTime() || x == 0:
		return strconv.FormatFloat(math.Round(10*x)/10, 'f', -1, 64)
	case x < 0.9995:
		return strconv.FormatFloat(1000*x, 'g', 3, 64) + " ms"
	}
	return fmt.Sprintf("%.2f s", x)
}
