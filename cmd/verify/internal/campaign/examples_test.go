package campaign

import (
	"strings"
	"testing"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model/topology"
)

func TestShardsTogetherDecideWhatIsSometimesSo(t *testing.T) {
	job, folder := smallSweep(t, "five-links", "never", "anything"), t.TempDir()
	for index := range 2 {
		r := runSweep(t, job, Options{Folder: folder, Shard: Shard{index + 1, 2}})
		if r.Verdict != checker.Unknown || r.Properties[1].Verdict != checker.Unknown {
			t.Errorf("one shard is %s, with %+v", r.Verdict, r.Properties[1])
		}
	}
	r := merge(t, folder)
	if merged, plain := told(t, r), toldBySweep(t, job); merged != plain || r.Properties[0].Example == nil || r.Properties[1].Verdict != checker.Violated {
		t.Errorf("merged:\n%s\nplain:\n%s", merged, plain)
	}
}

func TestBlocksTogetherDecideWhatIsSometimesSo(t *testing.T) {
	job := checker.FuzzJob{Job: jobOf(t, "elect", "five-links", "never"), Runs: runsPerJob + 3, MinBridges: 4, MaxBridges: 5}
	r := got(got(newHost().PlanFuzz(job))(t).Run(t.Context(), Options{}))(t)
	plain := told(t, checker.Outcome{Fuzz: got(checker.Fuzz(t.Context(), job))(t)})
	if here := told(t, r); here != plain || r.Properties[0].Example == nil || r.Properties[1].Verdict != checker.Unknown {
		t.Errorf("from records:\n%s\nplain:\n%s", here, plain)
	}
}

func TestARecordedVerdictOfSomeStateNeedsItsExample(t *testing.T) {
	job := jobOf(t, "elect", "five-links", "anything")
	job.Topology = got(topology.Parse("ring:5"))(t)
	for warning, c := range map[string]struct {
		property int
		old, new string
	}{
		"the recorded example does not replay": {0, `"property":"five-links"`, `"property":"never"`},
		"five-links: the verdict is for":       {0, `"example":`, `"races":"none","other":`},
		"anything: the verdict is for":         {1, `"anything","verdict":"holds"`, `"anything","unreached":true,"verdict":"not-found"`},
	} {
		folder, host := t.TempDir(), newHost()
		got(got(newHost().PlanCheck(job))(t).Run(t.Context(), Options{Folder: folder}))(t)
		rewrite(t, folder, func(text string) string { return resealed(strings.ReplaceAll(text, c.old, c.new)) })
		if p := got(host.Merge(t.Context(), []string{folder}, ""))(t).Properties[c.property]; p.Verdict != checker.Unknown || !host.warned(warning) {
			t.Errorf("%s: got %+v, and the warnings %q", warning, p, host.warnings)
		}
	}
}
