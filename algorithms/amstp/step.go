package amstp

import (
	"slices"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

type state struct {
	// trees is sorted. A bridge learns of an instance from a record, and forgets it with its path.
	trees []tree
	down  []bool // as in model.Bridge.Ports
}

type tree struct {
	id    treeID
	state rstp.State
}

// step collects the outcome of one event, tree by tree.
type step struct {
	protocol
	bridge model.Bridge
	next   state
	news   []model.Envelope[record]
}

func (p protocol) Start(b model.Bridge, out *model.Outbox[bpdu]) state {
	st := step{protocol: p, bridge: b, next: state{down: make([]bool, len(b.Ports))}}
	for _, id := range []treeID{{}, {selfRooted: true, root: b.ID}} {
		if b.Tracks(id.slice()) && (!id.selfRooted || !b.Transit) {
			st.keep(id, p.config(id).Start(b))
		}
	}
	st.transmit(false, out)
	return st.next
}

func (p protocol) Step(b model.Bridge, s state, e model.Event[bpdu], out *model.Outbox[bpdu]) state {
	st := step{protocol: p, bridge: b, next: state{down: s.down}}
	if e.Kind == model.LinkDown || e.Kind == model.LinkUp {
		st.next.down = slices.Clone(s.down)
		st.next.down[b.Index(e.Port)] = e.Kind == model.LinkDown
	}
	for _, t := range st.join(s.trees, e.Message.records) {
		// A missing record reads as the zero BPDU, which is a withdrawal.
		says, mentioned := e.Message.find(t.id)
		if e.Kind == model.Receive && !mentioned && (!e.Message.complete || !p.withdraws) {
			st.next.trees = append(st.next.trees, t)
			continue
		}
		m := p.config(t.id).Load(b, t.state)
		m.Handle(model.Event[rstp.BPDU]{Kind: e.Kind, Port: e.Port, Message: says})
		st.keep(t.id, m)
	}
	st.transmit(e.Kind == model.Hello, out)
	return st.next
}

// join returns the trees with a blank one added for each record that names an unknown instance.
func (st *step) join(trees []tree, records []record) []tree {
	for _, r := range records {
		at, known := slices.BinarySearchFunc(trees, r.tree, func(t tree, id treeID) int { return t.id.compare(id) })
		if known {
			continue
		}
		m := st.config(r.tree).Start(st.bridge)
		for i, port := range st.bridge.Ports {
			if st.next.down[i] {
				m.Handle(model.Event[rstp.BPDU]{Kind: model.LinkDown, Port: port.Port})
			}
		}
		trees = slices.Insert(slices.Clip(trees), at, tree{r.tree, m.State})
	}
	return trees
}

// keep notes a tree's next state and what it has to say.
func (st *step) keep(id treeID, m *rstp.Machine) {
	if !m.Blank() {
		st.next.trees = append(st.next.trees, tree{id, m.State})
	}
	m.Transmit(func(port model.Port, says rstp.BPDU) {
		if st.withdraws || !bareWithdrawal(says) {
			st.news = append(st.news, model.Envelope[record]{Port: port, Message: st.record(id, says)})
		}
	})
}

// bareWithdrawal reports whether a record only says that there is no path, with no epoch to spread.
func bareWithdrawal(says rstp.BPDU) bool { return says.Role == model.Disabled && says.Epoch == 0 }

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
		for _, n := range st.news {
			out.Send(n.Port, bpdu{records: []record{n.Message}})
		}
		return
	}
	for i, port := range st.bridge.Ports {
		hasNews := slices.ContainsFunc(st.news, func(n model.Envelope[record]) bool { return n.Port == port.Port })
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
