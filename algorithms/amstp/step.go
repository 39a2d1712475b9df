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
	// sent holds what the tree in hand sends, and news what all those before it did. A BPDU with all
	// the records needs only to know which ports have news.
	sent model.Outbox[rstp.BPDU]
	news model.Outbox[bpdu]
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
	trees, records := st.join(s.trees, e.Message.records), e.Message.records
	st.next.trees = make([]tree, 0, len(trees))
	for i := range trees {
		t := &trees[i]
		event := model.Event[rstp.BPDU]{Kind: e.Kind, Port: e.Port} // A missing record reads as the zero BPDU, which is a withdrawal.
		if len(records) > 0 && records[0].tree() == t.id {
			event.Message, records = e.Message.says(&records[0]), records[1:]
		} else if e.Kind == model.Receive && !p.withdrawsTheRest(e.Message) {
			st.next.trees = append(st.next.trees, *t)
			continue
		}
		st.keep(t.id, p.of(t.id).Step(b, t.state, event, &st.sent))
	}
	if len(st.next.trees) == 0 {
		st.next.trees = nil
	}
	st.transmit(e.Kind == model.Hello, out)
	return st.next
}

// join returns the trees with a blank one added for each record that names an unknown instance.
func (st *step) join(trees []tree, records []record) []tree {
	var joined []tree
	copied, at := 0, 0
	for i := range records {
		id := records[i].tree()
		for at < len(trees) && trees[at].id.compare(id) < 0 {
			at++
		}
		if at == len(trees) || trees[at].id != id {
			if joined == nil {
				joined = make([]tree, 0, len(trees)+len(records)-i)
			}
			joined, copied = append(append(joined, trees[copied:at]...), st.blank(id)), at
		}
	}
	if joined == nil {
		return trees
	}
	return append(joined, trees[copied:]...)
}

// blank returns the bridge's part in a tree of which it has yet to hear.
func (st *step) blank(id treeID) tree {
	var unsent model.Outbox[rstp.BPDU]
	state := st.of(id).Start(st.bridge, &unsent)
	for i, port := range st.bridge.Ports {
		if st.next.down[i] {
			state = st.of(id).Step(st.bridge, state, model.Event[rstp.BPDU]{Kind: model.LinkDown, Port: port.Port}, &unsent)
		}
	}
	return tree{id, state}
}

// keep notes a tree's next state and what it has to say.
func (st *step) keep(id treeID, next rstp.State) {
	if !next.Blank() {
		st.next.trees = append(st.next.trees, tree{id, next})
	}
	for _, e := range st.sent.Sent {
		switch {
		case !st.isNews(e.Message):
		case !st.bundled:
			var message bpdu
			message.add(id, e.Message, st.maxHops)
			st.news.Send(e.Port, message)
		case !st.hasNews(e.Port):
			st.news.Send(e.Port, bpdu{})
		}
	}
	st.sent.Sent = st.sent.Sent[:0]
}

func (st *step) hasNews(port model.Port) bool {
	for i := range st.news.Sent {
		if st.news.Sent[i].Port == port {
			return true
		}
	}
	return false
}

// transmit sends the news. In AMSTP all the records go along, and a hello goes out on every port.
func (st *step) transmit(hello bool, out *model.Outbox[bpdu]) {
	if !st.bundled {
		out.Sent = append(out.Sent, st.news.Sent...)
		return
	}
	first := len(out.Sent)
	for i, port := range st.bridge.Ports {
		if !st.next.down[i] && (hello || st.hasNews(port.Port)) {
			out.Send(port.Port, bpdu{complete: true})
		}
	}
	// The trees are the outer loop, since a large network's do not fit the processor's cache.
	for n := range st.next.trees {
		t := &st.next.trees[n]
		for i := first; i < len(out.Sent); i++ {
			e := &out.Sent[i]
			if says := t.state.BPDU(st.bridge, st.bridge.Index(e.Port)); !bareWithdrawal(says) {
				e.Message.records = slices.Grow(e.Message.records, len(st.next.trees)-n)
				e.Message.add(t.id, says, st.maxHops)
			}
		}
	}
}
