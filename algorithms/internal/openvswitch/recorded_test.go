package openvswitch

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"testing"

	"github.com/loopfree/loopfree/algorithms/cstp"
	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

func TestRecordedTrees(t *testing.T) {
	data, err := os.ReadFile("../../../../shared/rstp/cases.jsonl")
	if err != nil {
		t.Skip("the recorded trees are not beside the checkout:", err)
	}
	compared := 0
	for line := range bytes.Lines(data) {
		var c struct {
			FailBridges []string `json:"fail_bridges"`
			FailLinks   [][2]any `json:"fail_links"`
			Observed    map[string]struct{ Bridges trees }
		}
		links, err := topology.Read("case.json", line)
		if err := cmp.Or(err, json.Unmarshal(line, &c)); err != nil {
			t.Fatal(err)
		}
		after := network.Scenario{FailBridges: c.FailBridges}
		for _, end := range c.FailLinks {
			after.FailLinks = append(after.FailLinks, fmt.Sprintf("%v:%v", end[0], end[1]))
		}
		for phase, observed := range c.Observed {
			o := observation{links: links, trees: observed.Bridges}
			if phase == "after" {
				o.failures = after
			}
			for _, protocol := range []model.Definition{rstp.Definition(), cstp.Definition()} {
				if report := o.disagreement(t, configured(t, protocol)); report != "" {
					t.Error(report)
				}
			}
			compared++
		}
	}
	if compared < 24 {
		t.Errorf("only %d trees were compared", compared)
	}
}
