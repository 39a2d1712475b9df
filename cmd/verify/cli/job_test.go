package cli

import (
	"reflect"
	"testing"

	"github.com/spf13/pflag"
	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/model/network"
)

// A report's command must ask what its job asked, whatever the flags' defaults imply.
func TestThePrintedCommandSpellsTheSameJob(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := func(name string) int { return rapid.SampledFrom([]int{0, 0, 1, 2}).Draw(t, name) }
		flag := func(name string) bool { return rapid.Bool().Draw(t, name) }
		s := network.Scenario{
			LinkFailures: count("links"), BridgeFailures: count("bridges"), Repairs: count("repairs"), Cold: flag("cold"),
			Queue: count("queue"), QueueCap: 63 + count("cap"), Hellos: count("hellos"), FullRounds: flag("rounds"),
		}
		if flag("named") {
			s.FailLinks = []string{"0,1", "2:1"}
		}
		family := job.Family{MinBridges: 2, MaxBridges: 3 + count("most"), MaxLinks: count("max-links"), AllIDs: flag("ids")}
		if flag("costs") {
			family.Costs = []uint32{1, 3}
		}
		d := job.Description{Protocol: "p", Scenario: s, Races: s.Hellos == 0 && flag("races"), Sweep: &job.Sweep{Family: family}}

		var readFamily job.Family
		flags := pflag.NewFlagSet("", pflag.ContinueOnError)
		addOptions(flags, job.FamilyOptions, &readFamily)
		addPropertyFlag(flags)
		scenario := addScenarioFlags(flags)
		if err := flags.Parse(d.Args(nil, nil)); err != nil {
			t.Fatal(err)
		}
		if read, races := scenario.value(); !reflect.DeepEqual(read, s) || races != d.Races || !reflect.DeepEqual(readFamily, family) {
			t.Errorf("%q is read as %+v, races %t, %+v", d.Args(nil, nil), read, races, readFamily)
		}
	})
}
