package reports

import (
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/topology"
)

// checkCommand returns the command line that finds a counterexample again. It is empty if the
// network can only be given as a file, or real bridges ran.
func checkCommand(c *checker.Counterexample) string {
	if c.Trace.On != "" {
		return ""
	}
	job := checker.Job{
		Machine: c.System.Machine, Topology: c.System.Topology, Scenario: c.Trace.Scenario,
		Properties: invariants.Catalogue{{Name: c.Trace.Property}},
	}
	return searchCommand(job, topology.Family{})
}

// searchCommand returns the command line that repeats a sweep or, with a zero family, the check of
// one network. It is empty if that network can only be given as a file.
func searchCommand(job checker.Job, family topology.Family) string {
	if family.MaxBridges > 0 {
		return commandLine(job, family, nil)
	}
	if source := sourceOf(job.Topology); source != nil {
		return commandLine(job, family, source)
	}
	return ""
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

// command returns the command line that checks a job, with a stand-in for a file of unknown name.
func (source Source) command(job checker.Job) string {
	if source == nil {
		source = sourceOf(job.Topology)
	}
	if source == nil {
		source = Source{"TOPOLOGY"}
	}
	return commandLine(job, topology.Family{}, source)
}

func commandLine(j checker.Job, family topology.Family, source Source) string {
	return spellCommand(job.Of(j, family).Args(j.Machine.Changed(), source))
}

// spellCommand quotes verify's arguments for a shell.
func spellCommand(args []string) string { return spellWords(append([]string{"verify"}, args...)) }

func spellWords(words []string) string {
	words = slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w+=,.:/-]+$`)
