package reports

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/model"
)

// quantity is a number that may be missing, which NaN stands for. Ten digits hide the last bits,
// in which processors differ.
type quantity float64

func (q quantity) String() string {
	if math.IsNaN(float64(q)) {
		return ""
	}
	return strconv.FormatFloat(float64(q), 'g', 10, 64)
}

func (q quantity) MarshalJSON() ([]byte, error) {
	if text := q.String(); text != "" {
		return []byte(text), nil
	}
	return []byte("null"), nil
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

// textCell keeps a spreadsheet from running a cell as a formula.
func textCell(text string) string {
	text = Printable(text)
	if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		return "'" + text
	}
	return text
}
