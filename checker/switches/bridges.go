package switches

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/model"
)

// bridges is an implementation since its last reset, as a [system.Live] protocol. A step has no way to
// fail, so one that does changes nothing, and leaves its error in err.
type bridges struct {
	*bench
	cabling
	ctx context.Context
	err error
	// over is set once the implementation has gone on to another run.
	over bool

	now []state // by bridge
	// heardAge holds, by end, the message age of the last offer. That is the one that a root port has stored.
	heardAge []uint8
	// second holds the reports that the latest second has brought, until each bridge has had its turn.
	second map[string]device.Report
	// seconds counts those since the reset, and still those since a view last changed.
	seconds, still int
	// events lists what has happened since the start.
	events []event
}

// state stands for that of a real bridge, which cannot be read: no two are taken to be the same.
type state struct {
	steps int
	view  model.View
}

func (b *bench) reset(ctx context.Context, c cabling) (*bridges, error) {
	all := &bridges{bench: b, cabling: c, ctx: ctx, now: make([]state, len(c.Bridges)), heardAge: make([]uint8, len(c.Ends))}
	reports := all.ask(device.Request{Op: device.Reset, Bridges: c.setup(b.maxAge)})
	for bridge := range c.Bridges {
		all.take(bridge, reports, new(model.Outbox[any]))
	}
	return all, all.err
}

// Name is that of the implementation, not of a bridge.
func (b *bridges) Name() string { return b.device.Name }

// Settled is true once no timer can be left to change a view, or earlier if none has anything to wait for.
func (b *bridges) Settled() bool {
	const recentRoot, threeHellos = 15, 6
	waits := func(p model.PortStatus) bool {
		return (p.Role == model.Root || p.Role == model.Designated) && p.State != model.Forwarding
	}
	waiting := slices.ContainsFunc(b.now, func(s state) bool { return slices.ContainsFunc(s.view.Tree.Ports, waits) })
	return b.err != nil || b.outlastedTimers() || !waiting && b.seconds > recentRoot && b.still > threeHellos
}

// outlastedTimers reports whether nothing has changed for longer than max age and forward delay together.
func (b *bridges) outlastedTimers() bool { return b.still > b.maxAge+15 }

// Start brings a bridge's links up, one after another.
func (b *bridges) Start(self model.Bridge, out *model.Outbox[any]) any {
	bridge, _ := b.Find(self.ID)
	for _, p := range self.Ports {
		b.Step(self, b.now[bridge], model.Event[any]{Kind: model.LinkUp, Port: p.Port}, out)
	}
	return b.now[bridge]
}

var errPast = errors.New("a real bridge cannot go back")

// Step has the real bridge take an event. It panics if the bridge is no longer in that state.
func (b *bridges) Step(self model.Bridge, from any, e model.Event[any], out *model.Outbox[any]) any {
	bridge, _ := b.Find(self.ID)
	if b.over || from.(state).steps != b.now[bridge].steps {
		panic(errPast)
	}
	name := b.cabling.Name(bridge)
	request := device.Request{Op: ops[e.Kind], Bridge: name, Port: e.Port}
	if f, received := e.Message.(frame); received {
		request.Frame = f.bytes
		if f.Role == model.Designated {
			b.heardAge[b.EndAt(bridge, e.Port)] = f.Age
		}
	}
	reports := b.second
	if _, due := reports[name]; e.Kind != model.Tick {
		reports = b.ask(request)
	} else if !due {
		reports = b.ask(device.Request{Op: device.Second})
		b.second, b.seconds, b.still = reports, b.seconds+1, b.still+1
	}
	sent := b.take(bridge, reports, out)
	if b.options.Record != nil {
		b.events = append(b.events, event{request.Op, name, e.Port, request.Frame, sent, b.status(b.now[bridge].view.Tree), nil})
	}
	return b.now[bridge]
}

var ops = map[model.EventKind]string{model.Receive: device.Receive, model.LinkDown: device.LinkDown, model.LinkUp: device.LinkUp, model.Tick: device.Second}

func (*bridges) View(_ model.Bridge, s any) model.View { return s.(state).view }

// ask makes a request, and checks that the reply is about the bridges that it concerns.
func (b *bridges) ask(request device.Request) map[string]device.Report {
	b.err = cmp.Or(b.err, b.stopped(b.ctx))
	if b.err != nil {
		return nil
	}
	reply, err := b.device.Do(b.ctx, request)
	wanted := []string{request.Bridge}
	if request.Bridge == "" {
		wanted = nil
		for bridge := range b.Bridges {
			wanted = append(wanted, b.cabling.Name(bridge))
		}
		slices.Sort(wanted)
	}
	if got := slices.Sorted(maps.Keys(reply.Bridges)); err == nil && !slices.Equal(got, wanted) {
		err = b.device.Blame(fmt.Errorf("the reply is about the bridges %.40q, and should be about %q", got, wanted))
	}
	b.err = err
	return reply.Bridges
}

// take removes a bridge's report from some, and follows it. It returns what the bridge has sent.
func (b *bridges) take(bridge int, reports map[string]device.Report, out *model.Outbox[any]) []device.Sent {
	if b.err != nil {
		return nil
	}
	name := b.cabling.Name(bridge)
	report := reports[name]
	delete(reports, name)
	view, err := b.read(bridge, report, out)
	if err != nil {
		b.err = b.device.Blame(fmt.Errorf("bridge %q: %w", name, err))
		return nil
	}
	if !reflect.DeepEqual(view, b.now[bridge].view) {
		b.still = 0
	}
	b.now[bridge] = state{b.now[bridge].steps + 1, view}
	return append([]device.Sent{}, report.Sent...)
}

func (b *bridges) read(bridge int, report device.Report, out *model.Outbox[any]) (none model.View, _ error) {
	root, err := b.bridgeAt(report.Root)
	if err != nil {
		return none, err
	}
	tree, err := b.tree(bridge, root, report.Status)
	if err != nil {
		return none, err
	}
	// Only the order on each port counts, and a model's is the same.
	slices.SortStableFunc(report.Sent, func(a, b device.Sent) int { return cmp.Compare(a.Port, b.Port) })
	for _, sent := range report.Sent {
		f, err := b.parse(bridge, sent)
		if err != nil {
			return none, err
		}
		out.Send(sent.Port, f)
	}
	var age uint8
	if end := b.EndAt(bridge, tree.RootPort()); end >= 0 {
		age = min(b.heardAge[end], 254) + 1
	}
	return b.model.ViewOf(tree, age), nil
}

// portrait is the protocol of a result's job, once the bridges are gone. It shows them as a run found them.
type portrait struct {
	on, name string
	views    map[model.BridgeID]model.View
}

func (p portrait) On() string    { return p.on }
func (p portrait) Name() string  { return p.name }
func (p portrait) Settled() bool { return true }

func (portrait) Start(model.Bridge, *model.Outbox[any]) any { return 0 }

func (portrait) Step(model.Bridge, any, model.Event[any], *model.Outbox[any]) any { panic(errPast) }

func (p portrait) View(b model.Bridge, _ any) model.View { return p.views[b.ID] }
