package cli

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// choice is a flag with a fixed set of values.
type choice struct {
	name   string
	values []string
	value  string
}

// addChoice adds a flag whose default is its first value.
func addChoice(flags *pflag.FlagSet, name, usage string, values ...string) *choice {
	c := &choice{name, values, values[0]}
	flags.Var(c, name, usage)
	return c
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return strings.Join(c.values, "|") }

func (c *choice) Set(value string) error {
	if !slices.Contains(c.values, value) {
		return model.UnknownName(c.name, value, c.values)
	}
	c.value = value
	return nil
}

// size is a flag for a number of bytes.
type size uint64

func (s *size) Type() string { return "size" }

func (s *size) String() string {
	if *s == 0 {
		return ""
	}
	return humanize.Bytes(uint64(*s))
}

func (s *size) Set(text string) error {
	n, err := humanize.ParseBytes(text)
	if err != nil || n < 1e6 {
		return errors.New("give a size of at least 1MB, such as 500MB or 4GB")
	}
	*s = size(n)
	return nil
}

// hellos is the flag for a scenario's extra hellos.
type hellos struct{ *network.Scenario }

func (hellos) Type() string { return "int|any" }

func (h hellos) String() string {
	if h.AnyHellos {
		return "any"
	}
	return strconv.Itoa(h.Hellos)
}

func (h hellos) Set(text string) error {
	n, err := strconv.ParseInt(text, 0, 32)
	if err != nil && text != "any" {
		return errors.New("give a number, or any")
	}
	h.Hellos, h.AnyHellos = int(n), text == "any"
	return nil
}

// scenarioFlags say what the network may do.
type scenarioFlags struct {
	flags                                   *pflag.FlagSet
	scenario                                network.Scenario
	start, delivery, timers, rounds, uTurns *choice
}

func addScenarioFlags(flags *pflag.FlagSet) *scenarioFlags {
	f := &scenarioFlags{flags: flags}
	s := &f.scenario
	flags.IntVar(&s.LinkFailures, "link-failures", 0, "links that may fail (default 1 from a converged start with no other fault flag)")
	flags.IntVar(&s.BridgeFailures, "bridge-failures", 0, "bridges that may fail")
	flags.IntVar(&s.Repairs, "repairs", 0, "failed links and bridges that may come back")
	flags.StringVar(&s.FailOnly, "fail-only", "", "spend --link-failures only on `cross|tree` links")
	addNamedFailures(flags, s, "may fail")
	f.start = addChoice(flags, "start", "where the search begins", "converged", "cold")
	flags.IntVar(&s.Queue, "queue", network.DefaultScenario().Queue, "snapshots of one kind that can wait on a link; 0 is unbounded")
	flags.IntVar(&s.QueueCap, "queue-cap", network.DefaultQueueCap, "longest queue to follow; a longer one makes the result unknown")
	f.delivery = addChoice(flags, "delivery", "order of delivery on a link", "fifo", "unordered")
	flags.IntVar(&s.Reorders, "reorders", 0, "messages that may overtake others")
	flags.IntVar(&s.Losses, "losses", 0, "messages that may be lost")
	flags.IntVar(&s.Duplicates, "duplicates", 0, "messages that may be duplicated")
	flags.Var(hellos{s}, "hellos", "hellos that may fire at any moment (default none, and then any as far as effort allows)")
	f.timers = addChoice(flags, "timers", "when slow timers may tick", "quiet", "eager")
	f.rounds = addChoice(flags, "rounds", "full lets faults strike among hellos that change nothing", "brief", "full")
	f.uTurns = addChoice(flags, "u-turns", "what becomes of a frame that would leave by its arrival port", "allow", "drop")
	return f
}

func addNamedFailures(flags *pflag.FlagSet, s *network.Scenario, verb string) {
	flags.StringArrayVar(&s.FailLinks, "fail-link", nil, "a link, `A,B` or A:PORT, that "+verb+" (repeatable)")
	flags.StringArrayVar(&s.FailBridges, "fail-bridge", nil, "a `bridge` that "+verb+" (repeatable)")
}

func (f *scenarioFlags) value() network.Scenario {
	s := f.scenario
	s.Cold, s.Unordered = f.start.value == "cold", f.delivery.value == "unordered"
	s.EagerTimers, s.FullRounds, s.DropUTurns = f.timers.value == "eager", f.rounds.value == "full", f.uTurns.value == "drop"
	faultFlags := []string{"link-failures", "bridge-failures", "repairs", "fail-link", "fail-bridge"}
	if !s.Cold && !slices.ContainsFunc(faultFlags, f.flags.Changed) {
		s.LinkFailures = network.DefaultScenario().LinkFailures
	}
	return s
}

// noRaces reports whether the number of hellos was given, so that no others are tried.
func (f *scenarioFlags) noRaces() bool { return f.flags.Changed("hellos") }

// addLimitFlags adds the flags that every search has.
func addLimitFlags(flags *pflag.FlagSet, o *checker.Options, timeout time.Duration) {
	flags.IntVar(&o.Workers, "workers", 0, "cores to use (default all)")
	flags.DurationVar(&o.Timeout, "timeout", timeout, "give up after this long; 0 is no limit")
	flags.Var((*size)(&o.Memory), "memory", "give up near this much memory (default 60% of the machine or container)")
	flags.Uint64Var(&o.Seed, "seed", 1, "seed for every random choice")
}

var errNegativeTimeout = errors.New("--timeout cannot be negative")

// withTimeout applies a --timeout, for which 0 is no limit, to work that has no limits of its own.
func withTimeout(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	if timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, timeout)
}

// addEngineFlags adds the flags of an exhaustive search.
func addEngineFlags(flags *pflag.FlagSet, o *checker.Options) {
	flags.StringVar(&o.Engine, "engine", "auto", "the `engine` that searches: "+strings.Join(checker.Engines(), ", "))
	flags.BoolVar(&o.NoReduction, "no-reduction", false, "search every state of the whole system")
}
