package certificate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// stage is the sets for one phase under one script. A bridge takes its notices, failures, repairs and
// timers at any moment, which includes every order that the network allows.
type stage struct {
	*linkProof
	*storedStage
	runContext
	*script

	vertices [][]system.Vertex         // by bridge
	indices  []map[system.Vertex]int32 // by bridge
	tuples   []tupleSet                // by link
	moves    [][][]move                // by bridge and vertex
	// next and finished are the group that follows and the states that it begins in, if there are any.
	next     *stageGroup
	finished *combinations
}

// tuple is, for each end of a link, a vertex of the bridge there and the queue that arrives there.
type tuple struct {
	at     [2]int32
	queues [2]uint32
	// toggles counts the link's so far.
	toggles int32
}

// tupleSet holds, for tuples without their queues, the sorted queues that go with them.
type tupleSet map[tuple][][2]uint32

func compareQueues(a, b [2]uint32) int {
	return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1]))
}

type move struct {
	system.Input
	to   int32
	sent []system.Input
}

func (st *stage) index(bridge int, v system.Vertex) int32 {
	i, present := st.indices[bridge][v]
	if !present {
		st.reject("%s can reach a state that is not in its set", st.sys.Name(bridge))
	}
	return i
}

func (st *stage) require(link int, t tuple) {
	if _, present := slices.BinarySearchFunc(st.tuples[link][tuple{at: t.at, toggles: t.toggles}], t.queues, compareQueues); !present {
		st.reject("a step leaves the set of the link %s", st.sys.Topology.LinkName(link))
	}
}

func (p *linkProof) works(s system.State, link int) bool {
	return p.runner.Working(s[p.sys.QueueSlot(p.sys.LinkEnds(link)[0])])
}

func (st *stage) worksAfter(toggles, link int) bool {
	return st.works(st.base, link) == (toggles%2 == 0)
}

// bridgesOf returns the bridges at a link's two ends.
func (p *linkProof) bridgesOf(link int) [2]int {
	ends := p.sys.LinkEnds(link)
	return [2]int{p.sys.Ends[ends[0]].Bridge, p.sys.Ends[ends[1]].Bridge}
}

func (st *stage) checkBeginning(from *combinations, queues system.State) {
	first := func(bridge, position int) int32 {
		return st.index(bridge, system.Vertex{Value: from.values[bridge][position], Notices: string(st.incarnations[bridge][0].notices)})
	}
	for bridge, positions := range from.allowed {
		for _, position := range positions {
			first(bridge, position)
		}
	}
	for link, pairs := range from.pairs {
		ends, bridges := st.sys.LinkEnds(link), st.bridgesOf(link)
		require := func(a, b int) {
			st.require(link, tuple{
				at:     [2]int32{first(bridges[0], a), first(bridges[1], b)},
				queues: [2]uint32{queues[st.sys.QueueSlot(ends[0])], queues[st.sys.QueueSlot(ends[1])]},
			})
		}
		for _, pair := range pairs {
			require(pair[0], pair[1])
		}
		if st.works(st.base, link) || st.toggles[link] == 0 {
			continue
		}
		for _, a := range from.allowed[bridges[0]] { // A link that was down has tied nothing.
			for _, b := range from.allowed[bridges[1]] {
				require(a, b)
			}
		}
	}
}

func (st *stage) inLastIncarnation(bridge int, v system.Vertex) bool {
	return int(v.Life) == len(st.incarnations[bridge])-1
}

// noticed returns how many toggles of the link at an end a vertex has taken in.
func (st *stage) noticed(v system.Vertex, end int) int {
	bridge := st.sys.Ends[end].Bridge
	first, _ := st.sys.EndsOf(bridge)
	return st.incarnations[bridge][v.Life].toggles[end-first] - int(v.Notices[end-first])
}

func (st *stage) believesUp(v system.Vertex, end int) bool {
	at := st.sys.Ends[end]
	return st.incarnations[at.Bridge][v.Life].alive && st.worksAfter(st.noticed(v, end), at.Link)
}

// react records a vertex's move on an input. Next has the marks that the bridge is left with.
func (st *stage) react(from int, in system.Input, next system.Vertex) move {
	m := move{Input: in}
	var err error
	next.Value, m.sent, err = st.pieces.React(next.Value, in)
	st.must(err)
	m.to = st.index(in.Bridge, next)
	st.moves[in.Bridge][from] = append(st.moves[in.Bridge][from], m)
	return m
}

// addOwnMoves records a vertex's moves that take no message.
func (st *stage) addOwnMoves(bridge, from int) {
	v, timer := st.vertices[bridge][from], system.Input{Bridge: bridge, End: -1}
	if !st.inLastIncarnation(bridge, v) {
		l := st.incarnations[bridge][v.Life+1]
		restarted := system.Vertex{Value: l.initial, Life: v.Life + 1, Fired: v.Fired, Notices: string(l.notices)}
		st.moves[bridge][from] = []move{{system.Input{Bridge: bridge, End: -1, Event: model.LinkUp}, st.index(bridge, restarted), l.startMessages}}
	}
	if !st.incarnations[bridge][v.Life].alive {
		return
	}
	first, _ := st.sys.EndsOf(bridge)
	for port, left := range []byte(v.Notices) {
		if left == 0 {
			continue
		}
		in, next := system.Input{Bridge: bridge, End: first + port, Event: model.LinkUp}, v
		if mishap := port - len(st.sys.Bridges[bridge].Ports); mishap >= 0 {
			in = system.MishapsAt(st.sys, bridge)[mishap]
		} else if st.believesUp(v, in.End) {
			in.Event = model.LinkDown
		}
		next.Notices = v.Notices[:port] + string([]byte{left - 1}) + v.Notices[port+1:]
		st.react(from, in, next)
	}
	if st.FreeTimers {
		for _, timer.Event = range st.freeTimers() {
			st.react(from, timer, v)
		}
	}
	if st.phase != pause && !v.Fired {
		timer.Event, v.Fired = timerOf[st.phase], true
		st.react(from, timer, v)
	}
}

// checkClosure rejects the stage if a step leaves one of its sets.
func (st *stage) checkClosure() {
	if st.Noisy && st.sys.Scenario.Duplicates > 0 {
		st.reject("the sets of links cannot cover doubled messages")
	}
	for bridge, vertices := range st.vertices {
		st.moves = append(st.moves, make([][]move, len(vertices)))
		for from := range vertices {
			st.addOwnMoves(bridge, from)
		}
	}
	st.eachTuple(func(link int, t tuple) {
		if int(t.toggles) < st.toggles[link] {
			st.require(link, tuple{at: t.at, toggles: t.toggles + 1}) // That empties both queues.
		}
		st.checkDeliveries(link, 0, t)
		st.checkDeliveries(link, 1, t)
	})
	// Only now are all moves known. One that takes no message from a link can happen in any of its tuples.
	elsewhere := make([][][]move, len(st.sys.Ends))
	for end, at := range st.sys.Ends {
		for _, moves := range st.moves[at.Bridge] {
			elsewhere[end] = append(elsewhere[end], st.seenFrom(end, moves))
		}
	}
	st.eachTuple(func(link int, t tuple) {
		for side, end := range st.sys.LinkEnds(link) {
			for _, m := range elsewhere[end][t.at[side]] {
				st.checkMove(link, side, t, m)
			}
		}
	})
}

// seenFrom returns the moves that take no message at an end, and of those that look alike from there only one.
func (st *stage) seenFrom(end int, moves []move) (distinct []move) {
	for _, m := range moves {
		m.sent = slices.DeleteFunc(slices.Clone(m.sent), func(in system.Input) bool { return in.End != st.sys.Ends[end].Peer })
		alike := func(other move) bool { return other.to == m.to && slices.Equal(other.sent, m.sent) }
		if (m.Event != model.Receive || m.End != end) && !slices.ContainsFunc(distinct, alike) {
			distinct = append(distinct, m)
		}
	}
	return distinct
}

func (st *stage) eachTuple(visit func(link int, t tuple)) {
	for link, tuples := range st.tuples {
		for t, queues := range tuples {
			for _, t.queues = range queues {
				stopOn(st.ctx.Err())
				visit(link, t)
			}
		}
	}
}

func (st *stage) checkDeliveries(link, side int, t tuple) {
	end, scenario := st.sys.LinkEnds(link)[side], &st.sys.Scenario
	bridge, from := st.sys.Ends[end].Bridge, int(t.at[side])
	for position := range st.pieces.Length(t.queues[side]) {
		var in system.Input
		rest := t
		in, rest.queues[side] = st.pieces.Take(t.queues[side], system.Action{Kind: system.Deliver, At: int32(end), Position: uint16(position)})
		if st.Noisy && scenario.Losses > 0 {
			st.require(link, rest)
		}
		if position > 0 && !scenario.Unordered && (!st.Noisy || scenario.Reorders == 0) || !st.believesUp(st.vertices[bridge][from], end) {
			continue
		}
		moves := st.moves[bridge][from]
		if i := slices.IndexFunc(moves, func(m move) bool { return m.Input == in }); i >= 0 {
			st.checkMove(link, side, rest, moves[i])
		} else {
			st.checkMove(link, side, rest, st.react(from, in, st.vertices[bridge][from]))
		}
	}
}

func (st *stage) checkMove(link, side int, t tuple, m move) {
	ends := st.sys.LinkEnds(link)
	if st.noticed(st.vertices[m.Bridge][m.to], ends[side]) > int(t.toggles) {
		return // It would notice what has yet to happen.
	}
	for _, in := range m.sent {
		if in.End != ends[1-side] || !st.worksAfter(int(t.toggles), link) {
			continue
		}
		var fits bool
		t.queues[1-side], fits = st.pieces.Push(t.queues[1-side], in.Message)
		if !fits {
			st.must(system.ErrQueueCap)
		}
	}
	t.at[side] = m.to
	st.require(link, t)
}

// eachMove visits the moves with the values that they lead from and to.
func (st *stage) eachMove(visit func(in system.Input, from, to uint32, sent []system.Input)) {
	for bridge, vertices := range st.vertices {
		for from, moves := range st.moves[bridge] {
			for _, m := range moves {
				visit(m.Input, vertices[from].Value, vertices[m.to].Value, m.sent)
			}
		}
	}
}

// idle reports whether the network takes this undisturbed stage's timers all in one step, so that
// no disturbance can come between them.
func (st *stage) idle() bool {
	idle, stepwise := st.phase != pause, st.sys.Scenario.FullRounds || st.messageBudget > 0
	st.eachMove(func(in system.Input, from, to uint32, sent []system.Input) {
		idle = idle && st.runner.View(from) == st.runner.View(to) && (len(sent) == 0 || !stepwise && in.Event != model.Receive)
		idle = idle && (!st.sys.Scenario.EachTurn || from == to && len(sent) == 0)
	})
	return idle
}

// combinations returns the states that come after the script's last step, or only the quiet ones.
// The earlier states belong to a shorter script.
func (st *stage) combinations(quiet bool) *combinations {
	c := &combinations{linkProof: st.linkProof, base: st.after, pairs: make([][][2]int, len(st.tuples))}
	for bridge, vertices := range st.vertices {
		var values []uint32
		var allowed []int
		for i, v := range vertices {
			values = append(values, v.Value)
			if st.inLastIncarnation(bridge, v) && (!quiet || strings.Trim(v.Notices, "\x00") == "") {
				allowed = append(allowed, i)
			}
		}
		c.values, c.allowed = append(c.values, values), append(c.allowed, allowed)
	}
	for link, tuples := range st.tuples {
		for t, queues := range tuples {
			if st.works(st.after, link) && int(t.toggles) == st.toggles[link] && (!quiet || queues[0] == [2]uint32{}) {
				c.pairs[link] = append(c.pairs[link], [2]int{int(t.at[0]), int(t.at[1])})
			}
		}
		slices.SortFunc(c.pairs[link], func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	}
	return c
}
