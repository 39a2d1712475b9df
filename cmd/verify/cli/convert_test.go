package cli_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/model/topology"
)

func TestConvertedNetworksConvergeToTheSameTree(t *testing.T) {
	tree := func(stdin, source string) string {
		_, bridges, _ := strings.Cut(exportWith(t, cli.Extras{}, stdin, 0, "show rstp --json "+source).stdout, `"bridges"`)
		return bridges
	}
	want := tree("", "mesh:2x3 --root 4")
	for _, format := range topology.Formats() {
		if format == "ql2tpd" && runtime.GOOS != "linux" {
			continue
		}
		command := "topology mesh:2x3 --root 4 --to " + format
		if got := tree("", export(t, 0, command, "output").path("output")); got != want || want == "" {
			t.Errorf("%s, from a file: %s", format, got)
		}
		if format != "ql2tpd" && tree(export(t, 0, command).stdout, "-") != want {
			t.Errorf("%s, from standard output, gives another tree", format)
		}
	}
}

func TestConversionsThatCannotBeMadeSayWhy(t *testing.T) {
	for flags, want := range map[string]string{
		"--to ql2tpd":     "name a folder with --output",
		"--to dto":        `"dot"`,
		"--output x":      "--output needs --to",
		"--to dot --json": "standard output is JSON",
	} {
		if e := export(t, 2, "topology ring:3 "+flags); !strings.Contains(e.stderr, want) {
			t.Errorf("%s: stderr is %q", flags, e.stderr)
		}
	}
}

func TestWhatWasMergedInATopologyIsToldOnStderr(t *testing.T) {
	e := exportWith(t, cli.Extras{}, "digraph { a -> b; b -> a }", 0, "topology - --json")
	if !strings.Contains(e.stderr, "merged") || !strings.Contains(e.stdout, `"link_count": 1`) {
		t.Errorf("stdout is %q, and stderr %q", e.stdout, e.stderr)
	}
}

func TestALabSaysHowItDiffersFromTheNetwork(t *testing.T) {
	caveats := []string{"classic STP", "1 link above 65535", "1 end host", "1 bridge with more than 1023 ports"}
	for _, c := range []struct{ source, stdin, caveat string }{
		{"a-b=65535", "", ""},
		{"leafspine:1023x1", "", ""},
		{"a-b=65536,b-c", "", caveats[1]},
		{"-", "bridges: [{name: b, end_host: true}]\nlinks: [[a, b]]", caveats[2]},
		{"leafspine:1024x1", "", caveats[3]},
	} {
		e := exportWith(t, cli.Extras{}, c.stdin, 0, "topology --to containerlab "+c.source)
		header, _, _ := strings.Cut(e.stdout, "name:")
		for i, caveat := range caveats {
			want := i == 0 || caveat == c.caveat
			if strings.Contains(e.stderr, caveat) != want || strings.Contains(header, caveat) != want {
				t.Errorf("%s: want %q told: %v; stderr is %q, and the header %q", c.source, caveat, want, e.stderr, header)
			}
		}
	}
	if e := export(t, 0, "topology a-b=65536 --to dot"); e.stderr != "" {
		t.Errorf("dot: stderr is %q", e.stderr)
	}
}

func TestALabSetsOnlyCostsThatLinuxTakes(t *testing.T) {
	lab := export(t, 0, "topology a-b=200000 --to containerlab").stdout
	if strings.Count(lab, "dev eth1 cost 65535\n") != 2 || !strings.Contains(lab, "loopfree.cost: 200000") {
		t.Error(lab)
	}
}

func TestASummaryShowsEndHostsAndEachPortsCostAndDefences(t *testing.T) {
	const cables = "from,to,Role A,Cost B,BPDU guard B\npc,oak,client,4,yes\noak,elm\n"
	for command, wants := range map[string][]string{
		"topology -":        {"2 bridges, 1 end host, 2 links", "1→pc (cost 4) [bpdu-guard], 2→elm\n"},
		"topology - --json": {`"bridge_count": 3`, `"end_host_count": 1`, `"best_bridge": "oak"`},
	} {
		e := exportWith(t, cli.Extras{}, cables, 0, command)
		for _, want := range wants {
			if !strings.Contains(e.stdout, want) {
				t.Errorf("%s: no %q in %s", command, want, e.stdout)
			}
		}
	}
}
