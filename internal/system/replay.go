package system

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// Replay runs a trace again. If the protocol no longer does what the trace says, the error is a
// [*Departure] and the run ends at that step. Messages are compared by where they go, not by
// their wording. Other errors are those of [New] and [System.RecordWithin].
func (t *Trace) Replay(ctx context.Context, protocols model.Catalogue, observers []model.Observer) (*Run, error) {
	if t.On != "" {
		return nil, fmt.Errorf(`the trace is of real bridges, so it needs "verify replay" with --on; it was made on %.200q`, t.On)
	}
	actions, err := t.Actions()
	if err != nil {
		return nil, err
	}
	machine, err := protocols.Configure(t.Protocol, t.Options)
	if err != nil {
		return nil, err
	}
	for i, a := range actions {
		if at, err := findEvent(machine.Info, t.Steps[i].Name); a.Kind == Command && err == nil { // The list may have grown.
			actions[i].Position = uint16(at)
		}
	}
	sys, err := New(ctx, Setup{Machine: machine, Topology: StoredNetwork(machine, t.Topology, t.IdleHosts), Scenario: t.Scenario, Observers: observers})
	if err == nil {
		sys, err = SliceOf(ctx, sys, t)
	}
	if err != nil {
		return nil, err
	}
	run, err := sys.RecordWithin(ctx, actions)
	played := run.Trace.Steps
	if _, departed := errors.AsType[*Departure](err); err != nil && !departed && len(played) > 0 {
		played = played[:len(played)-1] // The step that failed has no outcome to compare.
	}
	for i, step := range played {
		if was, is := t.Steps[i].outcome(), step.outcome(); !slices.Equal(was, is) {
			run.Actions, run.Trace.Steps, run.Moments = run.Actions[:i+1], played[:i+1], run.Moments[:i+2]
			return run, &Departure{i + 1, contrast(was, is)}
		}
	}
	if err == nil {
		run.Trace.Property, run.Trace.RepeatFrom = t.Property, t.RepeatFrom
	}
	return run, err
}

// SliceOf returns the part of a system that a trace follows, which may be the whole.
func SliceOf(ctx context.Context, whole *System, t *Trace) (*System, error) {
	if t.Slice == nil {
		return whole, nil
	}
	slice, err := t.Slice.resolve(t.Topology)
	if err != nil {
		return nil, err
	}
	return whole.Sliced(ctx, slice)
}

func (s Step) outcome() []string {
	var parts []string
	if s.Action == Round.String() && s.Bridge != "" {
		parts = append(parts, s.Event+" at "+s.Bridge)
	}
	if s.Name != "" {
		parts = append(parts, s.Action+" "+s.Name)
	}
	for _, choice := range s.Chose {
		parts = append(parts, choice.String())
	}
	for _, change := range s.Changes {
		parts = append(parts, change.String())
	}
	for _, sent := range s.Sent {
		parts = append(parts, fmt.Sprintf("a message on port %d", sent.Port))
	}
	return parts
}

// contrast says how two outcomes of a step differ.
func contrast(was, is []string) string {
	var differences []string
	onlyIn := func(these, those []string, format string) {
		for _, part := range these {
			if !slices.Contains(those, part) {
				differences = append(differences, fmt.Sprintf(format, part))
			}
		}
	}
	onlyIn(was, is, `the trace has "%s", which no longer happens`)
	onlyIn(is, was, `there is now "%s"`)
	return cmp.Or(strings.Join(differences, "; "), "the messages that it sends differ in number or order")
}
