package reports

import (
	"reflect"
	"regexp"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/job"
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
	return commandLine(job, topology.Family{}, source, properties)
}

// searchCommand returns the command line that repeats a sweep, or a claim's check of one network.
func searchCommand(r *checker.SweepResult) string { return familyCommand(r.Job, r.Family) }

func familyCommand(job checker.Job, f topology.Family) string {
	if f.MaxBridges == 0 {
		return singleCommand(job, job.Properties.Names()...)
	}
	return commandLine(job, f, nil, job.Properties.Names())
}

func commandLine(j checker.Job, family topology.Family, source Source, properties []string) string {
	d := job.Of(j, family)
	d.Properties = properties
	words := append([]string{"verify"}, d.Args(j.Machine.Changed(), source)...)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w+=,.:/-]+$`)
