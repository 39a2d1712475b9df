package reports

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
	"github.com/loopfree/loopfree/reports/internal/webpage"
)

// checkLoops checks RSTP on a triangle with a tail, where the tail's failure starts a count to infinity.
func checkLoops(t *testing.T, job checker.Job) *checker.Result {
	t.Helper()
	var err error
	if job.Machine, err = algorithms.All().Configure("rstp", nil); err != nil {
		t.Fatal(err)
	}
	if job.Topology, err = topology.Parse("0-1,1-2,1-3,2-3"); err != nil {
		t.Fatal(err)
	}
	job.Scenario, job.Properties = network.DefaultScenario(), invariants.Catalogue{invariants.LoopFree()}
	r, err := checker.Check(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// playTopic reads a topic as the page's script does.
func playTopic(facts *webpage.Facts, topic webpage.Topic, moment int) map[string]string {
	values := map[string]string{}
	for _, row := range topic.Rows {
		for cue := range slices.Chunk(row[2:], 2) {
			if cue[0] <= moment {
				values[facts.Texts[row[0]]] = facts.Texts[cue[1]]
			}
		}
	}
	maps.DeleteFunc(values, func(_, value string) bool { return value == "" })
	return values
}

func TestTheStoredChangesGiveWhatLookingAtEachMomentWould(t *testing.T) {
	c := checkLoops(t, checker.Job{}).FirstCounterexample()
	facts := runOnPage(c).Facts
	for moment, m := range c.Moments {
		for bridge, subject := range facts.Bridges {
			for i, topic := range bridgeTopics(c.Run, c.System.Topology) {
				want := map[string]string{}
				for _, fact := range topic.facts(m.Snapshot, bridge) {
					want[fact.Name] = fact.Value
				}
				if got := playTopic(facts, subject.Topics[i], moment); !maps.Equal(got, want) || topic.private && len(got) == 0 {
					t.Fatalf("%s of %d at moment %d: got %v, want %v", topic.title, bridge, moment, got, want)
				}
			}
		}
		for link, subject := range facts.Links {
			ends := m.LinkEnds(link)
			got, want := maps.Values(playTopic(facts, subject.Topics[1], moment)), slices.Concat(m.InFlight[ends[0]], m.InFlight[ends[1]])
			if !slices.Equal(slices.Sorted(got), slices.Sorted(slices.Values(want))) {
				t.Fatalf("the queues of link %d differ at moment %d", link, moment)
			}
		}
	}
}

func TestATopicWithoutRoomKeepsTheEndAndSaysWhatIsLeftOut(t *testing.T) {
	c := checkLoops(t, checker.Job{}).FirstCounterexample()
	facts, private := new(webpage.Facts), topic{title: "Private state", facts: privateFacts, private: true, limited: true, room: 1}
	end, none := private.history(facts, c.Run, 1), private.history(facts, c.Run, 2)
	if end.From == 0 || len(playTopic(facts, end, end.From-1)) > 0 || len(playTopic(facts, end, len(c.Actions))) == 0 {
		t.Errorf("the first bridge is known from moment %d", end.From)
	}
	if none.From <= len(c.Actions) || none.Rows != nil || end.Omission != none.Omission || !strings.Contains(facts.Texts[none.Omission], "verify step --from") {
		t.Errorf("of the second there is %+v", none)
	}
}

func TestAPageOfFailuresSaysWhatItHasNoRoomFor(t *testing.T) {
	r := checkLoops(t, checker.Job{EachFailure: true, Mishaps: []string{"stuck-port"}})
	page := new(webpage.Page)
	addFailures(page, r, Source{"lab.yaml"}, pageRoom{rows: 5, bytes: 1})
	list := page.Lists[0]
	if len(list.Rows) != 5 || !list.Rows[0].Opens || list.Rows[1].Opens ||
		!strings.Contains(list.Rows[1].Details[0], "verify check rstp lab.yaml --fail-link 0,1") {
		t.Errorf("the rows are %+v", list.Rows)
	}
	for _, want := range []string{"traces of 1 row", "Of 12 rows, the 7 least grave", "lab.yaml", "--mishaps stuck-port"} {
		if !strings.Contains(strings.Join(list.Notes, " "), want) {
			t.Errorf("%q lacks %q", list.Notes, want)
		}
	}
}
