package symbolic

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/symbolic/mdd"
	"github.com/loopfree/loopfree/internal/system"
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
	// noteCut is told of a step that leads out of a constraint.
	noteCut func(converged bool)
}

// level is one slot of the state. A label is an index into Values.
type level struct {
	slot     int
	isBridge bool
	search.Numbering[uint32]
	// pops caches, by label, what a queue can hand over without a disturbance, or the timers that can
	// fire at a bridge without a budget.
	pops [][]pop
	// A bridge's incoming lists the levels of its incoming queues.
	incoming []int
	// sources lists, by label, the labels that a round or a disturbance has turned into it.
	sources map[uint32][]uint32
}

// input is an event at a bridge. Queue is the level that it comes from, or noQueue.
type input struct {
	system.Input
	bridge, queue int
}

const noQueue = -1

// pop is an action that gives a bridge an input. If it takes that from a queue, rest is the label that it leaves.
type pop struct {
	action      system.Action
	input, rest uint32
}

func (o pop) isFair() bool { return !o.action.Kind.Disturbs() }

// move is one outcome of one step of one bridge. More says that the next move is another outcome.
type move struct {
	from, input, next, sends uint32
	choice                   uint8
	more                     bool
}

// by returns an action with the choice that makes it this move.
func (m move) by(a system.Action) system.Action {
	a.Choice = m.choice
	return a
}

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

// timer returns a timer's action, or that of one of the protocol's own events, with its input.
func (sp *space) timer(a system.Action) pop {
	in, _ := system.InputOf(a)
	return pop{action: a, input: sp.inputID(in)}
}

// pops returns the deliveries and notices that a queue enables, or a bridge's timers.
func (sp *space) pops(level int, label uint32) []pop {
	l := &sp.levels[level]
	memory.Pad(&l.pops, int(label)+1)
	switch {
	case l.pops[label] != nil:
	case l.isBridge:
		l.pops[label] = sp.timers(l.slot-sp.sys.BridgeSlot(0), l.Values[label])
	default:
		l.pops[label] = []pop{}
		for _, a := range sp.pieces.Offers(l.slot, l.Values[label]) {
			l.pops[label] = append(l.pops[label], sp.take(level, label, a))
		}
	}
	return l.pops[label]
}

func (sp *space) timers(bridge int, value uint32) []pop {
	actions, scenario := sp.pieces.Timeouts(system.Timeout, bridge, value), sp.sys.Scenario
	if scenario.AnyHellos && sp.runner.View(value) != nil {
		actions = append(actions, system.Action{Kind: system.ExtraHello, At: int32(bridge)})
	}
	if scenario.EagerTimers && sp.runner.View(value) != nil {
		actions = append(actions, system.Action{Kind: system.ExtraTick, At: int32(bridge)})
		actions = append(actions, sp.pieces.Timeouts(system.ExtraTimeout, bridge, value)...)
	}
	pops := []pop{}
	for _, a := range actions {
		pops = append(pops, sp.timer(a))
	}
	return pops
}

// timerFor returns the timer that gives a bridge an input without a budget, if one does.
func (sp *space) timerFor(label, in uint32) (_ pop, ok bool) {
	for _, o := range sp.pops(sp.inputs.Values[in].bridge, label) {
		if o.input == in {
			return o, true
		}
	}
	return pop{}, false
}

// isFair reports whether a bridge gets an input by a step that is no disturbance.
func (sp *space) isFair(label, in uint32) bool {
	timer, ok := sp.timerFor(label, in)
	return sp.inputs.Values[in].queue != noQueue || ok && timer.isFair()
}

func (sp *space) take(level int, label uint32, a system.Action) pop {
	sp.Spend(queueWork)
	l := &sp.levels[level]
	in, rest := sp.pieces.Take(l.Values[label], a)
	return pop{a, sp.inputID(in), l.label(rest)}
}

const noMove, allCut = mdd.Erase, mdd.Drop

// move returns the number of a step's first move, or noMove if the step fails, or allCut. The label and the input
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
	outcomes, err := sp.pieces.Outcomes(l.Values[from], sp.inputs.Values[in].Input)
	if err != nil {
		if sp.fault == nil {
			sp.fault = &failedStep{err, from, in}
		}
		return noMove
	}
	first := len(sp.moves)
	for choice, o := range outcomes {
		if o.Cut {
			sp.noteCut(!sp.isFair(from, in))
			continue
		}
		slices.SortStableFunc(o.Sent, func(a, b system.Input) int { return cmp.Compare(sp.levelOf[a.End], sp.levelOf[b.End]) })
		var list uint32
		for _, message := range slices.Backward(o.Sent) {
			list = uint32(sp.sendLists.Number(sendList{sp.levelOf[message.End], sp.inputID(message), list}))
		}
		sp.moves = memory.Append(sp.moves, move{from, in, l.label(o.Next), list, uint8(choice), true})
	}
	if len(sp.moves) == first {
		return allCut
	}
	sp.moves[len(sp.moves)-1].more = false
	return uint32(first)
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

// quiet returns the states of a set in which nothing is queued, unnoticed or due.
func (sp *space) quiet(set mdd.Node) mdd.Node {
	return sp.Rewrite(set, len(sp.levels), func(level int, label uint32) uint32 {
		return labelIf(!slices.ContainsFunc(sp.pops(level, label), pop.isFair), label)
	})
}

// labelIf is the result of a rule that only keeps or drops.
func labelIf(keep bool, label uint32) uint32 {
	if keep {
		return label
	}
	return mdd.Drop
}
