package certificate

import (
	"context"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// A run passes through these phases of a round in turn. Each ends when the network is quiet.
const (
	pause = iota
	hellos
	ticks
	phases
)

// linkProof is the sets of one system's links. They are in stages, each for one phase under one
// script of faults. The stages that begin in the same quiet states make an outset.
type linkProof struct {
	ctx    context.Context
	sys    *system.System
	runner *system.Runner
	pieces *system.Pieces
	stored *linkSets
	find   func(slot int, name uint32) (uint32, bool)
	// outsets is nil for one that no run has been shown to reach. Reached lists the others.
	outsets []*outset
	reached []*outset
}

type outset struct {
	setting
	stages []*stage
	// undisturbed is the stage in which nothing strikes, if there is one.
	undisturbed *stage
}

// setting is what is known of a run besides its bridges' states.
type setting struct {
	// damage has the budgets and what is broken, and empty queues.
	damage system.State
	phase  int
	// noise is at least what is left of the budgets for messages.
	noise int
}

// checkLinks rejects the sets unless they hold every reachable state of the system.
func checkLinks(ctx context.Context, sys *system.System, stored *linkSets) *linkProof {
	p := &linkProof{
		ctx: ctx, sys: sys, runner: sys.NewRunner(), pieces: sys.NewPieces(), stored: stored,
		outsets: make([]*outset, len(stored.Outsets)),
	}
	var err error
	p.find, err = sys.Lookup(ctx, &stored.Glossary)
	p.must(err)

	s, start := sys.Scenario, sys.Start()
	first := &combinations{linkProof: p, damage: slices.Clone(start)}
	for bridge := range sys.Bridges {
		first.values, first.allowed = append(first.values, []uint32{start[sys.BridgeSlot(bridge)]}), append(first.allowed, []int{0})
	}
	for end := range sys.Ends {
		p.drain(first.damage, end)
	}
	first.pairs = slices.Repeat([][][2]int{{{0, 0}}}, len(sys.Topology.Links))
	p.enter(0, setting{first.damage, pause, s.Losses + s.Duplicates + s.Reorders}, first, start)

	for i := 0; i < len(p.reached); i++ {
		o := p.reached[i]
		for _, st := range o.stages {
			st.checkClosure()
			p.leave(st)
		}
		p.checkScripts(o)
	}
	return p
}

func (p *linkProof) must(err error) {
	stopOn(p.ctx.Err())
	if err != nil {
		p.reject("%v", err)
	}
}

func (p *linkProof) reject(format string, args ...any) { rejectIn(p.sys, fmt.Sprintf(format, args...)) }

// enter checks that each stage of an outset has some quiet states, or else the first state with its queues.
func (p *linkProof) enter(index int, at setting, from *combinations, queues system.State) {
	if index < 0 || index >= len(p.outsets) {
		p.reject("a run goes on where no stage begins")
	}
	if p.outsets[index] == nil {
		o := &outset{setting: at}
		for i := range p.stored.Outsets[index] {
			st := p.loadStage(at, &p.stored.Outsets[index][i])
			if o.stages = append(o.stages, st); len(st.Faults) == 0 && !st.FreeTimers && !st.Noisy {
				o.undisturbed = st
			}
		}
		p.outsets[index], p.reached = o, append(p.reached, o)
	}
	o := p.outsets[index]
	control := p.sys.ControlSlot()
	if o.phase != at.phase || o.noise != at.noise || o.damage[control] != at.damage[control] || p.pieces.Damage(o.damage) != p.pieces.Damage(at.damage) {
		p.reject("two runs with other budgets, failures or phases share their stages")
	}
	for _, st := range o.stages {
		st.checkBeginning(from, queues)
	}
}

// leave follows a stage's quiet states in which every timer has fired.
func (p *linkProof) leave(st *stage) {
	finished := st.combinations(true)
	finished.keep(func(bridge, position int) bool {
		lives := st.lives[bridge] // A bridge that was down for a while may have missed its turn.
		return st.vertices[bridge][position].Fired || st.phase == pause || len(lives) > 1 || !lives[0].alive
	})
	if !finished.narrow() {
		return
	}
	next := setting{st.after, (st.phase + 1) % phases, st.noise}
	if st.Noisy {
		next.noise--
	}
	p.enter(st.Next, next, finished, make(system.State, len(st.after)))
	st.next, st.finished = p.outsets[st.Next], finished
}

func (p *linkProof) freeTimers() (timers []model.EventKind) {
	if p.sys.Scenario.HasExtraHellos() {
		timers = append(timers, model.Hello)
	}
	if p.sys.Scenario.EagerTimers {
		timers = append(timers, model.Tick)
	}
	return timers
}

// checkScripts requires a stage for all that can strike in an outset's phase.
func (p *linkProof) checkScripts(o *outset) {
	if o.undisturbed != nil && o.undisturbed.idle() {
		return
	}
	type variant struct {
		script string
		noisy  bool
	}
	present := map[variant]bool{}
	for _, st := range o.stages {
		if st.FreeTimers || p.freeTimers() == nil {
			present[variant{st.key(), st.Noisy}] = true
		}
	}
	scripts, seen := []*script{p.emptyScript(o.damage)}, map[string]bool{}
	for i := 0; i < len(scripts); i++ {
		s := scripts[i]
		if !present[variant{s.key(), false}] || o.noise > 0 && !present[variant{s.key(), true}] {
			p.reject("it has no stage for some of the disturbances that the bounds allow")
		}
		for _, a := range p.faults(s) {
			if longer := p.extend(s, a); !seen[longer.key()] {
				seen[longer.key()], scripts = true, append(scripts, longer)
			}
		}
	}
}

// script is a sequence of failures and repairs, as the bridges see it.
type script struct {
	after system.State
	// lives has, by bridge, an entry for the start and one more for each death and restart.
	lives [][]life
	// toggles counts, by link, how often it goes down or comes up.
	toggles []int
}

type life struct {
	alive     bool
	born      uint32
	greetings []system.Input
	// By port: how many notices the bridge is given, and the link's toggles up to the last of them.
	notices []byte
	toggles []int
}

func (s *script) key() string { return fmt.Sprint(s.after, s.lives, s.toggles) }

func (p *linkProof) newLife(s system.State, bridge int) life {
	ports := len(p.sys.Bridges[bridge].Ports)
	return life{alive: p.runner.View(s[p.sys.BridgeSlot(bridge)]) != nil, notices: make([]byte, ports), toggles: make([]int, ports)}
}

func (p *linkProof) emptyScript(damage system.State) *script {
	s := &script{after: damage, toggles: make([]int, len(p.sys.Topology.Links))}
	for bridge := range p.sys.Bridges {
		s.lives = append(s.lives, []life{p.newLife(damage, bridge)})
	}
	return s
}

func (p *linkProof) faults(s *script) []system.Action {
	return slices.DeleteFunc(p.runner.Enabled(s.after, nil), func(a system.Action) bool {
		return a.Kind < system.FailLink || a.Kind > system.RepairBridge
	})
}

// extend has the network's own rules say what one more fault does.
func (p *linkProof) extend(s *script, a system.Action) *script {
	const mostNotices = 255
	next := model.Clone(s)
	p.must(p.runner.Do(next.after, a))
	latest := func(bridge int) *life { return &next.lives[bridge][len(next.lives[bridge])-1] }
	if bridge := int(a.At); a.Kind == system.FailBridge || a.Kind == system.RepairBridge {
		next.lives[bridge] = append(next.lives[bridge], p.newLife(next.after, bridge))
		latest(bridge).born = next.after[p.sys.BridgeSlot(bridge)]
	}
	for link := range next.toggles {
		if p.works(next.after, link) != p.works(s.after, link) {
			next.toggles[link]++
		}
	}
	for end, at := range p.sys.Ends {
		notices, messages := p.drain(next.after, end)
		first, _ := p.sys.EndsOf(at.Bridge)
		l := latest(at.Bridge)
		if int(l.notices[end-first])+notices > mostNotices {
			p.reject("a link fails too often")
		}
		l.notices[end-first] += byte(notices)
		l.toggles[end-first] = next.toggles[at.Link]
		sender := latest(p.sys.Across(end))
		sender.greetings = append(sender.greetings, messages...)
	}
	return next
}

// drain empties the queue at an end, and returns what was in it.
func (p *linkProof) drain(s system.State, end int) (notices int, messages []system.Input) {
	queue := &s[p.sys.QueueSlot(end)]
	for offers := p.pieces.Offers(end, *queue); len(offers) > 0; offers = p.pieces.Offers(end, *queue) {
		var in system.Input
		in, *queue = p.pieces.Take(*queue, offers[0])
		if in.Event == model.Receive {
			messages = append(messages, in)
		} else {
			notices++
		}
	}
	return notices, messages
}
