package campaign

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// settings is all that gives a campaign's jobs their meaning, as data. Limits of time and memory
// are not among them, since they never turn one definite verdict into the other.
type settings struct {
	Protocol string         `json:"protocol"`
	Options  model.Settings `json:"options"`
	// Properties is empty for the protocol's default ones, until a [Plan] has filled it in.
	Properties []string         `json:"properties"`
	Scenario   network.Scenario `json:"bounds"`
	// Races is set if hellos at any moment are tried on top of the bounds.
	Races bool   `json:"races,omitempty"`
	Seed  uint64 `json:"seed,string"`
	// One of these is set.
	Sweep *sweepSettings `json:"sweep,omitempty"`
	Fuzz  *fuzzSettings  `json:"fuzz,omitempty"`
}

type sweepSettings struct {
	MinBridges  int      `json:"min_bridges"`
	MaxBridges  int      `json:"max_bridges"`
	MaxLinks    int      `json:"max_links"`
	AllIDs      bool     `json:"all_ids"`
	AllPorts    bool     `json:"all_ports"`
	Costs       []uint32 `json:"costs"`
	KeepGoing   bool     `json:"keep_going"`
	Engine      string   `json:"engine"`
	NoReduction bool     `json:"no_reduction"`
}

type fuzzSettings struct {
	Topology      *topology.Topology `json:"topology"`
	Runs          int                `json:"runs"`
	MinBridges    int                `json:"min_bridges"`
	MaxBridges    int                `json:"max_bridges"`
	ShrinkNetwork bool               `json:"shrink_network"`
}

func settingsOf(job checker.Job) settings {
	return settings{
		Protocol: job.Machine.Info.Name, Options: job.Machine.Settings, Properties: job.Properties.Names(),
		Scenario: job.Scenario, Races: !job.NoRaces, Seed: job.Seed,
	}
}

// mustEncode is for this package's own types, whose topologies have been validated.
func mustEncode(value any) []byte {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return data
}

func digest(value any) string { return fmt.Sprintf("%.8x", sha256.Sum256(mustEncode(value))) }

// differences names each setting that is not the same, with its value in s and then in other.
func (s settings) differences(other settings) string {
	if (s.Sweep == nil) != (other.Sweep == nil) {
		return "one is a sweep and the other a fuzz run"
	}
	these, those := s.flat(), other.flat()
	names := maps.Clone(these)
	maps.Copy(names, those)
	var phrases []string
	for _, name := range slices.Sorted(maps.Keys(names)) {
		switch this, that := these[name], those[name]; {
		case this == that:
		case name == "fuzz.topology":
			phrases = append(phrases, "the topology differs")
		case strings.HasPrefix(name, "options.") && s.Protocol != other.Protocol:
		default:
			phrases = append(phrases, fmt.Sprintf("%s is %s, not %s", name[strings.Index(name, ".")+1:], spell(this), spell(that)))
		}
	}
	return strings.Join(phrases, "; ")
}

func spell(value string) string {
	if value == "" || value == "null" {
		return "unset"
	}
	return strings.ReplaceAll(value, `"`, "")
}

// flat maps "seed", "bounds.queue" and the like to their JSON.
func (s settings) flat() map[string]string {
	flat := map[string]string{}
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(mustEncode(s), &fields) // It is an object.
	for name, value := range fields {
		var inner map[string]json.RawMessage
		if json.Unmarshal(value, &inner) != nil {
			flat[name] = string(value)
		}
		for innerName, innerValue := range inner {
			flat[name+"."+innerName] = string(innerValue)
		}
	}
	return flat
}
