package cli

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker/switches"
)

// switchFlags put real bridges in the place of the model.
type switchFlags struct {
	flags   *pflag.FlagSet
	options switches.Options
	record  string
	runs    bytes.Buffer
}

func addSwitchFlags(flags *pflag.FlagSet) *switchFlags {
	s := &switchFlags{flags: flags}
	flags.StringVar(&s.options.On, "on", "", "run on real bridges: `ovs|exec:PROGRAM`")
	flags.DurationVar(&s.options.ReplyTimeout, "reply-timeout", 10*time.Second, "how long those may take over one event")
	flags.StringVar(&s.record, "record", "", "save their runs in this `file`, for conform")
	return s
}

func (s *switchFlags) wanted() bool { return s.flags.Changed("on") }

// check refuses a flag that would have no effect: with --on one of some, and without it one of some others.
func (s *switchFlags) check(onlyForModels, onlyWithOn []string) error {
	refused, why := append([]string{"reply-timeout", "record"}, onlyWithOn...), "needs --on"
	if s.wanted() {
		refused, why = onlyForModels, "does not go with --on"
	}
	for _, name := range refused {
		if s.flags.Changed(name) {
			return fmt.Errorf("--%s %s", name, why)
		}
	}
	if s.options.ReplyTimeout <= 0 {
		return errors.New("--reply-timeout must be more than 0")
	}
	if s.record != "" {
		s.options.Record = &s.runs
	}
	return checkWritable(s.record)
}

// saveRuns writes the runs that came to an end, even if a later one failed.
func (s *switchFlags) saveRuns(a *app) error {
	if s.runs.Len() > 0 {
		return writeFile(s.record, s.runs.Bytes())
	}
	if s.record != "" {
		a.warn("no run came to an end, so %s was not written", s.record)
	}
	return nil
}
