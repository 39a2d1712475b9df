package topology

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// Limits, far above what can be searched, that keep a mistaken input from exhausting the machine.
const (
	maxBridges   = 100_000
	maxLinks     = 1_000_000
	maxFileSize  = 64 << 20
	maxNameBytes = 1024
	maxID        = 1<<48 - 1
	maxCost      = 200_000_000 // as in IEEE 802.1D
)

var (
	errTooManyBridges = fmt.Errorf("more than the limit of %d bridges", maxBridges)
	errTooManyLinks   = fmt.Errorf("more than the limit of %d links", maxLinks)
	errFileTooLarge   = fmt.Errorf("larger than the limit of %d MB", maxFileSize>>20)
)

// Validate reports the first thing that makes t no network: no bridges, a name or id used twice,
// a link to nowhere, two cables in one port, a number out of range, or settings for a bridge that is not there.
func (t *Topology) Validate() error {
	_, link, err := t.firstInvalid()
	if link >= 0 {
		return fmt.Errorf("link %d: %w", link+1, err)
	}
	return err
}

// firstInvalid returns what is wrong with t, and the bridge or link that it is about. The other is -1.
func (t *Topology) firstInvalid() (bridge, link int, _ error) {
	switch {
	case len(t.Bridges) == 0:
		return -1, -1, errors.New("the network has no bridges")
	case len(t.Bridges) > maxBridges:
		return -1, -1, errTooManyBridges
	case len(t.Links) > maxLinks:
		return -1, -1, errTooManyLinks
	}
	names := make(map[string]bool, len(t.Bridges))
	owners := make(map[uint64]string, len(t.Bridges))
	for i, b := range t.Bridges {
		if err := b.validate(); err != nil {
			return i, -1, err
		}
		if names[b.Name] {
			return i, -1, fmt.Errorf("two bridges are named %q", b.Name)
		}
		if owner, taken := owners[b.ID]; taken {
			return i, -1, fmt.Errorf("bridges %q and %q both have id %d", owner, b.Name, b.ID)
		}
		names[b.Name], owners[b.ID] = true, b.Name
	}
	cabled := make(map[End]bool, 2*len(t.Links))
	for i, l := range t.Links {
		if l.Cost < 1 || l.Cost > maxCost {
			return -1, i, fmt.Errorf("cost %d is not from 1 to %d", l.Cost, maxCost)
		}
		for _, end := range l.ends() {
			if err := t.plugIn(*end, cabled); err != nil {
				return -1, i, err
			}
		}
	}
	return -1, -1, t.validateSettings()
}

func (b Bridge) validate() error {
	if b.Name == "" {
		return errors.New("a bridge has an empty name")
	}
	if b.ID > maxID {
		return fmt.Errorf("the id of bridge %q does not fit in 48 bits", b.Name)
	}
	if b.Kind > edge.Registrar {
		return fmt.Errorf("bridge %q is of no known kind", b.Name)
	}
	return validateName(b.Name)
}

func validateName(name string) error {
	if len(name) > maxNameBytes {
		return fmt.Errorf("the name that starts %.20q is longer than the limit of %d bytes", name, maxNameBytes)
	}
	if !utf8.ValidString(name) {
		return fmt.Errorf("the name %q is not UTF-8", name)
	}
	return nil
}

// plugIn checks one end and records it in cabled, once by number and once by label.
func (t *Topology) plugIn(end End, cabled map[End]bool) error {
	if end.Bridge < 0 || end.Bridge >= len(t.Bridges) {
		return fmt.Errorf("there is no bridge with index %d", end.Bridge)
	}
	name := t.Bridges[end.Bridge].Name
	if end.Port < 1 || end.Port > model.MaxPort {
		return fmt.Errorf("port %d of bridge %q is not from 1 to %d", end.Port, name, model.MaxPort)
	}
	if end.Cost > maxCost {
		return fmt.Errorf("cost %d at port %d of bridge %q is above %d", end.Cost, end.Port, name, maxCost)
	}
	if known, _ := model.ParseDefences(end.Defences.String()); known != end.Defences {
		return fmt.Errorf("port %d of bridge %q has a defence of no known kind", end.Port, name)
	}
	byNumber, byLabel := End{Bridge: end.Bridge, Port: end.Port}, End{Bridge: end.Bridge, Label: end.Label}
	if cabled[byNumber] {
		return fmt.Errorf("port %d of bridge %q has two cables", end.Port, name)
	}
	cabled[byNumber] = true
	if end.Label == "" {
		return nil
	}
	if cabled[byLabel] {
		return fmt.Errorf("port %q of bridge %q has two cables", end.Label, name)
	}
	cabled[byLabel] = true
	return validateName(end.Label)
}
