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

var timerOf = [phases]model.EventKind{hellos: model.Hello, ticks: model.Tick}

// linkProof is the sets of one system's links. They are in stages, each for one phase under one
// script of failures and repairs. The stages that begin in the same quiet states make a group.
type linkProof struct {
	*rules
	stored *linkSets
	// groups is nil for one that no run has been shown to reach. Reached lists the others.
	groups  []*stageGroup
	reached []*stageGroup
}

type stageGroup struct {
	runContext
	stages []*stage
	// undisturbed is the stage without disturbances, if there is one.
	undisturbed *stage
}

// runContext is what is known of a run besides its bridges' states.
type runContext struct {
	// base has the budgets, the links and bridges that are down, and empty queues.
	base  system.State
	phase int
	// messageBudget is at least how many more messages may be lost, doubled or reordered.
	messageBudget int
}

// checkLinks rejects the sets unless they hold every reachable state of the system.
func checkLinks(ctx context.Context, sys *system.System, stored *linkSets) *linkProof {
	p := &linkProof{rules: newRules(ctx, sys, &stored.Glossary), stored: stored, groups: make([]*stageGroup, len(stored.Groups))}
	p.requireCovered(system.WholeViews)
	s, start := sys.Scenario, sys.Start()
	first := &combinations{linkProof: p, base: slices.Clone(start)}
	for bridge := range sys.Bridges {
		first.values, first.allowed = append(first.values, []uint32{start[sys.BridgeSlot(bridge)]}), append(first.allowed, []int{0})
	}
	for end := range sys.Ends {
		p.drain(first.base, end)
	}
	first.pairs = make([][][2]int, len(sys.Topology.Links))
	for link := range first.pairs {
		if p.works(first.base, link) {
			first.pairs[link] = [][2]int{{0, 0}}
			continue
		}
		for _, end := range sys.LinkEnds(link) { // In a tuple, the queues of a link that is down are simply empty.
			start[sys.QueueSlot(end)] = 0
		}
	}
	p.enter(0, runContext{first.base, pause, s.Losses + s.Duplicates + s.Reorders}, first, start)

	for i := 0; i < len(p.reached); i++ {
		group := p.reached[i]
		for _, st := range group.stages {
			st.checkClosure()
			p.leave(st)
		}
		p.checkScripts(group)
	}
	return p
}

func (p *linkProof) requireCovered(lens system.Lens) {
	if what := system.BeyondLinks(p.sys, lens); what != "" {
		p.reject("the sets of links do not cover %s", what)
	}
}

// enter checks that each stage of a group has some quiet states, or else the first state with its queues.
func (p *linkProof) enter(index int, at runContext, from *combinations, queues system.State) {
	if index < 0 || index >= len(p.groups) {
		p.reject("a run goes on where no stage begins")
	}
	if p.groups[index] == nil {
		group := &stageGroup{runContext: at}
		for i := range p.stored.Groups[index] {
			st := p.loadStage(at, &p.stored.Groups[index][i])
			group.stages = append(group.stages, st)
			if len(st.Failures) == 0 && !st.FreeTimers && !st.Noisy {
				group.undisturbed = st
			}
		}
		p.groups[index], p.reached = group, append(p.reached, group)
	}
	group, control := p.groups[index], p.sys.ControlSlot()
	sameBudgets := group.messageBudget == at.messageBudget && group.base[control] == at.base[control]
	if group.phase != at.phase || !sameBudgets || p.pieces.Failed(group.base) != p.pieces.Failed(at.base) {
		p.reject("two runs with other budgets, failures or phases share their stages")
	}
	for _, st := range group.stages {
		st.checkBeginning(from, queues)
	}
}

// leave follows a stage's quiet states in which every timer has fired.
func (p *linkProof) leave(st *stage) {
	finished := st.combinations(true)
	finished.keep(func(bridge, position int) bool {
		incarnations := st.incarnations[bridge] // A bridge that was down for a while may have missed its turn.
		return st.vertices[bridge][position].Fired || st.phase == pause || len(incarnations) > 1 || !incarnations[0].alive
	})
	if !finished.narrow() {
		return
	}
	next := runContext{st.after, (st.phase + 1) % phases, st.messageBudget}
	if st.Noisy {
		next.messageBudget--
	}
	p.enter(st.Next, next, finished, make(system.State, len(st.after)))
	st.next, st.finished = p.groups[st.Next], finished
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

// checkScripts requires a stage for all the disturbances that can happen in a group's phase.
func (p *linkProof) checkScripts(group *stageGroup) {
	if group.undisturbed != nil && group.undisturbed.idle() {
		return
	}
	type variant struct {
		script string
		noisy  bool
	}
	present := map[variant]bool{}
	for _, st := range group.stages {
		if st.FreeTimers || p.freeTimers() == nil {
			present[variant{st.key(), st.Noisy}] = true
		}
	}
	scripts, seen := []*script{p.emptyScript(group.base)}, map[string]bool{}
	for i := 0; i < len(scripts); i++ {
		s := scripts[i]
		if !present[variant{s.key(), false}] || group.messageBudget > 0 && !present[variant{s.key(), true}] {
			p.reject("it has no stage for some of the disturbances that the bounds allow")
		}
		for _, a := range p.failuresAndRepairs(s) {
			if longer := p.extend(s, a); !seen[longer.key()] {
				seen[longer.key()], scripts = true, append(scripts, longer)
			}
		}
	}
}

// script is a sequence of failures, repairs and mishaps, as the bridges see it.
type script struct {
	after system.State
	// incarnations has, by bridge, an entry for the start and one more for each failure and repair of it.
	incarnations [][]incarnation
	// toggles counts, by link, how often it goes down or comes up.
	toggles []int
}

// incarnation is a bridge from one of its failures or repairs to the next.
type incarnation struct {
	alive bool
	// initial is its first state after a repair, and startMessages is what it sends then.
	initial       uint32
	startMessages []system.Input
	// By port: how many notices the bridge is given, and the link's toggles up to the last of them.
	// The notices go on as those of a [system.Vertex] do.
	notices []byte
	toggles []int
}

func (s *script) key() string { return fmt.Sprint(s.after, s.incarnations, s.toggles) }

func (p *linkProof) newIncarnation(s system.State, bridge int) incarnation {
	ports := len(p.sys.Bridges[bridge].Ports)
	notices := make([]byte, ports+len(system.MishapsAt(p.sys, bridge)))
	return incarnation{alive: p.runner.View(s[p.sys.BridgeSlot(bridge)]) != nil, notices: notices, toggles: make([]int, ports)}
}

func (p *linkProof) emptyScript(base system.State) *script {
	s := &script{after: base, toggles: make([]int, len(p.sys.Topology.Links))}
	for bridge := range p.sys.Bridges {
		s.incarnations = append(s.incarnations, []incarnation{p.newIncarnation(base, bridge)})
	}
	return s
}

func (p *linkProof) failuresAndRepairs(s *script) []system.Action {
	return slices.DeleteFunc(p.runner.Enabled(s.after, nil), func(a system.Action) bool { return !system.Breaks(a.Kind) })
}

// extend has the network's own rules say what one more failure, repair or mishap does.
func (p *linkProof) extend(s *script, a system.Action) *script {
	const mostNotices = 255
	next := model.Clone(s)
	latest := func(bridge int) *incarnation { return &next.incarnations[bridge][len(next.incarnations[bridge])-1] }
	if in, _ := system.InputOf(a); a.Kind == system.Mishap {
		next.after[p.sys.ControlSlot()] = p.pieces.Paid(s.after, a)
		latest(in.Bridge).notices[len(p.sys.Bridges[in.Bridge].Ports)+slices.Index(system.MishapsAt(p.sys, in.Bridge), in)] = 1
		return next
	}
	p.must(p.runner.Do(next.after, a))
	if bridge := int(a.At); a.Kind == system.FailBridge || a.Kind == system.RepairBridge {
		next.incarnations[bridge] = append(next.incarnations[bridge], p.newIncarnation(next.after, bridge))
		latest(bridge).initial = next.after[p.sys.BridgeSlot(bridge)]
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
		sender.startMessages = append(sender.startMessages, messages...)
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
