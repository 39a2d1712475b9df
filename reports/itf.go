package reports

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

const itfTreeType = "{ root: Str, cost: Int, ports: Int -> { role: Str, state: Str } }"

// itfTypes gives each variable's type in Apalache's notation. It reads no trace without them.
var itfTypes = map[string]string{
	"action": "{ kind: Str, link: Str, bridge: Str, port: Int, peer: Str, event: Str, message: Str, " +
		"name: Str, waited: Str, chose: Seq({ name: Str, option: Str }) }",
	"bridges": "Str -> { up: Bool, address: Str, tree: " + itfTreeType + ", instances: Set(" + itfTreeType + "), " +
		"routes: Set({ kind: Str, to: Str, port: Int, hops: Int }) }",
	"failed_links": "Set(Str)",
	"queues":       "<<Str, Int>> -> Seq(Str)",
	"unnoticed":    "Set(<<Str, Int>>)",
}

// itfRecord is a record of the Informal Trace Format. The functions below make its other values.
type itfRecord = map[string]any

func itfInt[N ~int | ~uint16 | ~uint32](n N) any { return itfRecord{"#bigint": fmt.Sprint(n)} }

// uninterpreted matches what Apalache refuses as a string, such as TOP_OF_RACK, and the same with spaces after it.
var uninterpreted = regexp.MustCompile(`^\w+_OF_[A-Z_][A-Z0-9_]* *$`)

// itfStr adds a space to text that would be refused. Different texts stay different.
func itfStr(text string) any {
	if uninterpreted.MatchString(text) {
		return text + " "
	}
	return text
}

func itfSet(items []any) any { return itfRecord{"#set": append([]any{}, items...)} }

func itfMap(pairs [][2]any) any { return itfRecord{"#map": append([][2]any{}, pairs...)} }

// ITF writes a counterexample in Apalache's Informal Trace Format, one state to a line.
func ITF(w io.Writer, c *checker.Counterexample) error {
	out, n := bufio.NewWriter(w), narrate(c)
	var err error
	write := func(before string, value any) {
		data, invalid := json.Marshal(value)
		fmt.Fprintf(out, "%s%s", before, data)
		err = errors.Join(err, invalid)
	}
	write(`{"#meta":`, itfRecord{
		"format": "ITF", "schema": fmt.Sprint(schema), "source": n.Subheading, "description": n.Heading + ". " + n.Outcome, "varTypes": itfTypes,
	})
	write(",\n\"vars\":", slices.Sorted(maps.Keys(itfTypes)))
	if c.Trace.RepeatFrom > 0 {
		write(",\n\"loop\":", c.Trace.RepeatFrom-1)
	}
	write(",\n\"states\":[\n", itfState(c.Run, 0))
	for i := range c.Actions {
		write(",\n", itfState(c.Run, i+1))
	}
	fmt.Fprintln(out, "\n]}")
	return errors.Join(err, out.Flush())
}

func itfState(run *network.Run, index int) itfRecord {
	m, step := run.Moments[index], network.Step{Action: "start"}
	if index > 0 {
		step = run.Trace.Steps[index-1]
	}
	var bridges, queues [][2]any
	var failed, unnoticed []any
	chose := []any{}
	for _, choice := range step.Chose {
		chose = append(chose, itfRecord{"name": itfStr(choice.What), "option": itfStr(choice.To)})
	}
	for bridge, view := range m.Views {
		bridges = append(bridges, [2]any{itfStr(m.Name(bridge)), itfBridge(m.Wiring, view)})
	}
	for link, working := range m.Working {
		if !working {
			failed = append(failed, itfStr(run.System.Topology.LinkName(link)))
		}
	}
	for i, end := range m.Ends {
		port := itfRecord{"#tup": []any{itfStr(m.Name(end.Bridge)), itfInt(end.Port)}}
		var messages []any
		for _, message := range m.InFlight[i] {
			messages = append(messages, itfStr(message))
		}
		if len(messages) > 0 {
			queues = append(queues, [2]any{port, messages})
		}
		if m.Unnoticed[i] {
			unnoticed = append(unnoticed, port)
		}
	}
	return itfRecord{
		"#meta": itfRecord{"index": index},
		"action": itfRecord{
			"kind": step.Action, "link": itfStr(step.Link), "bridge": itfStr(step.Bridge), "port": itfInt(step.Port),
			"peer": itfStr(step.Peer), "event": step.Event, "message": itfStr(step.Message),
			"name": itfStr(step.Name), "waited": step.Waited, "chose": chose,
		},
		"bridges": itfMap(bridges), "failed_links": itfSet(failed), "queues": itfMap(queues), "unnoticed": itfSet(unnoticed),
	}
}

// itfBridge gives every bridge the same fields, as a typed reader needs.
func itfBridge(w *network.Wiring, view *model.View) itfRecord {
	up := view != nil
	if !up {
		view = new(model.View)
	}
	var instances, routes []any
	for _, tree := range view.Instances {
		instances = append(instances, itfTree(w, tree))
	}
	for _, route := range view.Routes {
		routes = append(routes, itfRecord{
			"kind": route.Kind.String(), "to": itfStr(routeTarget(w, route)), "port": itfInt(route.Port), "hops": itfInt(route.Hops),
		})
	}
	return itfRecord{
		"up": up, "address": view.Address.String(), "tree": itfTree(w, view.Tree), "instances": itfSet(instances), "routes": itfSet(routes),
	}
}

func itfTree(w *network.Wiring, tree model.Tree) itfRecord {
	root := ""
	if tree.Ports != nil {
		root = w.NameOf(tree.Root)
	}
	var ports [][2]any
	for _, p := range tree.Ports {
		ports = append(ports, [2]any{itfInt(p.Port), itfRecord{"role": p.Role.String(), "state": p.State.String()}})
	}
	return itfRecord{"root": itfStr(root), "cost": itfInt(tree.Cost), "ports": itfMap(ports)}
}
