package rstp

import (
	"strings"

	"github.com/loopfree/loopfree/algorithms/internal/option"
	"github.com/loopfree/loopfree/model"
)

// repairs are no part of the standard. While they are off, every epoch and number is 0.
type repairs struct {
	// epochs starts an epoch when the root is lost. eagerEpochs also does when the path to it
	// lengthens, and begins each epoch with all ports blocked.
	epochs, eagerEpochs bool
	// numberedOffers ties an agreement to one proposal.
	numberedOffers bool
	holdDown       bool // See holddown.go.
}

func epochsOption() model.Option {
	const summary = "Repair: a new epoch retires all information when the root is lost; eager also when a path lengthens, and blocks all ports"
	return option.Departure("epochs", summary, "off", "on", "eager")
}

func readRepairs(s model.Settings) repairs {
	return repairs{
		epochs: s["epochs"] != "off", eagerEpochs: s["epochs"] == "eager",
		numberedOffers: s["agreement"] == "numbered", holdDown: s["hold-down"] == "on",
	}
}

// refuseRepairs panics if a repair is on, since an option's value rules them out.
func refuseRepairs(s model.Settings, because string) {
	for _, repair := range []string{"hold-down=on", "epochs=on", "epochs=eager", "agreement=numbered"} {
		if name, value, _ := strings.Cut(repair, "="); s[name] == value {
			panic(model.UnknownName("repair for "+because+"="+s[because], repair, nil))
		}
	}
}

// needsEpoch reports whether the new root path is so much worse than the old that an epoch begins.
func (m *machine) needsEpoch(before State) bool {
	old, now := before.rootPath, m.rootPath
	lostRoot := before.InTree() && !m.InTree() || now.Root > old.Root
	lengthened := now.Root == old.Root && now.Cost > old.Cost
	return m.config.repairs.epochs && lostRoot || m.config.repairs.eagerEpochs && lengthened
}

// joinEpoch enters a BPDU's epoch if that is later. It reports false if it is earlier.
func (m *machine) joinEpoch(epoch uint16) bool {
	if epoch > m.epoch {
		m.enterEpoch(epoch)
	}
	return epoch >= m.epoch
}

// enterEpoch retires all that the bridge has heard or offered so far.
func (m *machine) enterEpoch(epoch uint16) {
	m.epoch, m.hold = epoch, m.config.initHoldDown()
	for i := range m.ports {
		if p := &m.ports[i]; p.infoIs != disabled {
			p.infoIs, p.newInfo = aged, true
		}
	}
	if m.config.repairs.eagerEpochs {
		m.resetPorts(true)
	}
	m.rootPath = m.config.bridgePriority(m.bridge)
	m.updtRolesTree()
}

// repeatsEpoch has a bridge without a path send hellos, for a root that has missed the epoch.
func (m *machine) repeatsEpoch(i int) bool { return m.ports[i].infoIs == aged && m.epoch > 0 }

// offerNumbers are those of a port's own latest offer, and of the one that it has stored.
type offerNumbers struct{ own, heard uint8 }

// numberOffer notes that a port makes an offer for which no earlier agreement stands.
func (m *machine) numberOffer(p *port) {
	p.numbers.heard = 0
	if m.config.repairs.numberedOffers {
		p.numbers.own++
	}
}

func (p *port) answersLatestOffer(msg BPDU) bool { return msg.Number == p.numbers.own }

func (p *port) numberToSend() uint8 {
	if p.role == model.Designated {
		return p.numbers.own
	}
	return p.numbers.heard
}
