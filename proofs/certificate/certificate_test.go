package certificate

import (
	"bytes"
	"context"
	"errors"
	"go/build"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/topology"
)

var (
	oneFailure   = system.DefaultScenario()
	crossFailure = system.Scenario{LinkFailures: 1, FailOnly: "cross", Queue: 2}
	cold         = system.Scenario{Cold: true, Queue: 2}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func setUp(protocol, links string, scenario system.Scenario) system.Setup {
	return system.Setup{
		Machine: must(algorithms.All().Configure(protocol, nil)), Topology: must(topology.Load(links, nil, 1)), Scenario: scenario,
	}
}

func reachable(t testing.TB, setup system.Setup, properties ...string) *Certificate {
	t.Helper()
	claimed := must(invariants.All().Select(properties...))
	if len(claimed) == 0 {
		claimed = invariants.Defaults(setup.Machine.Traits)
	}
	c, err := OfReachable(t.Context(), setup, claimed, true, checker.Options{}.Reach)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// recheck checks a certificate by way of its file, which has a fresh digest. So whatever was done
// to the certificate has to be caught by the check itself.
func recheck(t *testing.T, c *Certificate) *Report {
	t.Helper()
	r, err := must(Parse("file", must(c.Encode()))).Check(t.Context(), algorithms.All(), invariants.All())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func wantRejected(t *testing.T, c *Certificate, reason string) {
	t.Helper()
	if r := recheck(t, c); r.Rejection == "" || !strings.Contains(r.Rejection, reason) || len(r.Covered) > 0 {
		t.Errorf("the rejection is %q and it covers %v; want a rejection with %q", r.Rejection, r.Covered, reason)
	}
}

func TestImportsNoSearchCode(t *testing.T) {
	const module = "github.com/loopfree/loopfree/"
	imports := must(build.ImportDir(".", 0)).Imports
	if !slices.Contains(imports, module+"internal/system") {
		t.Fatalf("the imports were not found: %v", imports)
	}
	for _, path := range imports {
		// The layout keeps these folders from importing any other.
		ours, isOurs := strings.CutPrefix(path, module)
		if folder, _, _ := strings.Cut(ours, "/"); isOurs && !slices.Contains([]string{"model", "invariants", "internal"}, folder) {
			t.Errorf("it imports %s", ours)
		}
	}
}

func TestEachProtocolHasACertificate(t *testing.T) {
	for protocol, setup := range map[string]system.Setup{
		"rstp":   setUp("rstp", "line:3", system.Scenario{LinkFailures: 1, Repairs: 1, Queue: 2}),
		"cstp":   setUp("cstp", "ring:4", crossFailure),
		"updown": setUp("updown", "ring:4", crossFailure),
		"hurp":   setUp("hurp", "ring:4", oneFailure),
		"tre":    setUp("tre", "ring:4", crossFailure),
		"tre+":   setUp("tre+", "line:3", oneFailure),
		"amstp":  setUp("amstp", "ring:3", crossFailure),
	} {
		t.Run(protocol, func(t *testing.T) {
			r := recheck(t, reachable(t, setup))
			if r.Rejection != "" || !slices.Contains(r.Covered, "loop-free") || !slices.Equal(r.Uncovered, []string{"converges"}) {
				t.Errorf("rejection %q, covered %v, uncovered %v", r.Rejection, r.Covered, r.Uncovered)
			}
			if sliced := slices.ContainsFunc(r.Bounds, func(b string) bool { return strings.HasPrefix(b, "one destination") }); sliced != (r.Sets > 1) {
				t.Errorf("%d sets, and the bounds are %v", r.Sets, r.Bounds)
			}
		})
	}
}

func TestElectOnARingOfTen(t *testing.T) {
	r := recheck(t, reachable(t, setUp("elect", "ring:10", system.Scenario{Cold: true})))
	if r.Rejection != "" || r.States.String() != "220740300903" {
		t.Errorf("rejection %q, %v states", r.Rejection, r.States)
	}
}

func TestAVacuousPassIsFlagged(t *testing.T) {
	r := recheck(t, reachable(t, setUp("elect", "ring:3", cold), "loop-free", "nonce-withdrawal"))
	if got := slices.Collect(maps.Keys(r.Vacuous)); !slices.Equal(got, []string{"nonce-withdrawal"}) {
		t.Errorf("vacuous: %v", got)
	}
}

func TestFailuresThatCannotHappenAreFlagged(t *testing.T) {
	for links, want := range map[string]string{"line:3": "no link could fail", "ring:3": ""} {
		if r := recheck(t, reachable(t, setUp("updown", links, crossFailure), "loop-free")); r.Rejection != "" || r.Vacuous["loop-free"] != want {
			t.Errorf("%s: rejection %q, vacuous %v", links, r.Rejection, r.Vacuous)
		}
	}
}

func TestNoCertificateForWhatIsFalseOrBeyondASet(t *testing.T) {
	for property, setup := range map[string]system.Setup{
		"loop-free":            setUp("tre+", "ring:5", crossFailure),
		"no-count-to-infinity": setUp("elect", "0-1,1-2,1-3,2-3", system.Scenario{FailLinks: []string{"0,1"}, Queue: 1}),
		"shortest-paths":       setUp("cstp", "ring:4", crossFailure),
		"converges":            setUp("elect", "line:2", cold),
	} {
		_, err := OfReachable(t.Context(), setup, must(invariants.All().Select(property)), true, checker.Options{}.Reach)
		if !errors.Is(err, ErrUnprovable) || !strings.Contains(err.Error(), "violates "+property) && property != "converges" {
			t.Errorf("%s: %v", property, err)
		}
	}
}

func TestRemovingAnyEdgeIsRejected(t *testing.T) {
	c := reachable(t, setUp("elect", "ring:3", cold))
	for _, nodes := range c.Sets[0].Levels {
		for i, pairs := range nodes {
			for at := 0; at < len(pairs); at += 2 {
				nodes[i] = slices.Concat(pairs[:at], pairs[at+2:])
				wantRejected(t, c, "the set")
			}
			nodes[i] = pairs
		}
	}
}

func TestABadStateIsRejected(t *testing.T) {
	// Each value of the bad state occurs in the true set, so only the combination is wrong.
	findLoop := func(v *invariant) system.State {
		for a := range v.states(v.root) {
			for b := range v.states(v.root) {
				s := with(a, v.sys.BridgeSlot(2), b[v.sys.BridgeSlot(2)])
				if invariants.LoopFree().Check(v.runner.Snapshot(s, system.PlanesOnly)) != nil {
					return s
				}
			}
		}
		t.Fatal("no combination loops")
		return nil
	}
	setup := setUp("elect", "ring:3", oneFailure)
	for reason, withSuccessors := range map[string]bool{"leads out of the set": false, "violates loop-free": true} {
		c, sys := reachable(t, setup, "loop-free"), must(system.New(t.Context(), setup))
		v := load(t.Context(), sys, &c.Sets[0])
		for added := []system.State{findLoop(v)}; len(added) > 0; added = added[1:] {
			if v.contains(v.root, added[0]) {
				continue
			}
			chain := unit
			for _, slot := range slices.Backward(v.slots) {
				chain = v.join([]edge{{added[0][slot], chain}})
			}
			v.root = v.union(v.root, chain)
			for _, a := range v.runner.Enabled(added[0], nil) {
				if next := slices.Clone(added[0]); withSuccessors && v.runner.Do(next, a) == nil {
					added = append(added, next)
				}
			}
		}
		nodes := make([][][2]uint32, v.root) // Without the empty node.
		for n := range nodes {
			for _, e := range v.edges[n+1] {
				nodes[n] = append(nodes[n], [2]uint32{e.value, uint32(e.to - 1)})
			}
		}
		c.Sets[0] = store(sys, v.slots, nodes)
		wantRejected(t, c, reason)
	}
}

func TestAChangedCertificateIsRejected(t *testing.T) {
	original := must(reachable(t, setUp("hurp", "ring:3", oneFailure)).Encode())
	for name, test := range map[string]struct {
		change func(*Certificate)
		reason string
	}{
		"another protocol":  {func(c *Certificate) { c.Protocol, c.Options = "amstp", nil }, ""},
		"another option":    {func(c *Certificate) { c.Options["max-age"] = "1" }, ""},
		"a larger network":  {func(c *Certificate) { c.Topology = must(topology.Parse("0-1,1-2,2-3")) }, "one level for each"},
		"another root":      {func(c *Certificate) { c.Topology = must(c.Topology.WithRoot("2")) }, ""},
		"a cold start":      {func(c *Certificate) { c.Scenario.Cold = true }, ""},
		"more failures":     {func(c *Certificate) { c.Scenario.LinkFailures++ }, "first state"},
		"eager timers":      {func(c *Certificate) { c.Scenario.EagerTimers = true }, "leads out"},
		"a lower cap":       {func(c *Certificate) { c.Scenario.QueueCap = 1 }, "queue"},
		"one more property": {func(c *Certificate) { c.Properties = append(c.Properties, "deadlock-free") }, "for the whole system"},
		"no slicing":        {func(c *Certificate) { c.Sliced = false }, "no set of states for the whole system"},
		"unsound slicing":   {func(c *Certificate) { c.Protocol, c.Options = "rstp", nil }, "one destination at a time"},
		// The last slice is for an address that no bridge has at the start.
		"a slice left out":      {func(c *Certificate) { c.Sets = c.Sets[:len(c.Sets)-1] }, "no set of states for address"},
		"slices mixed up":       {func(c *Certificate) { c.Sets[0].Slice, c.Sets[2].Slice = c.Sets[2].Slice, nil }, ""},
		"a level left out":      {func(c *Certificate) { c.Sets[0].Levels = c.Sets[0].Levels[1:] }, "one level for each"},
		"a slot twice":          {func(c *Certificate) { c.Sets[0].Slots[1] = c.Sets[0].Slots[2] }, "one level for each"},
		"an empty set":          {func(c *Certificate) { c.Sets[0].Levels[0][0] = nil }, "first state"},
		"half an edge":          {func(c *Certificate) { c.Sets[0].Levels[0][0] = []uint32{0} }, "not there"},
		"a circular name":       {func(c *Certificate) { c.Sets[0].Glossary.Steps[0][1] = 4 }, "step 0 of the glossary"},
		"another's state":       {func(c *Certificate) { s := &c.Sets[0].Glossary.Steps[0]; s[0] = (s[0] + 1) % 3 }, "step 0 of the glossary"},
		"a missing message":     {func(c *Certificate) { c.Sets[0].Glossary.Queues[0] = []uint32{0, 0, 0, 1 << 30} }, "queue 0 of the glossary"},
		"a dead link's mail":    {func(c *Certificate) { g := &c.Sets[0].Glossary; g.Queues = append(g.Queues, []uint32{1, 0, 0, 0}) }, "of the glossary"},
		"a cut link that works": {func(c *Certificate) { g := &c.Sets[0].Glossary; g.Queues = append(g.Queues, []uint32{0, 1, 0}) }, "of the glossary"},
		"no properties":         {func(c *Certificate) { c.Properties = nil }, "none of the properties"},
		"no sets":               {func(c *Certificate) { c.Sets = nil }, "no set of states"},
		"a slot that is none":   {func(c *Certificate) { c.Sets[0].Slots[1] = -1 }, "one level for each"},
		"an impossible turn":    {func(c *Certificate) { c.Sets[0].Glossary.Controls[0][0] = 6 }, "control 0 of the glossary"},
	} {
		t.Run(name, func(t *testing.T) {
			c := must(Parse("file", original))
			test.change(c)
			wantRejected(t, c, test.reason)
		})
	}
}

func frozen(t testing.TB) map[string][]byte {
	samples := map[string][]byte{}
	for _, path := range must(filepath.Glob("testdata/v*.json")) {
		samples[filepath.Base(path)] = must(os.ReadFile(path))
	}
	if len(samples) < 3 {
		t.Fatal("the frozen samples are missing")
	}
	return samples
}

func checkFile(ctx context.Context, data []byte) (*Report, error) {
	c, err := Parse("file", data)
	if err != nil {
		return nil, err
	}
	return c.Check(ctx, algorithms.All(), invariants.All())
}

func TestFrozenSamplesAreAccepted(t *testing.T) {
	for name, data := range frozen(t) {
		crlf := bytes.ReplaceAll(data, []byte("\n"), []byte("\r\n"))
		wide := must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(crlf))
		for _, data := range [][]byte{data, crlf, wide, append([]byte("\uFEFF"), data...)} {
			if r, err := checkFile(t.Context(), data); err != nil || r.Rejection != "" {
				t.Errorf("%s: %v, %+v", name, err, r)
			}
		}
	}
}

func TestAnEditedFileIsRejected(t *testing.T) {
	// The set is valid for the other queue cap too, so only the digest can tell.
	edited := bytes.Replace(frozen(t)["v1-elect.json"], []byte(`"queue_cap":64`), []byte(`"queue_cap":65`), 1)
	if r, err := checkFile(t.Context(), edited); err != nil || !strings.Contains(r.Rejection, "digest") {
		t.Errorf("%v, %+v", err, r)
	}
}

func TestUnreadableFiles(t *testing.T) {
	data := frozen(t)["v1-elect.json"]
	for size := 0; size < len(data)-1; size += 7 {
		if _, err := Parse("file", data[:size]); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Fatalf("the first %d bytes: %v", size, err)
		}
	}
	for want, edit := range map[string][2]string{
		"not a certificate":         {"loopfree-certificate", "loopfree-trace"},
		"in lower case":             {`"format"`, `"FORMAT"`},
		"has version 2":             {`"version": 1`, `"version": 2`},
		"without quotes":            {`"version": 1`, `"version": "1"`},
		"is not UTF-8":              {"elect", "\xe9lect"},
		"kind of":                   {"reachable-set", "reachable"},
		"unknown field":             {`"sliced"`, `"diced"`},
		`"sliced" cannot be a JSON`: {`"sliced": false`, `"sliced": 0`},
		"is given twice":            {`"sha256"`, `"BOUNDS": {"queue": 1}, "sha256"`},
		"queue must be":             {`"queue":2`, `"queue":-2`},
	} {
		if _, err := Parse("file", bytes.Replace(data, []byte(edit[0]), []byte(edit[1]), 1)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnInterruptedCheckHasNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for name, data := range frozen(t) {
		if r, err := checkFile(ctx, data); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v, %+v", name, err, r)
		}
	}
}
