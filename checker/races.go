package checker

import (
	"slices"

	"github.com/loopfree/loopfree/checker/internal/portfolio"
	"github.com/loopfree/loopfree/model/network"
)

// Races says how far a verdict of [Holds] covers hellos that fire while the network is changing.
type Races string

// The values of [PropertyResult.Races].
const (
	// RacesSearched is for a search of all the races that the bounds name.
	RacesSearched Races = "searched"
	// RacesSampled is for a proof without races, after random runs with them.
	RacesSampled Races = "sampled"
	// RacesNone is for a job that allows none, or a protocol whose hellos do nothing.
	RacesNone Races = "none"
)

// addsRaces reports whether the job leaves it to the checker to fire hellos at any moment.
func (j Job) addsRaces() bool { return !j.NoRaces && !j.Scenario.HasExtraHellos() }

// widest returns the scenario of all the runs that the job may make.
func (j Job) widest() network.Scenario {
	s := j.Scenario
	s.AnyHellos = s.AnyHellos || j.addsRaces()
	return s
}

// weakest returns what two verdicts of [Holds] cover together.
func weakest(a, b Races) Races {
	order := []Races{"", RacesNone, RacesSearched, RacesSampled}
	return order[max(slices.Index(order, a), slices.Index(order, b))]
}

func (j Job) racesOf(e portfolio.Evidence, hellos bool) Races {
	switch {
	case !hellos || !j.widest().HasExtraHellos():
		return RacesNone
	case e.Racing || !j.addsRaces():
		return RacesSearched
	}
	return RacesSampled
}

// Searched returns the scenario that [Result.Bounds] describes. That is the job's, with hellos at
// any moment if some verdict is for those and every verdict of [Holds] covers them.
func (r *Result) Searched() network.Scenario {
	searched := func(p PropertyResult) bool {
		return p.Races == RacesSearched || p.Counterexample != nil && p.Counterexample.Trace.Scenario.AnyHellos ||
			p.Example != nil && p.Example.Trace.Scenario.AnyHellos
	}
	sampled := func(p PropertyResult) bool { return p.Races == RacesSampled }
	if slices.ContainsFunc(r.Properties, searched) && !slices.ContainsFunc(r.Properties, sampled) {
		return r.Job.widest()
	}
	return r.Job.Scenario
}
