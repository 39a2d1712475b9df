package invariants

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/nonce"
)

// NonceWithdrawal is the property that, after B loses its neighbour D, B relies on a neighbour's
// advertised link to D only once that neighbour has answered B's latest withdrawal. Regaining D or
// clearing all neighbours ends the obligation.
func NonceWithdrawal() Property {
	return Property{
		Name: "nonce-withdrawal", Summary: "A lost neighbour is reached through another only after its answer",
		Lens: network.EachBridge, Sliceable: true, Observer: withdrawalObserver{}, Check: findUnansweredReliance,
		Vacuous: "no bridge ever had to withdraw a neighbour",
		Arises: func(s *network.Snapshot) bool {
			for bridge := range s.Views {
				if len(withdrawalsAt(s, bridge).open) > 0 {
					return true
				}
			}
			return false
		},
	}
}

// withdrawalObserver numbers a bridge's losses, pins the number on each withdrawal, and copies it
// to the answer. So it knows which withdrawal was answered, whatever the nonces say.
type withdrawalObserver struct{}

type withdrawals struct {
	losses uint32
	open   []obligation
}

type obligation struct {
	lost     model.Address
	number   uint32
	answered []model.Port
}

func withdrawalsAt(s *network.Snapshot, bridge int) withdrawals {
	l, _ := s.Memory(withdrawalObserver{}, bridge).(withdrawals)
	return l
}

func hasNeighbour(view *model.View, address model.Address) bool {
	return slices.ContainsFunc(view.Neighbours, func(n model.Neighbour) bool { return n.Address == address })
}

func (withdrawalObserver) Observe(memory any, o model.Observation) (any, []uint32) {
	old, _ := memory.(withdrawals)
	next := withdrawals{losses: old.losses}
	for _, ob := range old.open {
		if len(o.After.Neighbours) > 0 && !hasNeighbour(o.After, ob.lost) {
			next.open = append(next.open, ob.after(o))
		}
	}
	for _, n := range o.Before.Neighbours {
		if o.Event == model.LinkDown && n.Port == o.Port && len(o.After.Neighbours) > 0 && !hasNeighbour(o.After, n.Address) {
			next.losses++
			next.open = append(next.open, obligation{lost: n.Address, number: next.losses})
		}
	}
	tags := make([]uint32, len(o.Sent))
	for i, sent := range o.Sent {
		tags[i] = next.tag(sent, o)
	}
	if next.losses == 0 {
		return nil, tags
	}
	return next, tags
}

// after brings an obligation up to date with an answer, or with a link whose other end may be new.
func (ob obligation) after(o model.Observation) obligation {
	i, present := slices.BinarySearch(ob.answered, o.Port)
	switch {
	case !present && o.Signal == model.Signal{Kind: nonce.Answer, About: ob.lost} && o.Tag == ob.number:
		ob.answered = slices.Concat(ob.answered[:i], []model.Port{o.Port}, ob.answered[i:])
	case present && o.Event == model.LinkDown:
		ob.answered = slices.Concat(ob.answered[:i], ob.answered[i+1:])
	}
	return ob
}

func (l withdrawals) tag(sent model.Envelope[model.Signal], o model.Observation) uint32 {
	about := sent.Message.About
	switch sent.Message.Kind {
	case nonce.Withdrawal:
		if i := slices.IndexFunc(l.open, func(ob obligation) bool { return ob.lost == about }); i >= 0 {
			return l.open[i].number
		}
	case nonce.Answer:
		if sent.Port == o.Port && o.Signal == (model.Signal{Kind: nonce.Withdrawal, About: about}) {
			return o.Tag
		}
	}
	return 0
}

func findUnansweredReliance(s *network.Snapshot) *Violation {
	for bridge := range s.Views {
		for _, ob := range withdrawalsAt(s, bridge).open {
			for _, f := range framesThrough(ob.lost) {
				decision, _ := s.Forward(bridge, f, model.NoPort, nil)
				if decision.Via != ob.lost || decision.Port == model.NoPort || slices.Contains(ob.answered, decision.Port) {
					continue
				}
				end := s.EndAt(bridge, decision.Port)
				return &Violation{
					Summary: fmt.Sprintf("%s has lost %s and relies on %s's link to it, but %[3]s has not answered the latest withdrawal",
						s.Name(bridge), nameAddress(s, ob.lost), s.Name(s.Across(end))),
					Path: []Hop{forwardingHop(s, f, bridge, -1, s.Ends[end].Peer)},
				}
			}
		}
	}
	return nil
}

// framesThrough returns frames that a link to an address could serve: for it, for the bridges
// above it, and for one below it.
func framesThrough(address model.Address) []model.Frame {
	const anyPort = 255
	frames := []model.Frame{{Address: address.Child(anyPort)}}
	for depth := range address.Depth() + 1 {
		frames = append(frames, model.Frame{Address: address.Ancestor(depth)})
	}
	slices.Reverse(frames)
	return frames
}
