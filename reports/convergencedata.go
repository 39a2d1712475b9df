package reports

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/checker/measure/convergence"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// timed is a figure of a timed run. Where it is no number, a word stands in its place.
type timed float64

func (t timed) String() string { return cmp.Or(endlessWord(float64(t)), quantity(t).String()) }

func (t timed) MarshalJSON() ([]byte, error) {
	if word := endlessWord(float64(t)); word != "" {
		return json.Marshal(word)
	}
	return quantity(t).MarshalJSON()
}

type timedFigureJSON struct {
	Median       timed    `json:"median"`
	Worst        timed    `json:"worst"`
	WorstFailure string   `json:"worst_failure"`
	Pair         []string `json:"worst_pair,omitempty"`
	Limit        string   `json:"outgrown_limit,omitempty"`
}

func newTimedFigureJSON(runs convergence.Outcomes, f convergence.Figure) timedFigureJSON {
	worst := runs.Worst(f)
	out := timedFigureJSON{Median: timed(runs.Median(f)), Worst: timed(worst.Figures[f]), WorstFailure: worst.Failure}
	if f == convergence.CutOff && worst.From != "" {
		out.Pair, out.Limit = []string{worst.From, worst.To}, worst.Limit
	}
	return out
}

type timedProtocolJSON struct {
	Name    string         `json:"name"`
	Options model.Settings `json:"options,omitempty"`
	// Failures is by kind of failure, and then by figure.
	Failures map[string]map[string]timedFigureJSON `json:"failures"`
}

type timingJSON struct {
	LinkDelay  float64 `json:"link_delay"`
	Processing float64 `json:"processing"`
	Detection  float64 `json:"detection"`
	HelloTime  float64 `json:"hello_time"`
	HoldCount  int     `json:"hold_count"`
	Phases     int     `json:"phases"`
}

// snakeCase spells a figure or a flag as a key.
func snakeCase[S ~string](name S) string { return strings.ReplaceAll(string(name), "-", "_") }

// ConvergenceJSON writes a network's timed runs as one JSON object. Times are in seconds.
func ConvergenceJSON(w io.Writer, r *convergence.Report) error {
	var protocols []timedProtocolJSON
	for _, result := range r.Results {
		p := timedProtocolJSON{result.Protocol.Name, result.Protocol.Settings, map[string]map[string]timedFigureJSON{}}
		for _, kind := range failureKinds {
			runs := kind.of(result)
			if len(runs) == 0 {
				continue
			}
			p.Failures[kind.name] = map[string]timedFigureJSON{}
			for _, f := range convergence.Figures() {
				p.Failures[kind.name][snakeCase(f)] = newTimedFigureJSON(runs, f)
			}
		}
		protocols = append(protocols, p)
	}
	t := r.Timing
	timing := timingJSON{t.LinkDelay.Seconds(), t.Processing.Seconds(), t.Detection.Seconds(), t.Hello.Seconds(), t.HoldCount, t.Phases}
	return writeJSON(w, struct {
		Schema    int                 `json:"schema"`
		Evidence  string              `json:"evidence"`
		Topology  string              `json:"topology"`
		Timing    timingJSON          `json:"timing"`
		Seed      uint64              `json:"seed"`
		Runs      int                 `json:"runs"`
		Complete  bool                `json:"complete"`
		Protocols []timedProtocolJSON `json:"protocols"`
	}{schema, notProved, r.Topology.Name, timing, r.Seed, r.Runs, r.Runs == r.Planned, protocols})
}

// ConvergenceCSV writes a network's timed runs with a line for each protocol, kind of failure and figure.
func ConvergenceCSV(w io.Writer, r *convergence.Report) error {
	header := []string{"topology", "protocol", "failure", "runs", "figure", "median", "worst", "worst_failure", "evidence", "seed"}
	conditions := []string{notProved, strconv.FormatUint(r.Seed, 10)}
	for _, o := range system.TimingOptions {
		header, conditions = append(header, snakeCase(o.Name)), append(conditions, o.Value(&r.Timing).String())
	}
	lines := [][]string{header}
	for _, result := range r.Results {
		for _, kind := range failureKinds {
			runs := kind.of(result)
			if len(runs) == 0 {
				continue
			}
			for _, f := range convergence.Figures() {
				x := newTimedFigureJSON(runs, f)
				lines = append(lines, append([]string{
					textCell(r.Topology.Name), textCell(result.Protocol.String()), kind.name, strconv.Itoa(len(runs)),
					snakeCase(f), x.Median.String(), x.Worst.String(), textCell(x.WorstFailure),
				}, conditions...))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}
