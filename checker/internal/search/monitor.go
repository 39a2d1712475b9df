package search

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"

	"github.com/loopfree/loopfree/checker/internal/memory"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/invariants"
)

// Monitor checks states against one property, running it only on what it has not seen before.
// Each goroutine needs its own.
type Monitor struct {
	Property invariants.Property
	// Arose is set once the property's situation has come up.
	Arose bool

	ctx      context.Context
	sys      *system.System
	runner   *system.Runner
	linkEnds []int
	key      []byte
	// passed holds the keys that need no second look, each with what [Monitor.Progress] says of it.
	passed map[string]progress
	// byBridge holds the outcome for each appearance of a bridge: nil if not yet checked.
	byBridge []*invariants.Violation
}

type progress struct{ triggers, reached bool }

var noViolation = &invariants.Violation{}

// NewMonitor returns a monitor that reads states through a runner.
func NewMonitor(ctx context.Context, sys *system.System, runner *system.Runner, property invariants.Property) *Monitor {
	m := &Monitor{Property: property, Arose: property.Arises == nil, ctx: ctx, sys: sys, runner: runner, passed: map[string]progress{}}
	for link := range sys.Topology.Links {
		m.linkEnds = append(m.linkEnds, sys.QueueSlot(sys.LinkEnds(link)[0]))
	}
	return m
}

// Check returns the state's violation, if it has one. A certain one goes before a doubtful one.
// The error is the context's, or reports a panic in the property or in a data plane.
func (m *Monitor) Check(s system.State) (*invariants.Violation, error) {
	if m.Property.Lens == system.EachBridge {
		var doubtful *invariants.Violation
		for bridge := range m.sys.Bridges {
			v, err := m.CheckBridge(s, bridge)
			if err != nil || v != nil && !v.Doubtful {
				return v, err
			}
			doubtful = cmp.Or(doubtful, v)
		}
		return doubtful, nil
	}
	m.fillKey(s)
	if _, ok := m.passed[string(m.key)]; ok {
		return nil, nil
	}
	v, err := m.evaluate(m.runner.Snapshot(s, m.Property.Lens))
	if v == nil && err == nil {
		m.remember(progress{})
	}
	return v, err
}

func (m *Monitor) remember(p progress) {
	const mostKeyBytes, perEntry = 32 << 20, 48
	if len(m.passed)*(len(m.key)+perEntry) > mostKeyBytes {
		clear(m.passed)
	}
	m.passed[string(m.key)] = p
}

// Progress takes the place of Check for a "leads to" property. It says whether a state triggers the
// property, and whether it is a goal.
func (m *Monitor) Progress(s system.State) (triggers, reached bool, err error) {
	defer guard(m.ctx, m.Property, &err)
	m.fillKey(s)
	p, known := m.passed[string(m.key)]
	if !known {
		snapshot := m.runner.Snapshot(s, m.Property.Lens).Until(m.ctx)
		p = progress{m.Property.Arises == nil || m.Property.Arises(snapshot), m.Property.Check(snapshot) == nil}
		m.remember(p)
	}
	m.Arose = m.Arose || p.triggers
	return p.triggers, p.reached, nil
}

// CheckBridge is Check for one bridge, for a property with the lens [system.EachBridge].
func (m *Monitor) CheckBridge(s system.State, bridge int) (*invariants.Violation, error) {
	id := int(m.runner.Appearance(s[m.sys.BridgeSlot(bridge)], system.EachBridge))
	memory.Pad(&m.byBridge, id+1)
	if m.byBridge[id] == nil {
		v, err := m.evaluate(m.runner.BridgeSnapshot(s, bridge))
		if err != nil {
			return nil, err
		}
		m.byBridge[id] = cmp.Or(v, noViolation)
	}
	if m.byBridge[id] == noViolation {
		return nil, nil
	}
	return m.byBridge[id], nil
}

// fillKey encodes all that the property can see of a state.
func (m *Monitor) fillKey(s system.State) {
	key := m.key[:0]
	for _, value := range s[m.sys.BridgeSlot(0):m.sys.ControlSlot()] {
		key = binary.LittleEndian.AppendUint32(key, m.runner.Appearance(value, m.Property.Lens))
	}
	if m.Property.Lens == system.StatesAndMessages {
		for _, value := range s[:m.sys.BridgeSlot(0)] {
			key = binary.LittleEndian.AppendUint32(key, value)
		}
	}
	for link, slot := range m.linkEnds {
		if !m.runner.Working(s[slot]) {
			key = binary.LittleEndian.AppendUint32(key, uint32(link))
		}
	}
	m.key = key
}

func (m *Monitor) evaluate(s *system.Snapshot) (v *invariants.Violation, err error) {
	defer guard(m.ctx, m.Property, &err)
	s = s.Until(m.ctx)
	m.Arose = m.Arose || m.Property.Arises(s)
	v = m.Property.Check(s)
	if v != nil && v.Summary == "" {
		described := *v // An empty summary would read as no doubt.
		described.Summary = m.Property.Name + " does not hold"
		return &described, nil
	}
	return v, nil
}

// guard turns a panic in a property or a data plane into an error. It must be deferred directly.
func guard(ctx context.Context, property invariants.Property, err *error) {
	if cause := recover(); cause != nil {
		*err = ErrorOfPanic(ctx, property, cause)
	}
}

// ErrorOfPanic says what a panic means that came while a property was checked.
func ErrorOfPanic(ctx context.Context, property invariants.Property, cause any) error {
	if fault, ok := cause.(*system.Fault); ok {
		return fault
	}
	if ended := ctx.Err(); cause == any(ended) {
		return ended
	}
	return fmt.Errorf("a data plane or the property panicked while %s was checked: %v", property.Name, cause)
}
