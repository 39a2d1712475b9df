package job

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model/topology"
)

// FamilyOptions spells a family for flags and commands.
var FamilyOptions = option.Table[Family]{
	{
		Name: "bridges", Usage: "the number of bridges, `N` or a range such as 3..6, up to 9",
		Value: func(f *Family) option.Value { return bridges{&f.MinBridges, &f.MaxBridges} },
	},
	{
		Name: "max-links", Usage: "leave out networks with more links",
		Value: func(f *Family) option.Value { return (*option.Count)(&f.MaxLinks) },
	},
	{
		Name: "ids", Usage: "try every root, or every order of bridge ids",
		Value: func(f *Family) option.Value { return option.Choice{Flag: &f.AllIDs, No: "roots", Yes: "all"} },
	},
	{
		Name: "ports", Usage: "number ports in link order, or in every way",
		Value: func(f *Family) option.Value { return option.Choice{Flag: &f.AllPorts, No: "first", Yes: "all"} },
	},
	{
		Name: "costs", Usage: "try these link costs, such as `1,3`, in every combination",
		Value: func(f *Family) option.Value { return (*costs)(&f.Costs) },
	},
}

// ScenarioOfFlags completes a scenario from the command line, where given says which flags it had.
// From a converged start, one link fails unless a flag says what does. Races are tried unless hellos are given.
func ScenarioOfFlags(s system.Scenario, given func(flag string) bool) (_ system.Scenario, races bool) {
	failures := append(system.MishapOptions.Names(), "link-failures", "bridge-failures", "repairs", "fail-link", "fail-bridge")
	if !s.Cold && !slices.ContainsFunc(failures, given) {
		s.LinkFailures = system.DefaultScenario().LinkFailures
	}
	return s, !given("hellos")
}

// DefaultFlags is the scenario before any flag is read.
func DefaultFlags() system.Scenario {
	return system.Scenario{Queue: system.DefaultScenario().Queue, QueueCap: system.DefaultQueueCap}
}

// Args returns the arguments of verify that ask a check's or a sweep's question again, given the protocol's
// changed options and the words for a check's network.
func (d Description) Args(changedOptions, network []string) []string {
	args := append([]string{d.Command(), d.Protocol}, network...)
	if d.Sweep != nil {
		args = append(args, FamilyOptions.Args(d.Sweep.Family, Family{})...)
	}
	for _, setting := range changedOptions {
		args = append(args, "--set", setting)
	}
	if d.Check != nil && len(d.Check.Mishaps) > 0 {
		args = append(args, "--mishaps", strings.Join(d.Check.Mishaps, ","))
	}
	s, usual := d.Scenario, DefaultFlags()
	if s.QueueCap == 0 {
		s.QueueCap = usual.QueueCap
	}
	changed := system.ScenarioOptions.Args(s, usual)
	implied, _ := ScenarioOfFlags(s, func(flag string) bool { return slices.Contains(changed, "--"+flag) })
	var always []string
	if implied.LinkFailures != s.LinkFailures {
		always = append(always, "link-failures")
	}
	if !d.Races {
		always = append(always, "hellos")
	}
	return slices.Concat(args, system.ScenarioOptions.Args(s, usual, always...), []string{"--property", strings.Join(d.Properties, ",")})
}

// bridges is an option's value for a number of bridges, or a range.
type bridges struct{ Least, Most *int }

func (bridges) Type() string { return "string" }

func (b bridges) String() string {
	if *b.Most == 0 {
		return ""
	}
	return fmt.Sprintf("%d..%d", *b.Least, *b.Most)
}

func (b bridges) Set(text string) (err error) {
	*b.Least, *b.Most = 0, 0
	if text != "" {
		*b.Least, *b.Most, err = topology.ParseBridges(text)
	}
	return err
}

// costs is a list of link costs, with commas.
type costs []uint32

func (*costs) Type() string { return "uintSlice" }

func (c *costs) String() string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(*c), "[]"), " ", ",")
}

func (c *costs) Set(text string) error {
	for word := range strings.SplitSeq(text, ",") {
		cost, err := strconv.ParseUint(word, 10, 32)
		if err != nil {
			return errors.Unwrap(err)
		}
		*c = append(*c, uint32(cost))
	}
	return nil
}
