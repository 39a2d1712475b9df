package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/proofs/certificate"
)

// demand is what the words after a certificate's name ask of it.
type demand struct {
	machine *model.Machine
	// topology is nil if none is named, and source is how it was named.
	topology   *topology.Topology
	source     string
	properties []string
	bounds     *scenarioFlags
	// oneState reads the words as show does, and not as check does.
	oneState bool
	limits   checker.Options
}

// demandedMachine is the certificate's own protocol, but for what the words say.
func (a *app) demandedMachine(has *model.Machine, args, assignments []string) (*model.Machine, error) {
	if len(args) > 0 {
		return a.configure(args[0], assignments)
	}
	return a.configure(has.Info.Name, append(has.Changed(), assignments...))
}

// mismatch says how a certificate's claim differs from what the words spell out, if it does.
func (d demand) mismatch(has *certificate.Report) string {
	if name := d.machine.Info.Name; name != has.Protocol {
		return fmt.Sprintf("it is for %s, not %s", has.Protocol, name)
	}
	keys := maps.Clone(d.machine.Settings) // Those for one bridge may be on either side alone.
	maps.Copy(keys, has.Machine.Settings)
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		switch value, wanted := has.Machine.Settings[key], d.machine.Settings[key]; {
		case value == wanted:
		case value == "":
			return fmt.Sprintf("it is not for %s=%s", key, wanted)
		case wanted == "":
			return fmt.Sprintf("it is for %s=%s, which the demand does not set", key, value)
		default:
			return fmt.Sprintf("it is for %s=%s, not %s", key, value, wanted)
		}
	}
	wanted, _ := d.bounds.value()
	switch {
	case d.topology != nil && !has.Topology.SameWiring(d.topology):
		return "it is for another network than " + d.source
	case d.oneState && has.Kind != certificate.Ranks:
		return `it is from "check", and --one-state asks for one from "show"`
	case d.oneState:
		wanted.LinkFailures = d.bounds.scenario.LinkFailures // No link fails by default.
	case !anyChanged(d.bounds.flags):
		return ""
	case has.Kind == certificate.Ranks && len(wanted.FailLinks)+len(wanted.FailBridges)+len(system.NamedMishaps(wanted)) > 0:
		return "it covers one converged state, and the demand covers every state before and after a failure; to demand the one, add --one-state"
	}
	return otherBounds(has.Scenario, wanted)
}

// shortfall says why a valid certificate does not meet a demand, if it does not. Words that leave
// the failures or the races to check's defaults may ask for more than it proves. Then check has the
// last word on the demanded properties.
func (a *app) shortfall(ctx context.Context, d demand, has *certificate.Report) (string, error) {
	if left := without(d.properties, has.Covered); len(left) > 0 {
		return "it does not cover " + strings.Join(left, " or "), nil
	}
	scenario, races := d.bounds.value()
	job := checker.Job{Machine: has.Machine, Topology: has.Topology, Scenario: scenario, NoRaces: !races, Options: d.limits}
	sameBounds := has.Kind != certificate.Ranks && otherBounds(has.Scenario, job.Scenario) == ""
	if !d.isOfAllStates() || sameBounds && (job.NoRaces || has.Scenario.AnyHellos) {
		return "", nil
	}
	names := d.properties
	if len(names) == 0 {
		uncovered := func(name string) bool { return !slices.Contains(has.Covered, name) }
		names = slices.DeleteFunc(a.host().Defaults(has.Machine).Names(), uncovered)
	}
	if len(names) == 0 {
		return "", nil
	}
	var err error
	if job.Properties, err = a.properties.Select(names...); err != nil {
		return "", err
	}
	searching, stop := context.WithCancel(ctx)
	defer stop()
	job.Progress = func(p checker.Progress) {
		a.showProgress(p.Elapsed, describeSearch(p))
		if p.Violations > 0 {
			stop()
		}
	}
	result, err := checker.Check(searching, job)
	a.clearProgress()
	if err != nil {
		return "", err
	}
	beyond := "its bounds are not those of the demand"
	switch {
	case sameBounds:
		beyond = "it leaves out races"
	case has.Kind == certificate.Ranks:
		beyond = "it covers one converged state (see --one-state)"
	}
	switch c := result.FirstCounterexample(); {
	case c != nil:
		return fmt.Sprintf(`%s, and "check" with the same words finds that %s is violated`, beyond, c.Trace.Property), nil
	case result.Fault != nil:
		return fmt.Sprintf(`%s, and "check" with the same words meets a fault: %v`, beyond, result.Fault.Err), nil
	case result.Verdict == checker.Holds:
	case ctx.Err() != nil:
		return "", checker.ErrInterrupted
	case !sameBounds && len(d.properties) > 0:
		return "", fmt.Errorf("%s, and %w", beyond, errRestUndecided)
	default:
		a.warn("%s, and %v", beyond, errRestUndecided)
	}
	return "", nil
}

var errRestUndecided = errors.New(`"check" did not decide the rest`)

// isOfAllStates reports whether the words state a check.
func (d demand) isOfAllStates() bool {
	return !d.oneState && (d.topology != nil || anyChanged(d.bounds.flags))
}

// timeout is check's own, unless the words only name a protocol and a network.
func (d demand) timeout() time.Duration {
	if len(d.properties) == 0 && !anyChanged(d.bounds.flags) {
		return 10 * time.Second
	}
	return checkTimeout
}

func anyChanged(flags *pflag.FlagSet) (changed bool) {
	flags.VisitAll(func(flag *pflag.Flag) { changed = changed || flag.Changed })
	return changed
}

// otherBounds says how a certificate's bounds differ from those that were asked for, if they do.
func otherBounds(has, wanted network.Scenario) string {
	wanted.AnyHellos = wanted.AnyHellos || has.AnyHellos // That includes any number of them.
	wanted.EachTurn = wanted.EachTurn || has.EachTurn    // A property that reads states asks for that, and it only adds runs.
	extra, lacking := without(has.Bounds(), wanted.Bounds()), without(wanted.Bounds(), append(has.Bounds(), "no failures"))
	switch {
	case len(lacking) > 0:
		return "its bounds do not have " + strings.Join(lacking, "; ")
	case len(extra) > 0:
		return "its bounds also have " + strings.Join(extra, "; ")
	case wanted.FullRounds && !has.FullRounds: // EachTurn gives its rounds the same words.
		return "it was made without --rounds full"
	}
	return ""
}

func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(item string) bool { return slices.Contains(some, item) })
}
