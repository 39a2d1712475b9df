package main

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"net"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/model"
)

// bridge is one instance of the stack. It must not read a clock or touch a network: it learns of time and frames
// from the calls below, and keeps what it sends until it reports.
type bridge struct {
	self     model.Bridge
	settings model.Settings
	protocol rstp.Protocol
	state    rstp.State
	out      model.Outbox[rstp.BPDU]
	seconds  int
}

// newBridge powers a bridge on, with every link down.
func newBridge(s setup) (*bridge, error) {
	address, err := net.ParseMAC(s.Address)
	if err != nil {
		return nil, err
	}
	b := &bridge{settings: model.Settings{"like": "mstpd", "max-age": fmt.Sprint(s.MaxAge)}}
	b.self.ID = model.BridgeID(binary.BigEndian.Uint64(append(binary.BigEndian.AppendUint16(nil, s.Priority), address...)))
	for _, p := range s.Ports {
		b.self.Ports = append(b.self.Ports, model.Interface{Port: model.Port(p.Port), Cost: p.Cost})
	}
	b.protocol = rstp.New(b.settings)
	b.state = b.protocol.Start(b.self, new(model.Outbox[rstp.BPDU]))
	for _, p := range s.Ports {
		b.setLink(p.Port, false)
	}
	return b, nil
}

func (b *bridge) step(e model.Event[rstp.BPDU]) {
	b.state = b.protocol.Step(b.self, b.state, e, &b.out)
}

func (b *bridge) setLink(port uint16, up bool) {
	e := model.Event[rstp.BPDU]{Kind: model.LinkDown, Port: model.Port(port)}
	if up {
		e.Kind = model.LinkUp
	}
	b.step(e)
}

func (b *bridge) receive(port uint16, frame []byte) error {
	bpdu, err := rstp.ParseFrame(frame)
	if err == nil {
		b.step(model.Event[rstp.BPDU]{Kind: model.Receive, Port: model.Port(port), Message: bpdu})
	}
	return err
}

func (b *bridge) passSecond() {
	b.step(model.Event[rstp.BPDU]{Kind: model.Tick, Name: rstp.OneSecond})
	b.seconds++
	if b.seconds%2 == 0 {
		b.step(model.Event[rstp.BPDU]{Kind: model.Hello})
	}
}

func (b *bridge) report() report {
	tree := b.protocol.View(b.self, b.state).Tree
	root := net.HardwareAddr(binary.BigEndian.AppendUint64(nil, uint64(tree.Root))[2:])
	r := report{Root: root.String(), Cost: tree.Cost, Ports: map[uint16]string{}}
	for _, p := range tree.Ports {
		r.Ports[uint16(p.Port)] = p.Role.String() + " " + p.State.String()
	}
	for _, e := range b.out.Sent {
		frame := e.Message.Frames(model.Sender{Bridge: b.self.ID, Port: e.Port, Settings: b.settings})[0]
		r.Sent = append(r.Sent, sent{uint16(e.Port), hex.EncodeToString(frame)})
	}
	b.out.Sent = nil
	return r
}
