package corpus

import (
	"embed"
	"errors"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

//go:embed claims counterexamples
var files embed.FS

// Claim is something said of a protocol, and the checks that decide it.
type Claim struct {
	ID string `yaml:"id"`
	// Source is a publication's short name and a section.
	Source string `yaml:"source"`
	// Kind is "stated", "implied" or "question". Only a stated claim is the authors' own.
	Kind string `yaml:"kind"`
	// Text paraphrases the claim, and Reading says how it was understood.
	Text    string `yaml:"claim"`
	Reading string `yaml:"reading"`
	// Checks must all hold for the claim to hold.
	Checks []Check `yaml:"checks"`
	// Theorems names those that extend the checks to every network. They count only if they cover them all.
	Theorems []string `yaml:"theorems"`
	// Recorded is "holds", "refuted" or empty. It serves only to notice a change.
	Recorded string `yaml:"recorded"`
	// Why explains the recorded verdict.
	Why string `yaml:"why"`
	// Baseline names a protocol that this one builds on. If it fails the same way, the violation is inherited.
	Baseline string `yaml:"baseline"`
	// Readings are other ways to understand the protocol, and Repairs are changes to it.
	Readings []Variant `yaml:"readings"`
	Repairs  []Variant `yaml:"repairs"`

	// Origin is the file and line, for errors.
	Origin string `yaml:"-"`
}

// Variant is a claim's checks with some options changed.
type Variant struct {
	Set      model.Settings `yaml:"set"`
	Recorded string         `yaml:"recorded"`
	Why      string         `yaml:"why"`
}

// Check is a search of one network or of a family, or else a [Measure]. Its fields are named after the command line's flags.
type Check struct {
	Protocol   string         `yaml:"protocol"`
	Set        model.Settings `yaml:"set"`
	Properties []string       `yaml:"property"`
	// Measure stands in place of Properties, and of all that bounds a search.
	Measure *Measure `yaml:"measure"`

	// Topology is inline links, a generator or a named topology. Without it, Bridges gives a family.
	Topology string   `yaml:"topology"`
	Bridges  string   `yaml:"bridges"`
	MaxLinks int      `yaml:"max-links"`
	IDs      string   `yaml:"ids"`
	Ports    string   `yaml:"ports"`
	Costs    []uint32 `yaml:"costs"`
	// Thorough leaves the check out unless wider bounds are asked for.
	Thorough bool `yaml:"thorough"`

	LinkFailures   int      `yaml:"link-failures"`
	BridgeFailures int      `yaml:"bridge-failures"`
	Repairs        int      `yaml:"repairs"`
	FailOnly       string   `yaml:"fail-only"`
	FailLinks      []string `yaml:"fail-link"`
	FailBridges    []string `yaml:"fail-bridge"`
	Start          string   `yaml:"start"`
	Queue          *int     `yaml:"queue"`
	Delivery       string   `yaml:"delivery"`
	Reorders       int      `yaml:"reorders"`
	Losses         int      `yaml:"losses"`
	Duplicates     int      `yaml:"duplicates"`
	Timers         string   `yaml:"timers"`
	UTurns         string   `yaml:"u-turns"`
	Hellos         int      `yaml:"-"`
	// Flags holds any other of the scenario's flags, such as "queue-cap", and "hellos" if that is 0 or any.
	Flags map[string]any `yaml:",inline"`
}

// Scenario returns the check's bounds. Unlike on the command line, nothing fails unless it says so.
func (c Check) Scenario() network.Scenario {
	s, _ := c.scenario() // ParseClaims has reported the error.
	return s
}

// Races reports whether the check leaves it open how many hellos fire, so that races are tried as on the command line.
func (c Check) Races() bool { return c.Hellos == 0 && c.Flags["hellos"] == nil }

func (c Check) scenario() (network.Scenario, error) {
	s := network.Scenario{
		LinkFailures: c.LinkFailures, BridgeFailures: c.BridgeFailures, Repairs: c.Repairs, FailOnly: c.FailOnly,
		FailLinks: c.FailLinks, FailBridges: c.FailBridges, Queue: network.DefaultScenario().Queue,
		Reorders: c.Reorders, Losses: c.Losses, Duplicates: c.Duplicates, Hellos: c.Hellos,
	}
	if c.Queue != nil {
		s.Queue = *c.Queue
	}
	flags := map[string]any{"start": c.Start, "delivery": c.Delivery, "timers": c.Timers, "u-turns": c.UTurns}
	maps.DeleteFunc(flags, func(_ string, word any) bool { return word == "" })
	maps.Copy(flags, c.Flags)
	var problems []error
	for _, name := range slices.Sorted(maps.Keys(flags)) {
		problems = append(problems, system.ScenarioOptions.Set(&s, name, flags[name]))
	}
	return s, errors.Join(append(problems, s.Validate())...)
}

// Claims returns the published claims, and the project's own questions about them.
func Claims() ([]Claim, error) {
	var all []Claim
	for _, name := range []string{"protocols", "repaired", "edge", "measured"} {
		name = "claims/" + name + ".yaml"
		data, err := files.ReadFile(name)
		if err != nil {
			return nil, err
		}
		claims, err := ParseClaims(name, data)
		if err != nil {
			return nil, err
		}
		all = append(all, claims...)
	}
	return all, nil
}

// Counterexample returns the saved trace that refutes a built-in claim, if there is one.
func Counterexample(id string) (trace []byte, ok bool) {
	trace, err := files.ReadFile("counterexamples/" + id + ".json")
	return trace, err == nil
}

// oneOf checks a value that may be left out.
func oneOf(key, value string, valid ...string) error {
	if value == "" || slices.Contains(valid, value) {
		return nil
	}
	return model.UnknownName("value for "+key, value, valid)
}

func (c Claim) validate() error {
	if c.ID == "" || !slices.ContainsFunc(c.Checks, func(check Check) bool { return !check.Thorough }) {
		return errors.New("a claim needs an id, and a check that is not marked thorough")
	}
	problems := []error{oneOf("kind", c.Kind, "stated", "implied", "question"), oneOf("recorded", c.Recorded, "holds", "refuted")}
	for _, v := range slices.Concat(c.Readings, c.Repairs) {
		problems = append(problems, oneOf("recorded", v.Recorded, "holds", "refuted"))
	}
	for _, check := range c.Checks {
		problems = append(problems, check.validate())
	}
	return errors.Join(problems...)
}

func (c Check) validate() error {
	if c.Measure != nil {
		return c.validateMeasured()
	}
	switch describesFamily := c.Bridges+c.IDs+c.Ports != "" || c.MaxLinks != 0 || c.Costs != nil; {
	case c.Protocol == "" || len(c.Properties) == 0:
		return errors.New("a check needs a protocol and a list under property")
	case c.Topology == "" && c.Bridges == "" || c.Topology != "" && describesFamily:
		return errors.New("a check needs either a topology, or bridges with any of max-links, ids, ports and costs")
	}
	_, err := c.scenario()
	return errors.Join(oneOf("ids", c.IDs, "roots", "all"), oneOf("ports", c.Ports, "first", "all"), err)
}
