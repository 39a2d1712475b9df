package symbolic

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
)

// stepper closes sets of states under some of the steps that leave the control slot alone.
//
// A step belongs to the highest level that it touches: its queue if that is above its bridge, and
// else the bridge, whose outgoing queues all lie under it. A node is closed once the nodes under
// it are and its own level's steps add nothing. Every node is closed as it is made.
//
// While the engine is paused, no further step is begun. The recursion then unwinds with a set
// that is smaller than it should be and not marked as closed, from which it can go on later.
type stepper struct {
	*engine
	// closed marks the closed nodes. Without a mark, the stepper takes only the steps it is asked for.
	closed mdd.Marks
	// timers says whether it also fires the timers that are disturbances and need no budget.
	timers bool
	// allowed, if set, says by number which moves may be taken.
	allowed []bool

	saturateMemo, receiveMemo, sendMemo *mdd.Memo
}

// The marks of the steppers.
const (
	closedUnderAll mdd.Marks = 1 << iota
	closedUnderFair
	closedUnderRecurrent
)

func (e *engine) newStepper(closed mdd.Marks) *stepper {
	return &stepper{engine: e, closed: closed, saturateMemo: e.NewMemo(), receiveMemo: e.NewMemo(), sendMemo: e.NewMemo()}
}

func (s *stepper) idle() bool { return s.paused || s.closed == 0 }

// builder is a node under construction. A level has one, as the recursion only ever goes down.
type builder struct {
	children []mdd.Node // by label
	waiting  []bool     // by label: whether its steps are yet to be taken
	labels   []uint32
	worklist []uint32
	edges    []mdd.Edge
	tagged   []taggedEdge
}

type taggedEdge struct {
	input uint32
	mdd.Edge
}

func (s *stepper) add(level int, label uint32, set mdd.Node) {
	if set == mdd.Empty {
		return
	}
	b := &s.builders[level]
	memory.Pad(&b.children, int(label)+1)
	memory.Pad(&b.waiting, int(label)+1)
	old := b.children[label]
	if old == mdd.Empty {
		b.labels = append(b.labels, label)
	} else {
		set = s.Union(old, set)
	}
	if set == old {
		return
	}
	b.children[label] = set
	if !b.waiting[label] {
		b.waiting[label], b.worklist = true, append(b.worklist, label)
	}
}

// finish closes the node in a level's builder, and returns it.
func (s *stepper) finish(level int) mdd.Node {
	b := &s.builders[level]
	for i := 0; i < len(b.worklist); i++ {
		label := b.worklist[i]
		b.waiting[label] = false
		if !s.idle() {
			s.fire(level, label, b.children[label])
		}
	}
	slices.Sort(b.labels)
	b.edges = b.edges[:0]
	for _, label := range b.labels {
		b.edges = append(b.edges, mdd.Edge{Label: label, To: b.children[label]})
		b.children[label] = mdd.Empty
	}
	b.labels, b.worklist = b.labels[:0], b.worklist[:0]
	n := s.Make(b.edges)
	if !s.paused {
		s.Mark(n, s.closed)
	}
	return n
}

// fire takes a level's own steps from one edge.
func (s *stepper) fire(level int, label uint32, below mdd.Node) {
	l := &s.levels[level]
	s.Spend(2)
	if !l.isBridge {
		for _, o := range s.pops(level, label) {
			if s.inputs.Values[o.input].bridge > level {
				s.add(level, o.rest, s.receive(level+1, below, o.input))
			}
		}
		return
	}
	for _, queue := range l.incoming {
		if queue < level {
			continue
		}
		for _, taken := range s.Edges(s.split(level+1, below, queue)) {
			s.react(level, label, taken.Label, taken.To)
		}
	}
	for _, timer := range s.pops(level, label) {
		if s.timers || timer.isFair() {
			s.react(level, label, timer.input, below)
		}
	}
}

// react adds to a bridge's builder what follows from one of its values getting an input.
func (s *stepper) react(level int, label, in uint32, below mdd.Node) {
	s.Spend(2)
	id := s.move(label, in)
	s.paused = s.paused || id == noMove
	for more := id != noMove && id != allCut; more; id++ {
		m := s.moves[id]
		if s.allowed == nil || s.allowed[id] {
			s.add(level, m.next, s.send(level+1, below, m.sends))
		}
		more = m.more
	}
}

// saturate closes a set.
func (s *stepper) saturate(level int, set mdd.Node) mdd.Node {
	if s.idle() || s.Marked(set, s.closed) {
		return set
	}
	if known, ok := s.saturateMemo.Get(set, 0); ok {
		return known
	}
	for _, e := range s.Edges(set) {
		s.add(level, e.Label, s.saturate(level+1, e.To))
	}
	closed := s.finish(level)
	if !s.paused {
		s.saturateMemo.Put(set, 0, closed)
	}
	return closed
}

// receive hands an input to its bridge, which is at this level or under it, and closes the result.
func (s *stepper) receive(level int, set mdd.Node, in uint32) mdd.Node {
	if known, ok := s.receiveMemo.Get(set, in); ok {
		return s.saturate(level, known) // A pause may have left it open.
	}
	for _, e := range s.Edges(set) {
		if level == s.inputs.Values[in].bridge {
			s.react(level, e.Label, in, e.To)
		} else {
			s.add(level, e.Label, s.receive(level+1, e.To, in))
		}
	}
	return s.receiveMemo.Put(set, in, s.finish(level))
}

// send appends what a bridge sent to its queues, and closes the result. Nothing is closed before
// all appends are known to fit, so no step is ever taken from a state that cannot be reached.
func (s *stepper) send(level int, set mdd.Node, list uint32) mdd.Node {
	if list == 0 {
		return s.saturate(level, set)
	}
	if known, ok := s.sendMemo.Get(set, list); ok {
		return s.saturate(level, known)
	}
	rest := s.below(level, list)
	for _, e := range s.Edges(set) {
		if label := s.pushAll(level, e.Label, list); label == overflow {
			s.Answer.Overflowed = true
		} else {
			s.add(level, label, s.send(level+1, e.To, rest))
		}
	}
	return s.sendMemo.Put(set, list, s.finish(level))
}

// split sorts a set by what a queue further down offers. The result has an edge for each input,
// to the states that are left once that input has been taken from the queue.
func (e *engine) split(level int, set mdd.Node, queue int) mdd.Node {
	if known, ok := e.splits.Get(set, uint32(queue)); ok {
		return known
	}
	b := &e.builders[level]
	tagged := b.tagged[:0]
	for _, edge := range e.Edges(set) {
		if level == queue {
			for _, o := range e.pops(level, edge.Label) {
				tagged = append(tagged, taggedEdge{o.input, mdd.Edge{Label: o.rest, To: edge.To}})
			}
			continue
		}
		for _, taken := range e.Edges(e.split(level+1, edge.To, queue)) {
			tagged = append(tagged, taggedEdge{taken.Label, mdd.Edge{Label: edge.Label, To: taken.To}})
		}
	}
	slices.SortFunc(tagged, func(a, b taggedEdge) int {
		return cmp.Compare(uint64(a.input)<<32|uint64(a.Label), uint64(b.input)<<32|uint64(b.Label))
	})
	// The edges of the result pile up at the front, and those of each part follow them for a moment.
	b.tagged, b.edges = tagged, b.edges[:0]
	for parts := 0; len(tagged) > 0; parts++ {
		in := tagged[0].input
		for ; len(tagged) > 0 && tagged[0].input == in; tagged = tagged[1:] {
			b.edges = append(b.edges, tagged[0].Edge)
		}
		b.edges = append(b.edges[:parts], mdd.Edge{Label: in, To: e.Gather(b.edges[parts:])})
	}
	return e.splits.Put(set, uint32(queue), e.Make(b.edges))
}

// closure saturates a set to the end. It may collect garbage, and keeps the nodes that are held.
func (s *stepper) closure(set mdd.Node) mdd.Node {
	defer s.hold(&set)()
	for {
		s.resume()
		set = s.saturate(0, set)
		if !s.paused {
			return set
		}
	}
}

// deliver returns the states that follow from one delivery that passes a test, out of one queue.
func (s *stepper) deliver(set mdd.Node, queue int, wanted func(in uint32) bool) mdd.Node {
	result := mdd.Empty
	for _, taken := range s.Edges(s.split(0, set, queue)) {
		if wanted(taken.Label) {
			result = s.Union(result, s.receive(0, taken.To, taken.Label))
		}
	}
	return result
}
