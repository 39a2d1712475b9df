package reports

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/drawing"
)

// Text writes a check's result for a terminal: each counterexample step by step, and then the
// verdicts and their bounds.
func Text(w io.Writer, r *checker.Result) error { return Source(nil).Text(w, r) }

// Source is the words that name a network on the command line. With it, the commands in a report
// are whole even if the network came from a file.
type Source []string

// Text is [Text] for a network from this source.
func (source Source) Text(w io.Writer, r *checker.Result) error {
	p := newPage(w)
	p.line("%s", title(r.Job.Machine, r.Job.Topology))
	p.findings(r)
	p.failures(r, source)
	p.verdicts(r, briefEvidence(r))
	p.blank()
	p.bounds(r.Bounds)
	p.races(r, source.command)
	p.paragraph("Search: ", "%s in %s, %s engine.", countStates(r.States), duration(r.Elapsed), r.Engine)
	p.neverOccurred(r)
	p.mostValues(r)
	p.jobs(r.Jobs)
	if slices.ContainsFunc(r.Properties, mayBeShorter) {
		p.paragraph("", "There may be shorter traces. --engine explicit finds the shortest, if it gets that far.")
	}
	p.advice(r)
	p.remedies(r, source)
	p.line("Verdict: %s", r.Verdict)
	return p.flush()
}

func racesSampled(result checker.PropertyResult) bool { return result.Races == checker.RacesSampled }

// races says which properties hold only without races, and how to search those.
func (p *page) races(r *checker.Result, command func(checker.Job) string) {
	job := r.Job
	job.Scenario.AnyHellos, job.Properties = true, nil
	for _, result := range r.Properties {
		if racesSampled(result) {
			job.Properties = append(job.Properties, result.Property)
		}
	}
	if job.Properties != nil {
		p.paragraph("Races: ", "hellos at any moment were only sampled for %s. To search them:", strings.Join(job.Properties.Names(), ", "))
		p.line("  %s --timeout 0", command(job))
	}
}

func mayBeShorter(result checker.PropertyResult) bool {
	c := result.Counterexample
	return c != nil && !c.Shortest && c.Trace.RepeatFrom == 0
}

// ReplayText writes the outcome of a replay for a terminal.
func ReplayText(w io.Writer, r *checker.Replayed) error {
	p := newPage(w)
	p.line("%s", title(r.Job.Machine, r.Job.Topology))
	p.findings(r.Result)
	if r.Verdict != checker.Violated && r.Fault == nil && r.Run != nil {
		p.blank()
		p.steps(r.Run)
	}
	p.blank()
	p.bounds(r.Bounds)
	parted := parting(r)
	if parted != "" {
		p.paragraph("", "%s", parted)
	}
	switch {
	case r.Fault != nil:
		p.line("Reproduced: a fault in the code")
	case r.Verdict == checker.Violated && parted != "":
		p.line("Reproduced: %s is violated, but not step for step", r.Properties[0].Property.Name)
	case r.Verdict == checker.Violated:
		p.line("Reproduced: %s is violated", r.Properties[0].Property.Name)
	case r.Verdict == checker.Holds:
		p.line("Reproduced: %s is reached", r.Properties[0].Property.Name)
	default:
		p.paragraph("Not reproduced: ", "%v", r.Stopped)
	}
	return p.flush()
}

// parting says where real bridges have left a trace, after which they go on. It is empty if they have not, or a model ran.
func parting(r *checker.Replayed) string {
	if r.Departure == nil || system.LiveOf(r.Job.Machine) == nil {
		return ""
	}
	where := fmt.Sprint("step ", r.Departure.Step)
	if r.Departure.Step == 0 {
		where = "start"
	}
	return fmt.Sprintf("The bridges part from the trace at its %s: %s.", where, r.Departure.Reason)
}

func (p *page) bounds(bounds []string) { p.paragraph("Bounds: ", "%s.", strings.Join(bounds, "; ")) }

// findings tells each counterexample, and then any fault.
func (p *page) findings(r *checker.Result) {
	for _, result := range r.Properties {
		if result.Counterexample != nil {
			p.blank()
			p.counterexample(r.Job, result)
		}
	}
	if r.Fault != nil {
		p.blank()
		p.fault(r.Fault)
		p.otherNetwork(r.Job, r.Fault.Run)
	}
}

func (p *page) counterexample(job checker.Job, result checker.PropertyResult) {
	c := result.Counterexample
	if c == nil {
		p.paragraph("", "%s is violated: %s", result.Property.Name, result.Reason)
		return
	}
	p.line("%s is violated %s", result.Property.Name, when(c))
	p.blank()
	p.otherNetwork(job, c.Run)
	p.story(c)
}

// otherNetwork names the network of a run, if there is a run and it is not on the job's.
func (p *page) otherNetwork(job checker.Job, run *network.Run) {
	if run != nil && run.System.Topology != job.Topology {
		p.paragraph("  ", "The network is %s.", spellNetwork(run.System.Topology))
	}
}

func (p *page) fault(f *checker.Fault) {
	p.paragraph("Fault in the code: ", "%v", f.Err)
	if f.Run != nil {
		p.blank()
		p.paragraph("  ", "%s", opening(f.Run))
		p.steps(f.Run)
	}
}

// story writes a counterexample's steps, and then what is wrong.
func (p *page) story(c *checker.Counterexample) {
	n := narrate(c)
	p.paragraph("  ", "%s", n.Steps[0].Text)
	if slice := c.Trace.Slice; slice != nil && (slice.Bridge != "" || slice.Address != nil) {
		p.paragraph("  ", "Only what concerns the destination %s is shown.", cmp.Or(slice.Bridge, c.System.Slice.Address.String()))
	}
	if len(c.Actions) > 0 {
		p.blank()
		p.steps(c.Run)
	}
	p.blank()
	p.outcome(n)
}

// outcome says what is wrong at the end of a run.
func (p *page) outcome(n drawing.Run) {
	p.paragraph("  ", "%s", n.Outcome)
	p.each("    - ", n.Path)
	if len(n.Path) > 0 && len(n.Cycle) > 0 {
		p.line("  and then, round and round:")
	}
	p.each("    - ", n.Cycle)
	p.each("  ", n.Cycling)
	if n.Caveat != "" {
		p.paragraph("  ", "%s", n.Caveat)
	}
}

func (p *page) steps(run *network.Run) { p.stepsFrom(run, 0, !run.System.Machine.Info.Terse) }

func (p *page) stepsFrom(run *network.Run, first int, withState bool) {
	for i := first; i < len(run.Trace.Steps); i++ {
		if i+1 == run.Trace.RepeatFrom {
			p.line("  From here on, for ever:")
		}
		p.paragraph(fmt.Sprintf("%4d. ", i+1), "%s", headline(run, i))
		p.each("        - ", effects(run.Trace.Steps[i], withState))
	}
}

func (p *page) verdicts(r *checker.Result, explain func(checker.PropertyResult) string) {
	var rows [][]string
	for _, result := range r.Properties {
		rows = append(rows, []string{result.Property.Name, string(result.Verdict), explain(result)})
	}
	p.blank()
	p.table([]string{"property", "verdict", "evidence"}, rows)
}

func evidence(result checker.PropertyResult) string {
	switch c := result.Counterexample; {
	case c != nil && c.Violation.Limit != "":
		return fmt.Sprintf("%s: %s (the network outgrows %s)", when(c), c.Violation.Summary, c.Violation.Limit)
	case c != nil:
		return when(c) + ": " + c.Violation.Summary
	case result.Example != nil:
		return "reached " + when(runOf(result))
	case result.Vacuous:
		return "vacuous: " + result.Reason
	case result.Verdict != checker.Holds:
		return result.Reason
	case result.Reason != "":
		return "within the bounds, but " + result.Reason
	case result.Cut:
		return "as far as the bounds go: they cut some runs"
	case result.Property.Scope == invariants.EveryState:
		return "in every state within the bounds"
	}
	return "in all " + result.Property.Scope.String() + " within the bounds"
}

func (p *page) advice(r *checker.Result) {
	tips := suggestions(r)
	if why := restless(r); why != nil && len(tips) > 0 {
		p.line("There is no converged start: %s. To get further:", why.Why)
	} else if len(tips) > 0 {
		p.line("The search stopped early (%v). To get further:", r.Stopped)
	}
	p.each("  - ", tips)
}

// suggestions says what to try after a search ran into a limit. None of them lowers a default.
func suggestions(r *checker.Result) []string {
	var tips []string
	s := r.Job.Scenario
	switch {
	case r.Jobs != nil && !r.Jobs.Unfinished() && r.Fault == nil && r.Stopped != nil:
		return []string{"check the undecided failures again with --results and --retry-unknown, and a higher --failure-timeout or --memory"}
	case r.Jobs != nil:
		return nil
	case errors.Is(r.Stopped, checker.ErrTimeout):
		tips = append(tips, fmt.Sprintf("allow more than --timeout %v (0 is no limit)", r.Job.Timeout))
	case errors.Is(r.Stopped, checker.ErrMemory):
		tips = append(tips, "allow more than --memory "+strings.ReplaceAll(humanize.Bytes(r.Job.Memory), " ", "")+", if the machine or container has it")
	case errors.Is(r.Stopped, checker.ErrInterrupted):
		tips = append(tips, "let it run longer")
	case restless(r) != nil && restless(r).Remedy != "":
		return []string{restless(r).Remedy}
	case r.Fault == nil && r.Stopped != nil && !s.Cold:
		return []string{"search from power-on with --start cold"}
	default:
		return nil
	}
	if len(r.Properties) > 1 {
		tips = append(tips, "ask for one property, as in --property "+r.Properties[0].Property.Name+
			": a search ends as soon as all that it asks for are violated")
	}
	if s.LinkFailures+s.BridgeFailures > 0 && !r.Job.EachFailure {
		tips = append(tips, "see which failures are undecided with --each-failure")
	}
	if s.LinkFailures > 0 && s.FailOnly == "" {
		tips = append(tips, "narrow the failures with --fail-only cross, or to one link with --fail-link A,B")
	}
	if s.BridgeFailures > 0 {
		tips = append(tips, "narrow the failures to one bridge with --fail-bridge A")
	}
	if s.Cold {
		tips = append(tips, "start from the converged network with --start converged")
	}
	return append(tips, `look for violations by random runs, with "verify fuzz"`, "try a smaller network of the same shape")
}
