package random

import (
	"cmp"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// check follows one property. It never steers a run, so dropping it changes no other finding.
type check struct {
	monitor *search.Monitor
	// wanted is cleared once there is a witness. Filtered runs it only where the loopFilter sees a cycle.
	wanted, filtered bool
	Finding
	violation *invariants.Violation
	// judgementsLeft is how many more violations may go to [search.Judge], which is slow. Of the doubtful
	// ones, only those whose number is a power of two are.
	judgementsLeft, doubts int
	// shortRunsOnly leaves the doubtful violations of long runs unjudged.
	shortRunsOnly bool
	// For a "leads to" property, waits says that the run has triggered it since its latest goal, which came after so many steps.
	waits    bool
	lastGoal int
}

const mostJudgements = 12

func (c *check) reset(wanted bool) {
	*c = check{monitor: c.monitor, filtered: c.filtered, wanted: wanted, judgementsLeft: mostJudgements}
}

func (c *check) wants(scope invariants.Scope) bool {
	return c.wanted && c.monitor.Property.Scope == scope
}

func (c *check) found(w search.Witness, v *invariants.Violation) {
	w.Actions = slices.Clone(w.Actions)
	c.wanted, c.violation, c.Limit, c.Witness = false, v, v.Limit, &w
}

// wanted counts the properties that are still looked for.
func (p *player) wanted() (n int) {
	for _, c := range p.checks {
		if c.wanted {
			n++
		}
	}
	return n
}

func (p *player) checkStart() {
	for _, c := range p.checks {
		c.waits, c.lastGoal = false, -1
		p.followWait(c)
		if !c.wants(invariants.EveryState) {
			continue
		}
		v, err := c.monitor.Check(p.State())
		p.handle(c, v, err)
		if c.filtered && c.wanted && !p.over() {
			p.restartLoopFilter()
		}
	}
}

func (p *player) followWait(c *check) {
	if !c.wanted || !search.IsLeadsTo(c.monitor.Property) || p.over() {
		return
	}
	triggers, reached, err := c.monitor.Progress(p.State())
	if err := cmp.Or(p.Fault(), err); err != nil {
		p.fail(err)
	}
	c.waits = (c.waits || triggers) && !reached
	if reached {
		c.lastGoal = len(p.path)
	}
}

// checkStep checks what the latest step can have changed.
func (p *player) checkStep() {
	for _, c := range p.checks {
		p.followWait(c)
	}
	if !slices.ContainsFunc(p.checks, func(c *check) bool { return c.wants(invariants.EveryState) }) {
		return
	}
	shifts, links := p.Changed()
	views, planes := len(links) > 0, len(links) > 0
	for _, shift := range shifts {
		views, planes = views || shift.View, planes || shift.Plane
	}
	for _, c := range p.checks {
		switch lens := c.monitor.Property.Lens; {
		case !c.wants(invariants.EveryState) || p.over():
		case lens == system.EachBridge:
			for _, shift := range shifts {
				if shift.View && c.wanted {
					v, err := c.monitor.CheckBridge(p.State(), shift.Bridge)
					p.handle(c, v, err)
				}
			}
		case system.IsPrivate(lens) || views && lens == system.WholeViews || planes && (!c.filtered || p.mayLoop()):
			v, err := c.monitor.Check(p.State())
			p.handle(c, v, err)
		}
	}
}

func (p *player) restartLoopFilter() {
	defer p.guardPlanes()
	if p.loops == nil {
		p.loops = newLoopFilter(p.Runner().Snapshot(p.State(), system.PlanesOnly).Until(p.ctx))
	}
	p.loops.restart()
}

// mayLoop tells the loopFilter of the latest step.
func (p *player) mayLoop() bool {
	if p.loops == nil || p.loops.suspect {
		return true
	}
	defer p.guardPlanes()
	sys, runner, s := p.System(), p.Runner(), p.State()
	shifts, links := p.Changed()
	for _, link := range links {
		p.loops.setLink(link, runner.Working(s[sys.QueueSlot(sys.LinkEnds(link)[0])]))
	}
	for _, shift := range shifts {
		if shift.Plane {
			p.loops.setView(shift.Bridge, runner.View(s[sys.BridgeSlot(shift.Bridge)]))
		}
	}
	return p.loops.suspect
}

// guardPlanes turns a panic in a data plane into a fault. It must be deferred directly.
func (p *player) guardPlanes() {
	if cause := recover(); cause != nil {
		p.fail(search.ErrorOfPanic(p.ctx, invariants.LoopFree(), cause))
	}
}

func (p *player) handle(c *check, v *invariants.Violation, err error) {
	switch err := cmp.Or(p.Fault(), err); {
	case err != nil:
		p.fail(err)
	case v == nil:
	case !v.Doubtful:
		c.found(search.Witness{Actions: p.path}, v)
	default:
		c.doubts++
		const shortRecord = 10_000
		due := c.doubts&(c.doubts-1) == 0 && (!c.shortRunsOnly || len(p.path)*len(p.State()) < shortRecord)
		if !due || !p.confirm(c, search.Witness{Actions: p.path}, v) {
			c.Doubt = cmp.Or(c.Doubt, v.Summary)
		}
	}
}

// confirm makes a run the check's witness if [search.Judge] agrees, and reports whether it did.
// A recorded run holds every state in full, so one that is too large is not judged.
func (p *player) confirm(c *check, w search.Witness, v *invariants.Violation) bool {
	size := len(w.Actions) * len(p.State())
	if c.judgementsLeft == 0 || size > LargestRecord {
		return false
	}
	c.judgementsLeft, p.work = c.judgementsLeft-1, p.work+uint64(size/2)
	if search.JudgeWitness(p.ctx, p.System(), &w, c.monitor.Property) == nil || p.Fault() != nil {
		return false
	}
	c.found(w, v)
	return true
}

// LargestRecord bounds the steps of a run times the length of a state. Recording that takes 200 MB.
const LargestRecord = 8 << 20

// checkConverged is for a run that has repeated a state with no view changing. Another order of deliveries might
// still have changed it, which only [search.Judge] rules out. After so many steps it was first quiet with those views.
func (p *player) checkConverged(steps int) {
	for _, c := range p.checks {
		if !c.wants(invariants.ConvergedStates) && (!c.wanted || c.monitor.Arose || c.monitor.Property.Scope != invariants.EveryState) {
			continue
		}
		switch v, err := c.monitor.Check(p.State()); {
		case err != nil:
			p.fail(err)
		case v == nil || !c.wants(invariants.ConvergedStates):
		case !p.confirm(c, search.Witness{Actions: p.path[:steps]}, v):
			p.confirm(c, search.Witness{Actions: p.path}, v)
		}
	}
}

// checkLasso is for a run that has come round to its state after so many steps.
func (p *player) checkLasso(stem int) {
	for _, c := range p.checks {
		if c.wanted && (search.IsConverges(c.monitor.Property) && p.status == endless || c.waits && c.lastGoal < stem) {
			p.confirm(c, search.Witness{Actions: p.path, RepeatFrom: stem + 1}, new(invariants.Violation))
		}
	}
}
