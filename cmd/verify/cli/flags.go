package cli

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/network"
)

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

// addOptions adds a flag for each option in a table. The defaults are those in t.
func addOptions[T any](flags *pflag.FlagSet, table option.Table[T], t *T) {
	for _, o := range table {
		if list, repeats := o.Value(t).(*option.List); repeats {
			flags.StringArrayVar((*[]string)(list), o.Name, nil, o.Usage)
		} else {
			flags.Var(o.Value(t), o.Name, o.Usage)
		}
	}
}

// scenarioFlags say what the network may do.
type scenarioFlags struct {
	flags    *pflag.FlagSet
	scenario network.Scenario
}

func addScenarioFlags(flags *pflag.FlagSet) *scenarioFlags {
	f := &scenarioFlags{flags, job.DefaultFlags()}
	addOptions(flags, system.ScenarioOptions, &f.scenario)
	return f
}

func (f *scenarioFlags) value() (_ network.Scenario, races bool) {
	return job.ScenarioOfFlags(f.scenario, f.flags.Changed)
}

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
func addEngineFlags(flags *pflag.FlagSet, o *job.Search) {
	flags.StringVar(&o.Engine, "engine", "auto", "the `engine` that searches: "+strings.Join(checker.Engines(), ", "))
	flags.BoolVar(&o.NoReduction, "no-reduction", false, "search every state of the whole system")
}
