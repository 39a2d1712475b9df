package system

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// ActionNames lists the kinds of step, as a trace spells them.
func ActionNames() []string { return slices.Clone(actionNames) }

func (k ActionKind) isNamed() bool {
	return k == Timeout || k == ExtraTimeout || k == Command || k == Mishap
}

// Words names one of the enabled actions, given its [Recording.Preview], so that [Recording.Find] finds it.
func Words(a Action, step Step, enabled []Action) []string {
	words := []string{step.Action}
	switch a.Kind.place() {
	case atLink:
		words = append(words, step.Link)
	case atBridge:
		words = append(words, step.Bridge)
	case atEnd:
		words = append(words, fmt.Sprintf("%s:%d", step.Bridge, step.Port))
	}
	switch {
	case a.Kind.isNamed():
		words = append(words, step.Name)
	case a.Position > 0:
		words = append(words, "position", strconv.Itoa(step.Position))
	}
	if a.chooses(enabled) {
		words = append(words, "choice", strconv.Itoa(step.Choice))
	}
	return words
}

// chooses reports whether an action is one of several outcomes of a step.
func (a Action) chooses(enabled []Action) bool {
	a.Choice = 1
	return slices.Contains(enabled, a)
}

// Find returns the enabled action that some words name: its kind, where it happens, the name of a timer, a mishap
// or an event, and then any "position N" and "choice N". A step that chooses must be told which way.
func (r *Recording) Find(words []string) (Action, error) {
	kind := slices.Index(actionNames, words[0])
	if kind < 0 {
		return Action{}, model.UnknownName("step", words[0], actionNames)
	}
	a, rest, err := r.locate(ActionKind(kind), words[1:])
	chosen := false
	for ; err == nil && len(rest) > 0; rest = rest[2:] {
		if len(rest) < 2 {
			return a, a.Kind.errUsage()
		}
		chosen = chosen || rest[0] == "choice"
		err = a.qualify(rest[0], rest[1])
	}
	if err != nil {
		return a, err
	}
	switch enabled := r.Enabled(); {
	case !slices.Contains(enabled, a):
		return a, errors.New(whyDisabled(a))
	case !chosen && a.chooses(enabled):
		return a, errors.New(`the step makes a choice; add "choice N", as "list" shows`)
	}
	return a, nil
}

// locate reads the words that a kind of step must have, and returns the others.
func (r *Recording) locate(kind ActionKind, words []string) (a Action, rest []string, err error) {
	sys, needed := r.run.System, int(bit(kind != Round)+bit(kind.isNamed()))
	if len(words) < needed {
		return a, nil, kind.errUsage()
	}
	var at, position int
	switch kind.place() {
	case atLink:
		at, err = sys.Topology.FindLink(words[0])
	case atBridge:
		at, err = sys.Topology.Find(words[0])
	case atEnd:
		at, err = FindEnd(sys.Wiring, words[0])
	}
	switch {
	case err != nil:
	case kind == Command:
		position, err = findEvent(sys.Machine.Info, words[1])
	case kind == Mishap:
		position, err = r.findMishap(at, words[1])
	case kind.isNamed():
		position, err = r.findTimer(at, words[1])
	}
	return Action{Kind: kind, At: int32(at), Position: uint16(position)}, words[needed:], err
}

func (r *Recording) findTimer(bridge int, name string) (int, error) {
	sys := r.run.System
	var running []string
	for _, t := range r.rec.runner.timers(r.rec.state[sys.BridgeSlot(bridge)]) {
		running = append(running, sys.timerName(t))
	}
	if i := slices.Index(running, name); i >= 0 {
		return i, nil
	}
	return 0, model.UnknownName("running timer", name, running)
}

// findMishap looks only among those still to come, since a scenario may name the same twice.
func (r *Recording) findMishap(bridge int, name string) (int, error) {
	var names []string
	for _, a := range r.Enabled() {
		if a.Kind != Mishap || int(a.At) != bridge {
			continue
		}
		names = append(names, r.run.System.mishapName(int(a.Position)))
		if names[len(names)-1] == name {
			return int(a.Position), nil
		}
	}
	return 0, model.UnknownName("mishap that can strike there", name, names)
}

// qualify sets an action's position or choice.
func (a *Action) qualify(what, number string) error {
	n, err := strconv.ParseUint(number, 10, 16)
	switch {
	case what == "position" && a.Kind.place() == atEnd && a.Kind != Notice:
		a.Position = uint16(n)
	case what == "choice":
		a.Choice = uint8(n)
	default:
		return a.Kind.errUsage()
	}
	if err != nil || what == "choice" && n >= mostOutcomes {
		return fmt.Errorf("there is no %s %q; they count from 0", what, number)
	}
	return nil
}

func (k ActionKind) errUsage() error {
	form := k.String() + [...]string{nowhere: "", atEnd: " BRIDGE:PORT", atLink: " A,B", atBridge: " BRIDGE"}[k.place()]
	return fmt.Errorf(`write %q, with any name that holds a space in quotes`, form+pick(k.isNamed(), " NAME", ""))
}

// FindEnd returns the end that is written as "A:PORT", with the port's number or its label.
func FindEnd(w *Wiring, text string) (int, error) {
	if !strings.Contains(text, ":") {
		return 0, fmt.Errorf("%q is not a port: write BRIDGE:PORT", text)
	}
	end, err := w.topology.FindEnd(text)
	return w.EndAt(end.Bridge, end.Port), err
}

// Concerns reports whether an action happens at a bridge or on one of its links. Time passes for all.
func Concerns(w *Wiring, a Action, bridge int) bool {
	switch a.Kind.place() {
	case atBridge:
		return int(a.At) == bridge
	case atEnd:
		return w.Ends[a.At].Bridge == bridge
	case atLink:
		end := w.LinkEnds(int(a.At))[0]
		return w.Ends[end].Bridge == bridge || w.Across(end) == bridge
	}
	return true
}
