package system

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// Difference is one thing that a step changed in a bridge's view or state. From or To is empty if the
// thing came or went.
type Difference struct {
	What string `json:"what"`
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
}

func (d Difference) String() string {
	switch {
	case d.From == "":
		return d.What + ": " + d.To
	case d.To == "":
		return d.What + " is gone"
	}
	return d.What + ": " + d.From + " → " + d.To
}

// facts spells out a view, as its differences from none. Replay compares these words with a saved
// trace's, so they are part of the trace format.
func (w *Wiring) facts(view *model.View) []Difference {
	if view == nil {
		return nil
	}
	var facts []Difference
	add := func(what, format string, args ...any) {
		facts = append(facts, Difference{What: what, To: fmt.Sprintf(format, args...)})
	}
	addPorts := func(prefix string, tree model.Tree) {
		for _, p := range tree.Ports {
			add(fmt.Sprintf("%sport %d", prefix, p.Port), "%s%s",
				pick(p.Role == model.Disabled, "disabled", p.Role.String()+" "+p.State.String()), pick(p.Acting == 0, "", " ("+p.Acting.String()+")"))
		}
	}
	if view.Tree.Ports != nil {
		add("root", "%s at cost %d", w.NameOf(view.Tree.Root), view.Tree.Cost)
		addPorts("", view.Tree)
	}
	for _, tree := range view.Instances {
		prefix := "tree of " + w.NameOf(tree.Root) + ", "
		add(prefix+"cost", "%d", tree.Cost)
		addPorts(prefix, tree)
	}
	if view.Address.Valid() {
		add("address", "%s", view.Address)
	}
	if view.Gateway.Valid() {
		add("gateway", "%s", view.Gateway)
	}
	for _, neighbour := range view.Neighbours {
		add(fmt.Sprintf("neighbour on port %d", neighbour.Port), "address %s", neighbour.Address)
	}
	for _, route := range view.Routes {
		// A tree's route repeats its root port, and its cost too if all links cost 1.
		if route.Kind == model.TableRoute {
			to := pick(route.Address.Valid(), "address "+route.Address.String(), w.NameOf(route.To))
			add("route to "+to, "port %d, %d %s", route.Port, route.Hops, pick(route.Hops == 1, "hop", "hops"))
		}
	}
	return mergeFacts(append(facts, w.directoryFacts(view)...))
}

// mergeFacts joins the values of facts about the same thing.
func mergeFacts(facts []Difference) []Difference {
	index := map[string]int{}
	var merged []Difference
	for _, f := range facts {
		if i, ok := index[f.What]; ok {
			merged[i].To += " or " + f.To
			continue
		}
		index[f.What], merged = len(merged), append(merged, f)
	}
	return merged
}

func (w *Wiring) differences(before, after *model.View) []Difference {
	if before == after {
		return nil
	}
	if before != nil && after != nil {
		before, after = withoutSameTrees(before, after), withoutSameTrees(after, before)
	}
	old := w.facts(before)
	var differences []Difference
	for _, d := range w.facts(after) {
		if i := slices.IndexFunc(old, func(o Difference) bool { return o.What == d.What }); i >= 0 {
			d.From = old[i].To
			old = slices.Delete(old, i, i+1)
		}
		if d.From != d.To {
			differences = append(differences, d)
		}
	}
	for _, f := range old {
		differences = append(differences, Difference{What: f.What, From: f.To})
	}
	return differences
}

// withoutSameTrees leaves out the instances that another view has too. A step changes few of them,
// and spelling out the rest would be most of the cost of a trace.
func withoutSameTrees(view, other *model.View) *model.View {
	rest := *view
	rest.Instances = slices.DeleteFunc(slices.Clone(view.Instances), func(tree model.Tree) bool {
		return slices.ContainsFunc(other.Instances, func(t model.Tree) bool {
			return t.Root == tree.Root && t.Cost == tree.Cost && slices.Equal(t.Ports, tree.Ports)
		})
	})
	return &rest
}

// describe puts a message into words. A broken Describe method must not cost the user a trace.
func (w *Wiring) describe(body any) (text string) {
	defer func() {
		if recover() != nil {
			text = w.Spell(body)
		}
	}()
	message, labels, ok := plain.MessageAs[model.Describer](body)
	switch {
	case !ok:
		return w.Spell(body)
	case len(labels) > 0:
		return message.Describe(w.NameOf) + " " + w.Spell(labels)
	}
	return message.Describe(w.NameOf)
}
