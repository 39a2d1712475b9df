package topology

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/model/topology/internal/diagram"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// drawStatements draws DOT from few names, so that nodes, edges and subgraphs come up again.
func drawStatements(t *rapid.T, operator string, depth int) string {
	pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "part") }
	node := func() string {
		return pick("a", `"a"`, "B", "<B>", "cd", `"c" + "d"`, "\"c\\\nd\"", `"q\"\\"`, "-1.5", "é_1")
	}
	operand := func() string {
		if depth < 2 && pick("node", "node", "subgraph") == "subgraph" {
			return pick("", "subgraph ", "subgraph s ", "SubGraph t ") + "{" + drawStatements(t, operator, depth+1) + "}"
		}
		return node() + pick("", "", ":p", `:"q":n`, ", "+node())
	}
	var text string
	for range rapid.IntRange(0, 4).Draw(t, "statements") {
		attributes := pick("[cost=2]", `[cost="3"; priority=1][x=y]`, "[priority=2,]", `[cost=""]`, "[]")
		text += pick("node "+attributes, "EDGE "+attributes, "x=y", operand()+pick("", attributes),
			operand()+operator+operand()+pick("", attributes), operand()+operator+node()+operator+operand()+attributes)
		text += pick(";", "\n", " /* ; */ ", " // x\n", "\n# x\n")
	}
	return text
}

func TestDOTIsReadAsGraphvizReadsIt(t *testing.T) {
	if _, err := exec.LookPath("gvpr"); err != nil {
		t.Skip("missing program: gvpr")
	}
	anyGraph := rapid.Custom(func(t *rapid.T) string {
		kind := rapid.SampledFrom([][2]string{{"graph", " -- "}, {"DiGraph g", " -> "}, {"strict graph", " -- "}, {"strict digraph", " -> "}}).Draw(t, "kind")
		return kind[0] + " {" + drawStatements(t, kind[1], 0) + "}\n"
	})
	graphs := make([]string, 200)
	for seed := range graphs {
		graphs[seed] = anyGraph.Example(seed)
	}
	const program = `N { printf("%s %s\n", name, aget($, "priority")) }
		E { printf("%s:%s %s:%s %s\n", tail.name, aget($, "tailport"), head.name, aget($, "headport"), aget($, "cost")) }
		END_G { printf("end\n") }`
	gvpr := exec.CommandContext(t.Context(), "gvpr", "-q", program)
	gvpr.Stdin = strings.NewReader(strings.Join(graphs, ""))
	out, err := gvpr.Output()
	answers := strings.Split(string(out), "end\n")
	if err != nil || len(answers) != len(graphs)+1 {
		t.Fatalf("got %d answers, %v", len(answers), err)
	}
	get := func(attributes []tree.Node, key string) string {
		return tree.Node{Kind: tree.Map, Items: attributes}.Get(key).Text
	}
	for i, text := range graphs {
		g := diagram.ParseDOT(text, diagram.Options{MaxEdges: maxLinks, Wants: func(string) bool { return true }, Warn: func(string, ...any) {}})
		var got []string
		for _, n := range g.Nodes {
			got = append(got, fmt.Sprintf("%s %s\n", n.ID, get(n.Attributes, "priority")))
		}
		for _, e := range g.Edges {
			got = append(got, fmt.Sprintf("%s:%s %s:%s %s\n", e.Ends[0].ID, get(e.Attributes, "tailport"), e.Ends[1].ID, get(e.Attributes, "headport"), get(e.Attributes, "cost")))
		}
		slices.Sort(got)
		if want := slices.Sorted(strings.Lines(answers[i])); !slices.Equal(got, want) {
			t.Errorf("%s got %q\nwant %q", text, got, want)
		}
	}
}

func TestDiagrams(t *testing.T) {
	const pair, line = "A B | A:1-B:1", "A B C | A:1-B:1 B:2-C:1"
	checkReadings(t, []reading{
		{"any spelling", `graph { A ["Bridge Priority"=0]; B [EndHost=true]; A -- B [STP_Cost=4, head_cost=9, a_portfast=yes] }`, "A@0 B* | A:1(edge)-B:1(9)=4", ""},
		{"not dropped", "graph { A [cost=1]; A -- B [port_priority=16, weight=2] }", pair, `"cost", "port_priority", "weight"`},
		{"roles", "graph { node [function=host]; A [function=leaf]; A -- B }", "A B* | A:1-B:1", "1 end host"},
		{"planned", "graph { A -- B; A -- B [status=planned] }", pair, "skipped 1 cable"},
		{"regions", "graph { subgraph r { mst_region=x; A -- B } }", pair, "out of scope"},
		{"keys", "graph { A -- B [key=x]; B -- A [key=x, cost=2] }", pair + "=2", `"key"`},
		{"glued", "graph { A -- B-1 }", "A B -1 | A:1-B:1", "quotation marks"},
		{"invisible", "graph { A -- B [style=invis] }", pair, "invisible"},
		{"shapes", "flowchart TD; A[\"x ] y\"] --- B((b)) ==> C{c}", line, ""},
		{"texts", "graph LR\nA[A<br>priority 0] -- cost 4 --> B\nB -. x .- C", "A@0 B C | A:1-B:1=4 B:2-C:1", ""},
		{"a bare number", "graph LR\nA ---|4| B", pair, `as "cost 4"`},
		{"both ways", "graph LR\nA-->B-->A\nB<-->C", line, "both directions"},
		{"lists", "graph LR\nsw-1 & sw-2---pc:::server", "sw-1 sw-2 pc* | sw-1:1-pc:1 sw-2:1-pc:2", "1 end host"},
		{"bundle", "graph LR\nA ---|Po1| B\nA ---|Po1| B", pair, "bundle"},
		{"Markdown", "# Plan\n```mermaid\n%%{init: {}}%%\ngraph TB\nsubgraph g [Floor]\ndirection LR\nA e1@--- B %% x\nend\nA ~~~ B\ne1@{ animate: true }\nstyle A fill:#fff\n```\nText.", pair, "invisible"},
	})
	checkRefusals(t, map[string]string{
		"graph {\nA -> B }":                     `f:2: bad DOT: expected "--"`,
		"graph {\nA -- B [Cost=x] }":            "f:2: cost must be",
		"graph { A }\ngraph { B }":              "f:2: a second graph",
		"graph { A --\u00a0B }":                 "f:1: bad DOT: Graphviz takes the no-break space",
		"graph LR\nA --- B C":                   "f:2: bad Mermaid",
		"graph LR\nA --- g\nsubgraph g\nB\nend": `f:2: an edge ends at the group "g"`,
	})
}
