package reports

import (
	"encoding/json"
	"io"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// schema is the version of every JSON report. Fields are only ever added.
const schema = 1

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

type resultJSON struct {
	Schema      int              `json:"schema"`
	Verdict     checker.Verdict  `json:"verdict"`
	Protocol    string           `json:"protocol"`
	Options     model.Settings   `json:"options"`
	On          string           `json:"on,omitempty"`
	Topology    string           `json:"topology,omitempty"`
	Bounds      []string         `json:"bounds"`
	Scenario    network.Scenario `json:"scenario"`
	Engine      string           `json:"engine"`
	States      string           `json:"states"`
	Seconds     float64          `json:"seconds"`
	Properties  []propertyJSON   `json:"properties"`
	Failures    []failureJSON    `json:"failures,omitempty"`
	Remedies    *remediesJSON    `json:"remedies,omitempty"`
	Jobs        *checker.Jobs    `json:"jobs,omitempty"`
	Stopped     string           `json:"stopped,omitempty"`
	Suggestions []string         `json:"suggestions,omitempty"`
	Fault       *faultJSON       `json:"fault,omitempty"`
	DepartsAt   int              `json:"departs_at,omitempty"`
	Departure   string           `json:"departure,omitempty"`

	NeverOccurred []string          `json:"never_occurred,omitempty"`
	MostValues    []checker.Variety `json:"most_values,omitempty"`
}

type propertyJSON struct {
	Name    string          `json:"name"`
	Verdict checker.Verdict `json:"verdict"`
	Vacuous bool            `json:"vacuous"`
	Reason  string          `json:"reason,omitempty"`
	Races   checker.Races   `json:"races,omitempty"`
	Cut     bool            `json:"cut,omitempty"`
	Example *exampleJSON    `json:"example,omitempty"`
	*counterexampleJSON
}

type counterexampleJSON struct {
	Summary    string     `json:"summary"`
	Steps      []stepJSON `json:"steps"`
	Shortest   bool       `json:"shortest"`
	RepeatFrom int        `json:"repeat_from,omitempty"`
	Cycle      []string   `json:"cycle,omitempty"`
	CycleHops  []hopJSON  `json:"cycle_hops,omitempty"`
	Path       []hopJSON  `json:"path,omitempty"`
	Route      string     `json:"route,omitempty"`
	Limit      string     `json:"limit,omitempty"`

	Cycling []checker.Variety `json:"cycling,omitempty"`
}

type stepJSON struct {
	network.Step
	Text string `json:"text"`
}

type hopJSON struct {
	Bridge string     `json:"bridge"`
	In     model.Port `json:"in,omitempty"`
	Out    model.Port `json:"out,omitempty"`
	Why    string     `json:"why,omitempty"`
}

type faultJSON struct {
	Error string     `json:"error"`
	Steps []stepJSON `json:"steps"`
}

// JSON writes a check's result as one JSON object.
func JSON(w io.Writer, r *checker.Result) error { return Source(nil).JSON(w, r) }

// JSON is [JSON] for a network from this source.
func (source Source) JSON(w io.Writer, r *checker.Result) error {
	out := newResultJSON(r)
	out.Failures, out.Suggestions = newFailuresJSON(r, source), suggestions(r)
	out.Remedies = newRemediesJSON(r.Remedies, source)
	return writeJSON(w, out)
}

// ReplayJSON writes the outcome of a replay as one JSON object.
func ReplayJSON(w io.Writer, r *checker.Replayed) error {
	out := newResultJSON(r.Result)
	if r.Departure != nil {
		out.DepartsAt, out.Departure = r.Departure.Step, r.Departure.Reason
	}
	return writeJSON(w, out)
}

func newResultJSON(r *checker.Result) resultJSON {
	out := resultJSON{
		Schema: schema, Verdict: r.Verdict, Protocol: r.Job.Machine.Info.Name, Options: r.Job.Machine.Settings,
		Bounds: r.Bounds, Scenario: r.Job.Scenario, Engine: r.Engine, Jobs: r.Jobs,
		States: r.States.String(), Seconds: r.Elapsed.Seconds(), Properties: []propertyJSON{},
		NeverOccurred: r.NeverOccurred, MostValues: r.MostValues,
	}
	for _, result := range r.Properties {
		out.Properties = append(out.Properties, newPropertyJSON(result))
	}
	if r.Job.Topology != nil {
		out.Topology = r.Job.Topology.Name
	}
	if live := system.LiveOf(r.Job.Machine); live != nil {
		out.On = live.On()
	}
	if r.Stopped != nil {
		out.Stopped = r.Stopped.Error()
	}
	if r.Fault != nil {
		out.Fault = &faultJSON{Error: r.Fault.Err.Error(), Steps: newStepsJSON(r.Fault.Run)}
	}
	return out
}

func newPropertyJSON(result checker.PropertyResult) propertyJSON {
	out := propertyJSON{Name: result.Property.Name, Verdict: result.Verdict, Vacuous: result.Vacuous, Reason: result.Reason, Races: result.Races, Cut: result.Cut}
	if result.Counterexample != nil {
		out.counterexampleJSON = newCounterexampleJSON(result.Counterexample)
	}
	if result.Example != nil {
		out.Example = &exampleJSON{newStepsJSON(result.Example)}
	}
	return out
}

func newCounterexampleJSON(c *checker.Counterexample) *counterexampleJSON {
	v, w := c.Violation, c.System.Wiring
	out := &counterexampleJSON{
		Summary: v.Summary, Steps: newStepsJSON(c.Run), Shortest: c.Shortest, RepeatFrom: c.Trace.RepeatFrom, Limit: v.Limit,
		CycleHops: newHopsJSON(w, v.Cycle), Path: newHopsJSON(w, v.Path), Cycling: system.Cycling(c.Run),
	}
	for _, bridge := range v.CycleBridges() {
		out.Cycle = append(out.Cycle, w.Name(bridge))
	}
	if v.Route != nil {
		out.Route = v.Route.Kind.String()
	}
	return out
}

func newStepsJSON(run *network.Run) []stepJSON {
	steps := []stepJSON{}
	if run != nil {
		for i, step := range run.Trace.Steps {
			steps = append(steps, stepJSON{step, headline(run, i)})
		}
	}
	return steps
}

func newHopsJSON(w *network.Wiring, hops []invariants.Hop) (out []hopJSON) {
	for _, hop := range hops {
		out = append(out, hopJSON{w.Name(hop.Bridge), hop.In, hop.Out, hop.Why})
	}
	return out
}
