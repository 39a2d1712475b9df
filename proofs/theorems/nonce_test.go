package theorems_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/nonce"
)

// exchange runs the real TRE+, and shows each step of two adjacent bridges to the theorem. It keeps
// its own queues and reads the bridges' states by reflection, since a Runner hides both.
type exchange struct {
	*network.Wiring
	machine *model.Machine
	world   *world
	states  []any
	queues  [][]queued // by the end that they arrive at
	down    []bool     // by link

	// ends has the two ends of the link that is watched, and lost is the address D.
	ends map[bool]int
	lost model.Address
	// moments has the theorem's state before and after a step. The lists go by the number of a loss.
	moments [2]moment
	senders []bool
	nonces  []int
}

// queued is a message, and the number of the loss that it withdraws or answers.
type queued struct {
	message any
	loss    int
}

type moment struct {
	sides   [2]side
	losses  int
	replies bitSet
	stable  bool
}

type side struct {
	has, believes, answered, everHad bool
	awaited, lastNonce, openLoss     int
}

func (m *moment) side(s bool) *side {
	if s {
		return &m.sides[1]
	}
	return &m.sides[0]
}

func newExchange(w *world, setup network.Setup) *exchange {
	x := &exchange{Wiring: network.NewWiring(setup.Topology), machine: setup.Machine, world: w}
	x.queues, x.down = make([][]queued, len(x.Ends)), make([]bool, len(setup.Topology.Links))
	for bridge, b := range x.Bridges {
		var out model.Outbox[any]
		x.states = append(x.states, x.machine.Start(b, &out))
		x.send(bridge, out, 0)
	}
	for _, timer := range slices.Repeat([]model.EventKind{model.Hello, model.Tick}, 4) {
		for waiting := x.waiting(); len(waiting) > 0; waiting = x.waiting() {
			for _, end := range waiting {
				must(0, x.deliver(end, 0, false))
			}
		}
		for bridge := range x.Bridges {
			must(0, x.step(bridge, model.Event[any]{Kind: timer}, 0))
		}
	}
	return x
}

func (x *exchange) waiting() (ends []int) {
	for end, queue := range x.queues {
		if len(queue) > 0 {
			ends = append(ends, end)
		}
	}
	return ends
}

func (x *exchange) send(bridge int, out model.Outbox[any], loss int) {
	for _, sent := range out.Sent {
		if end := x.Ends[x.EndAt(bridge, sent.Port)]; !x.down[end.Link] {
			x.queues[end.Peer] = append(x.queues[end.Peer], queued{sent.Message, loss})
		}
	}
}

func (x *exchange) deliver(end, position int, duplicate bool) error {
	l := x.queues[end][position]
	if !duplicate {
		x.queues[end] = slices.Delete(x.queues[end], position, position+1)
	}
	return x.step(x.Ends[end].Bridge, model.Event[any]{Kind: model.Receive, Port: x.Ends[end].Port, Message: l.message}, l.loss)
}

// toggle fails or repairs a link.
func (x *exchange) toggle(link int) error {
	kind := model.LinkUp
	if x.down[link] = !x.down[link]; x.down[link] {
		kind = model.LinkDown
	}
	for _, end := range x.LinkEnds(link) {
		if x.down[link] {
			x.queues[end] = nil
		}
		if err := x.step(x.Ends[end].Bridge, model.Event[any]{Kind: kind, Port: x.Ends[end].Port}, 0); err != nil {
			return err
		}
	}
	return nil
}

func (x *exchange) step(bridge int, e model.Event[any], loss int) (err error) {
	var out model.Outbox[any]
	x.states[bridge] = x.machine.Step(x.Bridges[bridge], x.states[bridge], e, &out)
	for s, end := range x.ends {
		if x.Ends[end].Bridge == bridge {
			loss, err = x.observe(s, e, loss, out)
		}
	}
	x.send(bridge, out, loss)
	return err
}

// read returns what a side really stores about D.
func (x *exchange) read(s bool) (has, believes bool, awaited int) {
	end, lost := x.Ends[x.ends[s]], reflect.ValueOf(x.lost)
	links := reflect.ValueOf(x.states[end.Bridge]).FieldByName("links")
	for _, link := range links.Seq2() {
		has = has || link.FieldByName("neighbour").Equal(lost)
	}
	link := links.Index(x.Bridges[end.Bridge].Index(end.Port))
	for _, address := range link.FieldByName("beyond").Seq2() {
		believes = believes || address.Equal(lost)
	}
	for _, w := range link.FieldByName("awaited").Seq2() {
		if w.FieldByName("about").Equal(lost) {
			awaited = int(w.FieldByName("nonce").Uint())
		}
	}
	return has, believes, awaited
}

func (x *exchange) signals(message any, kind string) bool {
	signaller, ok := message.(model.Signaller)
	return ok && signaller.Signal() == model.Signal{Kind: kind, About: x.lost}
}

// watch starts to follow a link and a bridge's address.
func (x *exchange) watch(link, bridge int) error {
	ends := x.LinkEnds(link)
	x.ends, x.lost = map[bool]int{true: ends[0], false: ends[1]}, x.machine.View(x.Bridges[bridge], x.states[bridge]).Address
	x.senders, x.nonces, x.moments[0].stable = []bool{false}, []int{0}, true
	for s := range x.ends {
		side := x.moments[0].side(s)
		side.has, side.believes, side.awaited = x.read(s)
		side.everHad = side.has
	}
	at := func(i int, s bool) *side { return x.moments[i].side(s) }
	x.world.sorts["Int"] = upTo(12)
	x.world.set(map[string]any{
		"forgets": true, "waits": true, "fresh": true,
		"has":        binary(func(i int, s bool) bool { return at(i, s).has }),
		"believes":   binary(func(i int, s bool) bool { return at(i, s).believes }),
		"answered":   binary(func(i int, s bool) bool { return at(i, s).answered }),
		"ever-had":   binary(func(i int, s bool) bool { return at(i, s).everHad }),
		"awaited":    binary(func(i int, s bool) int { return at(i, s).awaited }),
		"last-nonce": binary(func(i int, s bool) int { return at(i, s).lastNonce }),
		"open-loss":  binary(func(i int, s bool) int { return at(i, s).openLoss }),
		"losses":     unary(func(i int) int { return x.moments[i].losses }),
		"replies":    unary(func(i int) bitSet { return x.moments[i].replies }),
		"stable":     unary(func(i int) bool { return x.moments[i].stable }),
		"sender":     unary(func(loss int) bool { return x.senders[loss] }),
		"nonce-of":   unary(func(loss int) int { return x.nonces[loss] }),
	})
	if !x.world.holds("initial") {
		return fmt.Errorf("initial: false at %+v", x.moments[0])
	}
	return nil
}

// observe does the observer's bookkeeping for a real step, and checks that the theorem allows the
// step. It returns the number of the loss that the messages sent are about.
func (x *exchange) observe(s bool, e model.Event[any], loss int, out model.Outbox[any]) (int, error) {
	x.moments[1] = x.moments[0]
	next, port := &x.moments[1], x.Ends[x.ends[s]].Port
	was, now := x.moments[0].side(s), next.side(s)
	now.has, now.believes, now.awaited = x.read(s)
	now.everHad = now.everHad || now.has
	sent := func(kind string) int {
		return slices.IndexFunc(out.Sent, func(m model.Envelope[any]) bool { return m.Port == port && x.signals(m.Message, kind) })
	}
	switch withdrawal := sent(nonce.Withdrawal); {
	case withdrawal >= 0:
		next.losses++
		loss, now.openLoss, now.answered = next.losses, next.losses, false
		now.lastNonce = int(reflect.ValueOf(out.Sent[withdrawal].Message).FieldByName("nonce").Uint())
		x.senders, x.nonces = append(x.senders, s), append(x.nonces, now.lastNonce)
	case sent(nonce.Answer) >= 0:
		next.replies |= 1 << loss
	case e.Port == port && x.signals(e.Message, nonce.Answer):
		now.answered = now.answered || loss == now.openLoss
	case now.has && !was.has:
		now.openLoss, now.answered = 0, false
	case now.awaited != was.awaited, now.believes != was.believes && e.Port != port:
		next.stable, now.openLoss, now.answered = false, 0, false
	case now.has != was.has:
		next.stable = false
	}
	if *next == x.moments[0] {
		return loss, nil
	}
	x.world.set(map[string]any{
		"actor": unary(func(int) bool { return s }), "about": unary(func(int) int { return loss }),
		"outside": unary(func(int) bool { return now.believes }),
	})
	err := x.world.failure(fmt.Sprintf("%+v: from %+v to %+v", e, x.moments[0], *next))
	x.moments[0] = *next
	return loss, err
}

// play toggles some links in turn, with hellos and with deliveries in any order, some of them repeated.
func (x *exchange) play(random *rand.Rand, toggles []int) (err error) {
	for steps := 0; err == nil && steps < 150; steps++ {
		switch waiting, roll := x.waiting(), random.IntN(20); {
		case len(toggles) > 0 && (roll < 2 || len(waiting) == 0):
			err, toggles = x.toggle(toggles[0]), toggles[1:]
		case roll == 2 || len(waiting) == 0:
			err = x.step(random.IntN(len(x.Bridges)), model.Event[any]{Kind: model.Hello}, 0)
		default:
			end := waiting[random.IntN(len(waiting))]
			err = x.deliver(end, random.IntN(len(x.queues[end])), roll == 3)
		}
		if own := x.ownAddresses(); slices.Contains(own, x.lost) {
			break // One of the two has become D, so they are no longer three bridges.
		}
	}
	return err
}

func (x *exchange) ownAddresses() (addresses []model.Address) {
	for _, end := range x.ends {
		bridge := x.Ends[end].Bridge
		addresses = append(addresses, x.machine.View(x.Bridges[bridge], x.states[bridge]).Address)
	}
	return addresses
}

// In the letter's scenario, bridges 1 and 2 are joined by link 0, and each has a cross link to 3.
const (
	race           = "1-2,1-3,2-3,0-1,0-2,0-3,1-3"
	raceLink, bigD = 0, 3
)

func playRace(w *world, settings model.Settings, seed uint64, toggles []int) (*exchange, error) {
	x := newExchange(w, setupOf("tre+", settings, race))
	if err := x.watch(raceLink, bigD); err != nil {
		return x, err
	}
	return x, x.play(rand.New(rand.NewPCG(seed, 0)), toggles)
}

func TestEveryStepOfTREPlusIsAStepOfTheNonceTheorem(t *testing.T) {
	w, answered := newWorld(theorem(t, "tre-nonce")), false
	rapid.Check(t, func(t *rapid.T) {
		crossOnly, toggles := rapid.Bool().Draw(t, "only cross links fail"), rapid.Permutation([]int{1, 2, 6}).Draw(t, "failures")
		if !crossOnly {
			toggles = slices.Concat(toggles[1:], rapid.SliceOfN(rapid.IntRange(1, 6), 1, 5).Draw(t, "failures and repairs"))
		}
		settings := model.Settings{"feasible": rapid.SampledFrom([]string{"off", "on", "both-ends"}).Draw(t, "feasible")}
		x, err := playRace(w, settings, rapid.Uint64().Draw(t, "schedule"), toggles)
		if err != nil {
			t.Fatal(err)
		}
		if crossOnly && !x.moments[0].stable {
			t.Fatal("the failure of a cross link made a bridge clear its neighbours")
		}
		answered = answered || x.moments[0].replies != 0
	})
	if !answered {
		t.Error("no withdrawal was ever answered")
	}
}

func TestWeakenedNoncesAreNotStepsOfTheTheorem(t *testing.T) {
	w := newWorld(theorem(t, "tre-nonce"))
	for _, nonce := range []string{"off", "keep-cached", "reused"} {
		caught := slices.ContainsFunc(upTo(40), func(seed any) bool {
			_, err := playRace(w, model.Settings{"nonce": nonce}, uint64(seed.(int)), []int{2, 2, 1, 6, 2})
			return err != nil
		})
		if !caught {
			t.Errorf("nonce=%s passes for the rule", nonce)
		}
	}
}
