package system

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/internal/stamp"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology"
)

var traceFormat = stamp.Format{What: "trace", Name: "loopfree-trace", Version: 1, Flag: "--trace"}

// Trace is a run in the form that is saved. It holds all that a replay needs but the protocol's code.
type Trace struct {
	Format   string             `json:"format"`
	Version  int                `json:"version"`
	Protocol string             `json:"protocol"`
	Options  model.Settings     `json:"options"`
	Topology *topology.Topology `json:"topology"`
	Scenario Scenario           `json:"bounds"`
	// IdleHosts is set if the network has end hosts that do not run the protocol.
	IdleHosts bool `json:"idle_hosts,omitempty"`
	// On is set if real bridges ran, to their name for the flag --on.
	On string `json:"on,omitempty"`
	// Slice is set if only that part of the protocol ran.
	Slice *SliceName `json:"slice,omitempty"`
	// Property is what the run violates. It is empty if the run ends in a [Fault], or if Walk is set.
	Property string `json:"property,omitempty"`
	// Walk is set for a run that was taken by hand, and ends in neither a violation nor a fault.
	Walk  bool   `json:"walk,omitempty"`
	Steps []Step `json:"steps"`
	// RepeatFrom makes the run a lasso: the steps from this one on, counted from 1, repeat for ever.
	RepeatFrom int `json:"repeat_from,omitempty"`
}

// SliceName is a [model.Slice] with bridges named.
type SliceName struct {
	Bridge string `json:"bridge,omitempty"`
	// Address is set for the routes to an address: its levels, below Root if it carries a root tag.
	Address *[]int `json:"address,omitempty"`
	Root    string `json:"root,omitempty"`
	// RootPriority is set if the tag has another priority than the root has in the topology.
	RootPriority *uint16 `json:"root_priority,omitempty"`
}

// Step is one action and what came of it.
type Step struct {
	// Action is the name of an [ActionKind].
	Action string `json:"action"`
	// Link names the link that failed or was repaired.
	Link string `json:"link,omitempty"`
	// Bridge and Port say where it happened, and Peer is the bridge across that port's link.
	Bridge string     `json:"bridge,omitempty"`
	Port   model.Port `json:"port,omitempty"`
	Peer   string     `json:"peer,omitempty"`
	// Position and Choice are those of the [Action].
	Position int `json:"position,omitempty"`
	Choice   int `json:"choice,omitempty"`
	// Name is that of a named timer, a mishap or one of the protocol's own events.
	Name string `json:"name,omitempty"`
	// Waited is how much time passed, if the step did nothing else.
	Waited string `json:"waited,omitempty"`
	// Event is "link-down" or "link-up" for a notice, and "hello" or "tick" for a timer.
	Event   string `json:"event,omitempty"`
	Message string `json:"message,omitempty"`
	// Dropped is set if the port drops such messages.
	Dropped bool `json:"dropped,omitempty"`
	// Cause is the step, counted from 1, that sent the message or broke the link. It may be 0.
	Cause   int          `json:"cause,omitempty"`
	Changes []Difference `json:"changes,omitempty"`
	Sent    []Sent       `json:"sent,omitempty"`
	// Chose holds the step's choices, each with the option that it took in To.
	Chose []Difference `json:"chose,omitempty"`
	// State holds the fields of the bridge's private state that changed, and Timers those that it set or
	// stopped. They are for readers: a replay does not compare them.
	State  []Difference `json:"state,omitempty"`
	Timers []Difference `json:"timers,omitempty"`
}

// Sent is a message that a step sent.
type Sent struct {
	Port    model.Port `json:"port"`
	To      string     `json:"to"`
	Message string     `json:"message"`
	// Lost is set if the link was down.
	Lost bool `json:"lost,omitempty"`
}

// Encode returns the trace as indented JSON.
func (t *Trace) Encode() ([]byte, error) {
	data, err := json.MarshalIndent(t, "", " ")
	return append(data, '\n'), err
}

// ParseTrace reads a saved trace. The file name is used in errors.
func ParseTrace(filename string, data []byte) (*Trace, error) {
	var t Trace
	if _, err := traceFormat.Decode(filename, data, &t); err != nil {
		return nil, err
	}
	if _, err := t.Actions(); err != nil {
		return nil, fmt.Errorf("%s: %w", filename, err)
	}
	return &t, nil
}

// Actions checks the trace, and returns its steps as actions on its network.
func (t *Trace) Actions() ([]Action, error) {
	if t.Topology == nil {
		return nil, errors.New("the trace has no topology")
	}
	if t.RepeatFrom < 0 || t.RepeatFrom > len(t.Steps) {
		return nil, fmt.Errorf("repeat_from is %d, but there are %d steps", t.RepeatFrom, len(t.Steps))
	}
	if most := t.Scenario.MaxDepth; most > 0 && len(t.Steps) > most && t.RepeatFrom == 0 {
		return nil, fmt.Errorf("max_depth is %d, but there are %d steps", most, len(t.Steps))
	}
	wiring, actions := NewWiring(t.Topology), make([]Action, len(t.Steps))
	for i, step := range t.Steps {
		action, err := step.action(wiring)
		if err != nil {
			return nil, fmt.Errorf("step %d: %w", i+1, err)
		}
		actions[i] = action
	}
	if err := t.Scenario.Validate(); err != nil {
		return nil, err
	}
	return actions, nil
}

// action resolves the step's names.
func (s Step) action(w *Wiring) (Action, error) {
	kind := slices.Index(actionNames, s.Action)
	if kind < 0 {
		return Action{}, model.UnknownName("action", s.Action, actionNames)
	}
	if s.Position < 0 || s.Position > 1<<16-1 {
		return Action{}, fmt.Errorf("no queue has a position %d", s.Position)
	}
	if s.Choice < 0 || s.Choice >= mostOutcomes {
		return Action{}, fmt.Errorf("no step has a choice %d", s.Choice)
	}
	var at int
	var err error
	switch ActionKind(kind).place() {
	case atLink:
		at, err = w.topology.FindLink(s.Link)
	case atBridge:
		at, err = w.topology.Find(s.Bridge)
	case atEnd:
		at, err = w.topology.Find(s.Bridge)
		if err != nil {
			break
		}
		at = w.EndAt(at, s.Port)
		if at < 0 {
			err = fmt.Errorf("bridge %q has no port %d", s.Bridge, s.Port)
		}
	}
	return Action{Kind: ActionKind(kind), At: int32(at), Position: uint16(s.Position), Choice: uint8(s.Choice)}, err
}

// SliceName returns the name of the system's slice, or nil for the whole system.
func (sys *System) SliceName() *SliceName {
	if sys.Slice == nil {
		return nil
	}
	var name SliceName
	if sys.Slice.ByBridge {
		name.Bridge = sys.NameOf(sys.Slice.Bridge)
	}
	if address := sys.Slice.Address; address.Valid() {
		levels := make([]int, address.Depth())
		for i := range levels {
			levels[i] = int(address.Level(i))
		}
		name.Address = &levels
		if root, ok := sys.Find(address.Root()); ok && (address.Root() != 0 || sys.has(0)) { // Without a tag it is 0.
			name.Root = sys.Name(root)
			if address.Root() != sys.Bridges[root].ID {
				name.RootPriority = new(uint16(address.Root() >> 48))
			}
		}
	}
	return &name
}

func (n *SliceName) resolve(t *topology.Topology) (slice model.Slice, err error) {
	idOf := func(name string) model.BridgeID {
		bridge, missing := t.Find(name)
		if missing != nil {
			err = missing
			return 0
		}
		return t.Bridges[bridge].BridgeID()
	}
	switch {
	case n.Bridge != "":
		slice = model.BridgeSlice(idOf(n.Bridge))
	case n.Address != nil:
		slice.Address = model.NewAddress(0)
		if n.Root != "" {
			slice.Address = model.NewAddress(model.Bridge{ID: idOf(n.Root), Priority: n.RootPriority}.Candidate())
		}
		for _, level := range *n.Address {
			if level < 1 || level > 255 {
				return slice, fmt.Errorf("an address has no level %d", level)
			}
			slice.Address = slice.Address.Child(uint8(level))
		}
	}
	return slice, err
}
