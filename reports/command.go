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
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

// checkCommand returns the command line that finds a counterexample again. It is empty if the
// network can only be given as a file.
func checkCommand(c *checker.Counterexample) string {
	job := checker.Job{Machine: c.System.Machine, Topology: c.System.Topology, Scenario: c.Trace.Scenario}
	return singleCommand(job, c.Trace.Property)
}

func singleCommand(job checker.Job, properties ...string) string {
	source := sourceOf(job.Topology)
	if source == nil {
		return ""
	}
	return jobCommand(job, source, properties)
}

// sourceOf returns nil for a network that can only be given as a file.
func sourceOf(t *topology.Topology) Source {
	if named, found := corpus.FindTopology(t.Name); found {
		if built, err := named.Build(); err == nil && reflect.DeepEqual(built, t) {
			return Source{t.Name}
		}
	}
	if inline, ok := t.Inline(); ok {
		return Source{inline}
	}
	return nil
}

// jobCommand returns the command line that checks a job, with a stand-in for a file of unknown name.
func jobCommand(job checker.Job, source Source, properties []string) string {
	if source == nil {
		source = sourceOf(job.Topology)
	}
	if source == nil {
		source = Source{"TOPOLOGY"}
	}
	return commandLine(slices.Concat([]string{"check", job.Machine.Info.Name}, source), job, properties)
}

// searchCommand returns the command line that repeats a sweep, or a claim's check of one network.
func searchCommand(r *checker.SweepResult) string { return familyCommand(r.Job, r.Family) }

func familyCommand(job checker.Job, f checker.Family) string {
	if f.MaxBridges == 0 {
		return singleCommand(job, job.Properties.Names()...)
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
	return commandLine(words, job, job.Properties.Names())
}

func commandLine(words []string, job checker.Job, properties []string) string {
	for _, setting := range job.Machine.Changed() {
		words = append(words, "--set", setting)
	}
	words = slices.Concat([]string{"verify"}, words, scenarioFlags(job.Scenario, job.NoRaces), []string{"--property", strings.Join(properties, ",")})
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w+=,.:/-]+$`)

func scenarioFlags(s network.Scenario, noRaces bool) (words []string) {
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
	add(!s.AnyHellos && (s.Hellos > 0 || noRaces), "--hellos", strconv.Itoa(s.Hellos))
	add(s.EagerTimers, "--timers", "eager")
	add(s.FullRounds, "--rounds", "full")
	add(s.DropUTurns, "--u-turns", "drop")
	return words
}
