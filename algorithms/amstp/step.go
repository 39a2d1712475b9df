package amstp

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// State is a bridge's part in each tree that it knows of. The bridge's [model.View] lists the trees.
type State struct {
	// trees is sorted. A bridge learns of an instance from a record, and forgets it with its path.
	trees []tree
	down  []bool // as in model.Bridge.Ports
}

// Instance returns the bridge's part in the tree that a bridge roots, if it knows of that tree.
func (s State) Instance(root model.BridgeID) (rstp.State, bool) {
	i, known := findTree(s.trees, treeID{selfRooted: true, root: root})
	if !known {
		return rstp.State{}, false
	}
	return s.trees[i].state, true
}

func findTree(trees []tree, id treeID) (int, bool) {
	return slices.BinarySearchFunc(trees, id, func(t tree, id treeID) int { return t.id.compare(id) })
}

type tree struct {
	id    treeID
	state rstp.State
}

// step collects the outcome of one event, tree by tree.
type step struct {
	protocol
	bridge model.Bridge
	next   State
	// sent holds what the tree in hand sends, and news what all those before it did.
	sent model.Outbox[rstp.BPDU]
	news model.Outbox[record]
}

func (p protocol) Start(b model.Bridge, out *model.Outbox[bpdu]) State {
	st := step{protocol: p, bridge: b, next: State{down: make([]bool, len(b.Ports))}}
	for _, id := range []treeID{{}, {selfRooted: true, root: b.ID}} {
		if b.Tracks(id.slice()) && (!id.selfRooted || !b.Transit) {
			st.keep(id, p.of(id).Start(b, &st.sent))
		}
	}
	st.transmit(false, out)
	return st.next
}

func (p protocol) Step(b model.Bridge, s State, e model.Event[bpdu], out *model.Outbox[bpdu]) State {
	st := step{protocol: p, bridge: b, next: State{down: s.down}}
	if e.Kind == model.LinkDown || e.Kind == model.LinkUp {
		st.next.down = slices.Clone(s.down)
		st.next.down[b.Index(e.Port)] = e.Kind == model.LinkDown
	}
	for _, t := range st.join(s.trees, e.Message.records) {
		// A missing record reads as the zero BPDU, which is a withdrawal.
		says, mentioned := e.Message.find(t.id)
		if e.Kind == model.Receive && !mentioned && !p.withdrawsTheRest(e.Message) {
			st.next.trees = append(st.next.trees, t)
			continue
		}
		st.keep(t.id, p.of(t.id).Step(b, t.state, model.Event[rstp.BPDU]{Kind: e.Kind, Port: e.Port, Message: says}, &st.sent))
	}
	st.transmit(e.Kind == model.Hello, out)
	return st.next
}

// join returns the trees with a blank one added for each record that names an unknown instance.
func (st *step) join(trees []tree, records []record) []tree {
	for _, r := range records {
		at, known := findTree(trees, r.tree)
		if known {
			continue
		}
		var unsent model.Outbox[rstp.BPDU]
		blank := st.of(r.tree).Start(st.bridge, &unsent)
		for i, port := range st.bridge.Ports {
			if st.next.down[i] {
				blank = st.of(r.tree).Step(st.bridge, blank, model.Event[rstp.BPDU]{Kind: model.LinkDown, Port: port.Port}, &unsent)
			}
		}
		trees = slices.Insert(slices.Clip(trees), at, tree{r.tree, blank})
	}
	return trees
}

// keep notes a tree's next state and what it has to say.
func (st *step) keep(id treeID, next rstp.State) {
	if !next.Blank() {
		st.next.trees = append(st.next.trees, tree{id, next})
	}
	for _, e := range st.sent.Sent {
		if st.isNews(e.Message) {
			st.news.Send(e.Port, st.record(id, e.Message))
		}
	}
	st.sent.Sent = st.sent.Sent[:0]
}

func (p protocol) record(id treeID, says rstp.BPDU) record {
	r := record{tree: id, says: says}
	if id.selfRooted {
		r.hopsLeft = p.maxHops - says.Age
	}
	return r
}

// transmit sends the news. In AMSTP all the records go along, and a hello goes out on every port.
func (st *step) transmit(hello bool, out *model.Outbox[bpdu]) {
	if !st.bundled {
		for _, n := range st.news.Sent {
			out.Send(n.Port, bpdu{records: []record{n.Message}})
		}
		return
	}
	for i, port := range st.bridge.Ports {
		hasNews := slices.ContainsFunc(st.news.Sent, func(n model.Envelope[record]) bool { return n.Port == port.Port })
		if st.next.down[i] || !hello && !hasNews {
			continue
		}
		message := bpdu{complete: true}
		for _, t := range st.next.trees {
			if says := t.state.BPDU(st.bridge, i); !bareWithdrawal(says) {
				message.records = append(message.records, st.record(t.id, says))
			}
		}
		out.Send(port.Port, message)
	}
}
