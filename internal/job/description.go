// Package job describes a check, a sweep or a fuzz run as plain data. The command line and claims files
// each make a [Description], campaigns store and send it, and reports print it as a command.
package job

import (
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// Description is all that gives a job's verdicts their meaning. Limits of time and memory are not in
// it, since they never turn one definite verdict into the other.
//
// Results folders hold its JSON and a digest of that. So fields keep their order, and new ones have omitempty.
type Description struct {
	Protocol string         `json:"protocol"`
	Options  model.Settings `json:"options"`
	// Properties is empty for the protocol's default ones.
	Properties []string         `json:"properties"`
	Scenario   network.Scenario `json:"bounds"`
	// Races is set if hellos at any moment are tried on top of the bounds.
	Races bool   `json:"races,omitempty"`
	Seed  uint64 `json:"seed,string"`
	// One of these is set.
	Check *Check `json:"check,omitempty"`
	Sweep *Sweep `json:"sweep,omitempty"`
	Fuzz  *Fuzz  `json:"fuzz,omitempty"`
}

// Check is a search of one network.
type Check struct {
	Topology    *topology.Topology `json:"topology"`
	EachFailure bool               `json:"each_failure"`
	Search
	Mishaps []string `json:"mishaps,omitempty"`
}

// Sweep is a search of each network of a family.
type Sweep struct {
	Family
	KeepGoing bool `json:"keep_going"`
	Search
}

// Fuzz is random runs, on random networks if it has no Topology.
type Fuzz struct {
	Topology      *topology.Topology `json:"topology"`
	Runs          int                `json:"runs"`
	MinBridges    int                `json:"min_bridges"`
	MaxBridges    int                `json:"max_bridges"`
	ShrinkNetwork bool               `json:"shrink_network"`
}

// Search says how an exhaustive search is made.
type Search struct {
	Engine      string `json:"engine"`
	NoReduction bool   `json:"no_reduction"`
}

// Family is a [topology.Family] with the keys that are stored.
type Family struct {
	MinBridges int      `json:"min_bridges"`
	MaxBridges int      `json:"max_bridges"`
	MaxLinks   int      `json:"max_links"`
	AllIDs     bool     `json:"all_ids"`
	AllPorts   bool     `json:"all_ports"`
	Costs      []uint32 `json:"costs"`
}

// Of describes a job as a check, or as a sweep if the family is not zero.
func Of(j checker.Job, family topology.Family) Description {
	d := Description{
		Protocol: j.Machine.Info.Name, Options: j.Machine.Settings, Properties: j.Properties.Names(),
		Scenario: j.Scenario, Races: !j.NoRaces, Seed: j.Seed,
	}
	search := Search{j.Engine, j.NoReduction}
	if family.MaxBridges == 0 {
		d.Check = &Check{j.Topology, j.EachFailure, search, j.Mishaps}
	} else {
		d.Sweep = &Sweep{Family: Family(family), Search: search}
	}
	return d
}

// Topology returns the one network that the job is given, if it is given one.
func (d Description) Topology() *topology.Topology {
	switch {
	case d.Check != nil:
		return d.Check.Topology
	case d.Fuzz != nil:
		return d.Fuzz.Topology
	}
	return nil
}

// Command returns the command that does this kind of job, or "" if it is not of exactly one kind.
func (d Description) Command() string {
	switch check, sweep, fuzz := d.Check != nil, d.Sweep != nil, d.Fuzz != nil; {
	case check && !sweep && !fuzz:
		return "check"
	case sweep && !check && !fuzz:
		return "sweep"
	case fuzz && !check && !sweep:
		return "fuzz"
	}
	return ""
}
