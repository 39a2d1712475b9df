package symbolic

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// space is the levels of the diagrams, and all that has been learnt of the steps between their values.
//
// It numbers values and inputs afresh, in the order in which it meets them. The system's own
// numbers depend on what other engines and their workers did first, and must not shape a trace.
type space struct {
	*mdd.Forest
	sys    *system.System
	runner *system.Runner
	pieces *system.Pieces

	levels       []level
	levelOf      []int // by slot
	bridgeLevels []int

	inputs    search.Numbering[input]
	moves     []move
	moveIDs   mdd.Table // by label and input
	sendLists search.Numbering[sendList]
	pushes    mdd.Table // by label and input

	// fault is the first step that failed.
	fault *failedStep
}

// level is one slot of the state. A label is an index into Values.
type level struct {
	slot     int
	isBridge bool
	search.Numbering[uint32]
	// pops caches, by label, what a queue can hand over without a disturbance.
	pops [][]pop
	// A bridge's incoming lists the levels of its incoming queues, and timers the inputs of its
	// timers that may fire at any moment without a budget.
	incoming []int
	timers   []uint32
	// sources lists, by label, the labels that a round or a disturbance has turned into it.
	sources map[uint32][]uint32
}

// input is an event at a bridge. Queue is the level that it comes from, or noQueue.
type input struct {
	system.Input
	bridge, queue int
}

const noQueue = -1

// timerAction returns the action that gives a timer's input outside a round.
func (in input) timerAction() system.Action {
	if in.Event == model.Hello {
		return system.Action{Kind: system.ExtraHello, At: int32(in.Bridge)}
	}
	return system.Action{Kind: system.ExtraTick, At: int32(in.Bridge)}
}

// pop is an action that takes an input from a queue, and the label that the queue is left with.
type pop struct {
	action      system.Action
	input, rest uint32
}

// move is one step of one bridge.
type move struct{ from, input, next, sends uint32 }

// sendList is a list of messages sent, by level and then in the order of sending. Number 0 is the empty list.
type sendList struct {
	level       int
	input, rest uint32
}

type failedStep struct {
	err         error
	from, input uint32
}

// What learning a step adds to the forest's Work.
const moveWork, queueWork = 400, 20

func newSpace(sys *system.System, forest *mdd.Forest) *space {
	sp := &space{Forest: forest, sys: sys, runner: sys.NewRunner(), pieces: sys.NewPieces()}
	sp.sendLists.Number(sendList{level: -1})
	slots := slotOrder(sys)
	sp.levelOf = places(slots)
	for _, slot := range slots {
		l := level{slot: slot, isBridge: slot >= sys.BridgeSlot(0), sources: map[uint32][]uint32{}}
		if l.isBridge {
			bridge := slot - sys.BridgeSlot(0)
			for end, limit := sys.EndsOf(bridge); end < limit; end++ {
				l.incoming = append(l.incoming, sp.levelOf[sys.QueueSlot(end)])
			}
			if sys.Scenario.AnyHellos {
				l.timers = append(l.timers, sp.timer(bridge, model.Hello))
			}
			if sys.Scenario.EagerTimers {
				l.timers = append(l.timers, sp.timer(bridge, model.Tick))
			}
			sp.bridgeLevels = append(sp.bridgeLevels, len(sp.levels))
		}
		sp.levels = append(sp.levels, l)
	}
	return sp
}

func (l *level) label(value uint32) uint32 { return uint32(l.Number(value)) }

// noteSource records a change that is not a move, as a guide for tracing back.
func (l *level) noteSource(from, to uint32) {
	if l.isBridge && from != to && !slices.Contains(l.sources[to], from) {
		l.sources[to] = append(l.sources[to], from)
	}
}

func (sp *space) inputID(in system.Input) uint32 {
	placed := input{in, sp.levelOf[sp.sys.BridgeSlot(in.Bridge)], noQueue}
	if in.End >= 0 {
		placed.queue = sp.levelOf[sp.sys.QueueSlot(in.End)]
	}
	return uint32(sp.inputs.Number(placed))
}

func (sp *space) timer(bridge int, event model.EventKind) uint32 {
	return sp.inputID(system.Input{Bridge: bridge, End: -1, Event: event})
}

func (sp *space) alive(level int, label uint32) bool {
	return sp.runner.View(sp.levels[level].Values[label]) != nil
}

// pops returns the deliveries and notices that a queue enables.
func (sp *space) pops(level int, label uint32) []pop {
	l := &sp.levels[level]
	memory.Pad(&l.pops, int(label)+1)
	if l.pops[label] == nil {
		l.pops[label] = []pop{}
		for _, a := range sp.pieces.Offers(l.slot, l.Values[label]) {
			l.pops[label] = append(l.pops[label], sp.take(level, label, a))
		}
	}
	return l.pops[label]
}

func (sp *space) take(level int, label uint32, a system.Action) pop {
	sp.Spend(queueWork)
	l := &sp.levels[level]
	in, rest := sp.pieces.Take(l.Values[label], a)
	return pop{a, sp.inputID(in), l.label(rest)}
}

const noMove = mdd.Erase

// move returns the number of a bridge's step, or noMove if the step fails. The label and the input
// must occur together in a reachable state, since the protocol may be run on them.
func (sp *space) move(from, in uint32) uint32 {
	id, ok := sp.moveIDs.Get(from, in)
	if !ok {
		id = sp.learn(from, in)
		sp.moveIDs.Put(from, in, id)
	}
	return id
}

func (sp *space) learn(from, in uint32) uint32 {
	sp.Spend(moveWork)
	l := &sp.levels[sp.inputs.Values[in].bridge]
	next, sent, err := sp.pieces.React(l.Values[from], sp.inputs.Values[in].Input)
	if err != nil {
		if sp.fault == nil {
			sp.fault = &failedStep{err, from, in}
		}
		return noMove
	}
	slices.SortStableFunc(sent, func(a, b system.Input) int { return cmp.Compare(sp.levelOf[a.End], sp.levelOf[b.End]) })
	var list uint32
	for _, message := range slices.Backward(sent) {
		list = uint32(sp.sendLists.Number(sendList{sp.levelOf[message.End], sp.inputID(message), list}))
	}
	sp.moves = memory.Append(sp.moves, move{from, in, l.label(next), list})
	return uint32(len(sp.moves) - 1)
}

const overflow = mdd.Erase

// pushAll appends to a queue the first messages of a list, as far as they are for its level. It
// returns the new label or overflow.
func (sp *space) pushAll(level int, label, list uint32) uint32 {
	for p := sp.sendLists.Values[list]; p.level == level && label != overflow; p = sp.sendLists.Values[p.rest] {
		next, ok := sp.pushes.Get(label, p.input)
		if !ok {
			sp.Spend(queueWork)
			l := &sp.levels[level]
			next = overflow
			if value, fits := sp.pieces.Push(l.Values[label], sp.inputs.Values[p.input].Message); fits {
				next = l.label(value)
			}
			sp.pushes.Put(label, p.input, next)
		}
		label = next
	}
	return label
}

// below returns what a list holds for the levels under one.
func (sp *space) below(level int, list uint32) uint32 {
	for list != 0 && sp.sendLists.Values[list].level <= level {
		list = sp.sendLists.Values[list].rest
	}
	return list
}

// quiet returns the states of a set in which nothing is queued or unnoticed.
func (sp *space) quiet(set mdd.Node) mdd.Node {
	return sp.Rewrite(set, len(sp.levels), func(level int, label uint32) uint32 {
		return labelIf(sp.levels[level].isBridge || len(sp.pops(level, label)) == 0, label)
	})
}

// labelIf is the result of a rule that only keeps or drops.
func labelIf(keep bool, label uint32) uint32 {
	if keep {
		return label
	}
	return mdd.Drop
}
