package reports

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// checkCommand returns the command line that finds a counterexample again. It is empty if the
// network can only be given as a file.
func checkCommand(c *checker.Counterexample) string {
	return singleCommand(c.System.Machine, c.System.Topology, c.System.Scenario, c.Trace.Property)
}

func singleCommand(m *model.Machine, t *topology.Topology, s network.Scenario, properties ...string) string {
	source, ok := t.Inline()
	if named, found := corpus.FindTopology(t.Name); found {
		if built, err := named.Build(); err == nil && reflect.DeepEqual(built, t) {
			source, ok = t.Name, true
		}
	}
	if !ok {
		return ""
	}
	return commandLine([]string{"check", m.Info.Name, source}, m, s, properties)
}

// searchCommand returns the command line that repeats a sweep, or a claim's check of one network.
func searchCommand(r *checker.SweepResult) string {
	job, f := r.Job, r.Family
	if f.MaxBridges == 0 {
		return singleCommand(job.Machine, job.Topology, job.Scenario, job.Properties.Names()...)
	}
	words := []string{"sweep", job.Machine.Info.Name, "--bridges", fmt.Sprintf("%d..%d", f.MinBridges, f.MaxBridges)}
	if f.MaxLinks > 0 {
		words = append(words, "--max-links", strconv.Itoa(f.MaxLinks))
	}
	if f.AllIDs {
		words = append(words, "--ids", "all")
	}
	if f.AllPorts {
		words = append(words, "--ports", "all")
	}
	if len(f.Costs) > 0 {
		words = append(words, "--costs", strings.ReplaceAll(strings.Trim(fmt.Sprint(f.Costs), "[]"), " ", ","))
	}
	return commandLine(words, job.Machine, job.Scenario, job.Properties.Names())
}

func commandLine(words []string, m *model.Machine, s network.Scenario, properties []string) string {
	for _, setting := range m.Changed() {
		words = append(words, "--set", setting)
	}
	words = slices.Concat([]string{"verify"}, words, scenarioFlags(s), []string{"--property", strings.Join(properties, ",")})
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w+=,.:/-]+$`)

func scenarioFlags(s network.Scenario) (words []string) {
	add := func(wanted bool, flag, value string) {
		if wanted {
			words = append(words, flag, value)
		}
	}
	number := func(flag string, value, usual int) { add(value != usual, flag, strconv.Itoa(value)) }
	otherFaults := s.BridgeFailures+s.Repairs+len(s.FailLinks)+len(s.FailBridges) > 0
	add(s.LinkFailures > 0 || !otherFaults && !s.Cold, "--link-failures", strconv.Itoa(s.LinkFailures))
	add(s.FailOnly != "", "--fail-only", s.FailOnly)
	number("--bridge-failures", s.BridgeFailures, 0)
	number("--repairs", s.Repairs, 0)
	for _, link := range s.FailLinks {
		add(true, "--fail-link", link)
	}
	for _, bridge := range s.FailBridges {
		add(true, "--fail-bridge", bridge)
	}
	add(s.Cold, "--start", "cold")
	number("--queue", s.Queue, network.DefaultScenario().Queue)
	number("--queue-cap", cmp.Or(s.QueueCap, network.DefaultQueueCap), network.DefaultQueueCap)
	add(s.Unordered, "--delivery", "unordered")
	number("--reorders", s.Reorders, 0)
	number("--losses", s.Losses, 0)
	number("--duplicates", s.Duplicates, 0)
	add(s.AnyHellos, "--hellos", "any")
	add(!s.AnyHellos && s.Hellos > 0, "--hellos", strconv.Itoa(s.Hellos))
	add(s.EagerTimers, "--timers", "eager")
	add(s.FullRounds, "--rounds", "full")
	add(s.DropUTurns, "--u-turns", "drop")
	return words
}
