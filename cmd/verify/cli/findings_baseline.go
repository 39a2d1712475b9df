package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/stamp"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/model/topology"
)

var baselineFormat = stamp.Format{What: "baseline", Name: "loopfree-baseline", Version: 1}

// baseline lists the violations that a team has accepted.
type baseline struct {
	Format   string       `json:"format"`
	Version  int          `json:"version"`
	Accepted []acceptance `json:"accepted"`
}

// acceptance accepts that one property fails for one protocol, network and bounds. It names no
// trace, because another seed finds another trace of the same flaw.
type acceptance struct {
	Property string `json:"property"`
	Protocol string `json:"protocol"`
	// On names the real bridges that ran, as --on does.
	On string `json:"on,omitempty"`
	// Options holds those that differ from their defaults, as name=value.
	Options []string `json:"options,omitempty"`
	// Network is for readers. Digest decides, so that a file may be moved but not rewired.
	Network string           `json:"network"`
	Digest  string           `json:"digest"`
	Bounds  network.Scenario `json:"bounds"`
	// Mishaps holds the kinds that were taken in turn.
	Mishaps []string `json:"mishaps,omitempty"`
	// Note starts as what was found, and is the team's to change.
	Note string `json:"note,omitempty"`
}

func newBaseline() *baseline {
	return &baseline{Format: baselineFormat.Name, Version: baselineFormat.Version, Accepted: []acceptance{}}
}

func newAcceptance(job checker.Job, property string) acceptance {
	a := acceptance{
		Property: property, Protocol: job.Machine.Info.Name, Options: job.Machine.Changed(),
		Network: job.Topology.Name, Digest: digestOf(job.Topology, job.Machine), Bounds: job.Scenario,
		Mishaps: system.MishapKinds(job.Machine, job.Mishaps),
	}
	if live := system.LiveOf(job.Machine); live != nil {
		a.On = live.On()
	}
	return a
}

// digestOf hashes all that a protocol can tell of a network. It is part of the baseline's format.
func digestOf(t *topology.Topology, m *model.Machine) string {
	if len(t.Bridges) == 0 {
		return "random"
	}
	var lines []string
	for _, bridge := range t.Bridges {
		lines = append(lines, fmt.Sprintln("bridge", uint64(bridge.BridgeID()), bridge.Transit))
		if bridge.Kind != edge.Capable {
			lines = append(lines, fmt.Sprintln(bridge.Kind, uint64(bridge.BridgeID())))
		}
		for name, value := range t.Settings[bridge.Name] {
			lines = append(lines, fmt.Sprintf("set %d %q %q\n", uint64(bridge.BridgeID()), name, value))
		}
	}
	for key := range m.Settings { // Names do not count otherwise, but these decide who is set.
		_, name, _ := m.Info.OptionOf(key)
		if i := slices.IndexFunc(t.Bridges, func(b topology.Bridge) bool { return b.Name == name }); i >= 0 {
			lines = append(lines, fmt.Sprintf("name %d %q\n", uint64(t.Bridges[i].BridgeID()), name))
		}
	}
	end := func(e topology.End) string { return fmt.Sprint(uint64(t.Bridges[e.Bridge].BridgeID()), ":", e.Port) }
	for _, link := range t.Links {
		a, b := end(link.A), end(link.B)
		lines = append(lines, fmt.Sprintln("link", min(a, b), max(a, b), link.Cost))
		for _, e := range []topology.End{link.A, link.B} {
			if e.Cost != 0 || e.Defences != 0 {
				lines = append(lines, fmt.Sprintln("port", end(e), e.Cost, e.Defences))
			}
		}
	}
	slices.Sort(lines)
	return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(nil, lines)))
}

// compare is 0 for two acceptances of the same thing.
func (a acceptance) compare(b acceptance) int {
	if order := cmp.Or(cmp.Compare(a.Protocol, b.Protocol), cmp.Compare(a.On, b.On), cmp.Compare(a.Digest, b.Digest), cmp.Compare(a.Property, b.Property)); order != 0 {
		return order
	}
	a.Bounds.EachTurn, b.Bounds.EachTurn = false, false // That follows from which other properties are checked.
	return cmp.Or(
		slices.Compare(slices.Sorted(slices.Values(a.Options)), slices.Sorted(slices.Values(b.Options))),
		slices.Compare(a.Bounds.Bounds(), b.Bounds.Bounds()), slices.Compare(a.Mishaps, b.Mishaps))
}

func (b *baseline) find(wanted acceptance) int {
	return slices.IndexFunc(b.Accepted, func(a acceptance) bool { return a.compare(wanted) == 0 })
}

func (b *baseline) accepts(job checker.Job, property string) bool {
	return len(b.Accepted) > 0 && b.find(newAcceptance(job, property)) >= 0
}

// update accepts a result's violations and drops what now holds. What was merely not found stays.
func (b *baseline) update(path string, r *checker.Result) error {
	for _, p := range r.Properties {
		entry := newAcceptance(r.Job, p.Property.Name)
		switch i := b.find(entry); {
		case i < 0 && p.Verdict == checker.Violated:
			entry.Note = p.Reason
			if p.Counterexample != nil {
				entry.Note = p.Counterexample.Violation.Summary
			}
			b.Accepted = append(b.Accepted, entry)
		case i >= 0 && p.Verdict == checker.Holds:
			b.Accepted = slices.Delete(b.Accepted, i, i+1)
		}
	}
	slices.SortFunc(b.Accepted, acceptance.compare)
	data, err := json.MarshalIndent(b, "", "  ")
	if err != nil {
		return err
	}
	return writeFile(path, append(data, '\n'))
}

func readBaseline(ctx context.Context, path string, mayBeMissing bool) (*baseline, error) {
	data, err := readFile(ctx, path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && mayBeMissing:
		return newBaseline(), nil
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no baseline %s; --update-baseline makes one", path)
	case err != nil:
		return nil, err
	}
	b := new(baseline)
	_, err = baselineFormat.Decode(path, data, b)
	return b, err
}
