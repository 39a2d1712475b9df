package walk

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// Offer is an enabled step.
type Offer struct {
	// Number takes it in this state, and Words in any in which it is enabled.
	Number int
	Words  []string
	Action system.Action
	Step   system.Step
	// Err is what would keep it from being taken.
	Err error
}

// mostOffered is how many steps are listed unasked.
const mostOffered = 20

// offer lists up to so many of the enabled steps that pass a filter, if there is one.
func (w *Walk) offer(reply *Reply, wanted func(system.Action) bool, most int) {
	reply.Run = w.markedRun()
	enabled := w.recording.Enabled()
	for i, a := range enabled {
		switch {
		case wanted != nil && !wanted(a):
		case len(reply.Offers) == most:
			reply.Unlisted++
		default:
			step, err := w.recording.Preview(a)
			reply.Offers = append(reply.Offers, Offer{i + 1, system.Words(a, step, enabled), a, step, err})
		}
	}
}

func (w *Walk) list(_ context.Context, reply *Reply, args []string) error {
	var wanted func(system.Action) bool
	if len(args) > 0 {
		sys := w.ahead.System
		bridge, err := sys.Topology.Find(args[0])
		switch {
		case err == nil:
			wanted = func(a system.Action) bool { return system.Concerns(sys.Wiring, a, bridge) }
		case slices.Contains(system.ActionNames(), args[0]):
			wanted = func(a system.Action) bool { return a.Kind.String() == args[0] }
		default:
			names := system.ActionNames()
			for _, bridge := range sys.Topology.Bridges {
				names = append(names, bridge.Name)
			}
			return model.UnknownName("bridge or kind of step", args[0], names)
		}
	}
	w.offer(reply, wanted, math.MaxInt)
	if len(reply.Offers) == 0 {
		reply.note("No such step is enabled.")
	}
	return nil
}

func (w *Walk) trace(_ context.Context, reply *Reply, _ []string) error {
	reply.Run, reply.Told = w.markedRun(), w.steps()
	if reply.Told == 0 {
		reply.note("No step has been taken.")
	}
	return nil
}

func (w *Walk) bridge(_ context.Context, reply *Reply, args []string) error {
	bridge, err := w.job.Topology.Find(args[0])
	if err != nil {
		return err
	}
	inside, list := w.recording.Inside(bridge), List{Heading: "Bridge " + args[0]}
	for _, fact := range inside.View {
		list.Items = append(list.Items, fact.String())
	}
	if inside.Down {
		list.Heading += " has failed"
	} else {
		list.Items = append(list.Items, "state: "+inside.State)
	}
	for _, timer := range inside.Timers {
		list.Items = append(list.Items, timer.String()+" left")
	}
	if inside.Kept != "" {
		list.Items = append(list.Items, "kept: "+inside.Kept)
	}
	reply.Lists = []List{list}
	return nil
}

func (w *Walk) queue(_ context.Context, reply *Reply, args []string) error {
	now := w.recording.Run().Last()
	var ends []int
	if len(args) > 0 {
		link, err := w.job.Topology.FindLink(args[0])
		if err != nil {
			return err
		}
		both := now.LinkEnds(link)
		ends = both[:]
		if end, err := system.FindEnd(now.Wiring, args[0]); err == nil {
			ends = []int{end}
		}
	}
	for end := range now.Ends {
		if slices.Contains(ends, end) || ends == nil && (len(now.InFlight[end]) > 0 || now.Unnoticed[end]) {
			reply.Lists = append(reply.Lists, describeQueue(now, end))
		}
	}
	if reply.Lists == nil {
		reply.note("Every queue is empty.")
	}
	return nil
}

// describeQueue lists what is on its way to an end, by position.
func describeQueue(now system.Moment, end int) List {
	at := now.Ends[end]
	list := List{Heading: fmt.Sprintf("To %s:%d from %s", now.Name(at.Bridge), at.Port, now.Name(now.Across(end)))}
	for position, message := range now.InFlight[end] {
		list.Items = append(list.Items, fmt.Sprintf("position %d: %s", position, message))
	}
	if !now.Working[at.Link] {
		list.Items = append(list.Items, "the link is down")
	}
	if now.Unnoticed[end] {
		list.Items = append(list.Items, now.Name(at.Bridge)+" has yet to notice a change of the link")
	}
	if list.Items == nil {
		list.Heading += ": empty"
	}
	return list
}
