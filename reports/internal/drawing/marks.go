package drawing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/network"
)

// mark is one thing in a picture.
type mark struct {
	kind kind
	// at is a bridge, a link or an end, as the kind says.
	at   int
	text string
}

// kind is what a mark shows. Later kinds are drawn on top.
type kind uint8

const (
	loopBand        kind = iota // at a link
	loopHalo                    // at a bridge
	crossLink                   // at a link
	treeLink                    // at a link
	failedLink                  // at a link
	unpluggedLink               // at a link
	forwardArrow                // at the end that it leads to, as are the next three
	pathArrow                   // the way of the frame that goes wrong
	loopArrow                   // on a cycle that the frame reaches
	waitArrow                   // on a cycle of links that wait for each other
	plainBridge                 // at a bridge, as are all up to the ports
	rootBridge                  // with no root port
	failedBridge                // switched off
	unmanagedBridge             // without the protocol
	endHost
	bridgeDetail   // the line below the name
	targetBridge   // the frame's destination
	wrongBridge    // where the frame's way ends, or the wrong route is held
	actingBridge   // the one that took the step
	forwardingPort // at an end, as are all the rest
	learningPort
	discardingPort
	mutePort
	filteredPort
	stuckPort
	defendedPort // the text names the defences that act
	deadEnd      // beyond which a broadcast should go on
	crossedPort  // that discards, yet a frame crosses it; the text says why
	droppingPort // the same, but the frame goes no further
	unnoticedChange
	messages
)

func compareMarks(a, b mark) int {
	return cmp.Or(cmp.Compare(a.kind, b.kind), a.at-b.at, strings.Compare(a.text, b.text))
}

// eventMarks returns what a moment shows whichever tree and frame are chosen.
func (s *Scene) eventMarks(moment int) (marks []mark) {
	m := s.run.Moments[moment]
	for end, waiting := range m.InFlight {
		if len(waiting) > 0 {
			lines := make([]string, len(waiting))
			for i, message := range waiting {
				lines[i] = strings.ReplaceAll(message, "\n", " ")
			}
			marks = append(marks, mark{messages, end, strings.Join(lines, "\n")})
		}
		if m.Unnoticed[end] {
			marks = append(marks, mark{kind: unnoticedChange, at: end})
		}
	}
	for bridge := range s.Bridges {
		if moment > 0 && s.run.Trace.Steps[moment-1].Bridge == s.Name(bridge) {
			marks = append(marks, mark{kind: actingBridge, at: bridge})
		}
	}
	if moment == s.last() {
		marks = append(marks, s.violationMarks()...)
	}
	return marks
}

// TreeChoice is the index of the bridge whose instance is shown, or mainTree.
type TreeChoice int

// mainTree chooses the spanning tree.
const mainTree TreeChoice = -1

// Of returns a bridge's part in the chosen tree, which may be absent.
func (choice TreeChoice) Of(s *network.Snapshot, bridge int) model.Tree {
	view := s.Views[bridge]
	if view == nil {
		return model.Tree{}
	}
	if choice == mainTree {
		return view.Tree
	}
	for _, tree := range view.Instances {
		if tree.Root == s.Bridges[choice].ID {
			return tree
		}
	}
	return model.Tree{}
}

// Links says, by link, which are some bridge's way to the chosen tree's root.
func (choice TreeChoice) Links(s *network.Snapshot) []bool {
	inTree := make([]bool, len(s.Working))
	for bridge := range s.Views {
		if end := s.EndAt(bridge, choice.Of(s, bridge).RootPort()); end >= 0 {
			inTree[s.Ends[end].Link] = true
		}
	}
	return inTree
}

// IsRoot reports whether a bridge takes itself for the chosen tree's root.
func (choice TreeChoice) IsRoot(s *network.Snapshot, bridge int) bool {
	tree := choice.Of(s, bridge)
	return tree.Ports != nil && tree.RootPort() == model.NoPort && s.NameOf(tree.Root) == s.Name(bridge) // Its priority may have changed.
}

// Detail returns the line below a bridge's name: its address, or else its place in the tree.
func Detail(s *network.Snapshot, bridge int, choice TreeChoice) string {
	view, tree := s.Views[bridge], choice.Of(s, bridge)
	switch {
	case view == nil:
		return "failed"
	case view.Damage != nil && view.Damage.Unmanaged:
		return "no protocol"
	case s.IsIdleHost(bridge):
		return "host"
	case choice.IsRoot(s, bridge):
		return "root"
	case view.Address.Valid():
		return view.Address.String()
	case view.Gateway.Valid():
		return "below " + view.Gateway.String()
	case s.Traits.Unicast == model.ByAddress:
		return "no address"
	case tree.Ports == nil:
		return ""
	case choice == mainTree:
		return fmt.Sprintf("cost %d to %s", tree.Cost, clip(s.NameOf(tree.Root), longestName/2))
	case tree.RootPort() == model.NoPort:
		return "no path"
	}
	return fmt.Sprintf("cost %d", tree.Cost)
}

// PortLabel is a role's letter and the port's number, as in "R2". A disabled port has no letter.
func PortLabel(status model.PortStatus) string {
	letters := map[model.Role]string{model.Root: "R", model.Designated: "D", model.Alternate: "A", model.Backup: "B"}
	return fmt.Sprint(letters[status.Role], status.Port)
}

var portKinds = map[model.PortState]kind{model.Forwarding: forwardingPort, model.Learning: learningPort}

// treeMarks returns the links, bridges and ports as they stand in one tree.
func (s *Scene) treeMarks(choice TreeChoice, moment int) (marks []mark) {
	now := s.run.Moments[moment].Snapshot
	for link, inTree := range choice.Links(now) {
		m := mark{kind: crossLink, at: link}
		switch {
		case moment < s.pluggedIn[link]:
			m.kind = unpluggedLink
		case !now.Working[link]:
			m.kind = failedLink
		case inTree:
			m.kind = treeLink
		}
		marks = append(marks, m)
	}
	for bridge := range now.Views {
		marks = append(marks, mark{kind: boxKind(now, bridge, choice), at: bridge}, mark{bridgeDetail, bridge, Detail(now, bridge, choice)})
		marks = append(marks, portMarks(now, bridge, choice)...)
	}
	return marks
}

func boxKind(s *network.Snapshot, bridge int, choice TreeChoice) kind {
	switch {
	case s.Views[bridge] == nil:
		return failedBridge
	case DamageAt(s, bridge).Unmanaged:
		return unmanagedBridge
	case s.IsIdleHost(bridge):
		return endHost
	case choice.IsRoot(s, bridge):
		return rootBridge
	}
	return plainBridge
}

// DamageAt returns what mishaps have done to a bridge, which may be nothing.
func DamageAt(s *network.Snapshot, bridge int) model.Damage {
	if view := s.Views[bridge]; view != nil && view.Damage != nil {
		return *view.Damage
	}
	return model.Damage{}
}

// portMarks shows what a bridge tells its ports to do, and what mishaps and defences do to them.
func portMarks(s *network.Snapshot, bridge int, choice TreeChoice) (marks []mark) {
	for _, status := range choice.Of(s, bridge).Ports {
		end := s.EndAt(bridge, status.Port)
		marks = append(marks, mark{cmp.Or(portKinds[status.State], discardingPort), end, PortLabel(status)})
		if status.Acting != 0 {
			marks = append(marks, mark{defendedPort, end, status.Acting.String()})
		}
	}
	damage := DamageAt(s, bridge)
	for k, ports := range map[kind][]model.Port{mutePort: damage.Mute, filteredPort: damage.Filtered, stuckPort: damage.Stuck} {
		for _, port := range ports {
			marks = append(marks, mark{kind: k, at: s.EndAt(bridge, port)})
		}
	}
	return marks
}

// sameTree reports whether treeMarks would give the same for two snapshots.
func sameTree(a, b *network.Snapshot, choice TreeChoice) bool {
	return unchanged(a, b, func(bridge int) bool {
		was, is := choice.Of(a, bridge), choice.Of(b, bridge)
		return was.Root == is.Root && slices.Equal(was.Ports, is.Ports) && (a.Views[bridge] == nil) == (b.Views[bridge] == nil) &&
			(a.Views[bridge] == nil || a.Views[bridge].Damage == b.Views[bridge].Damage) && Detail(a, bridge, choice) == Detail(b, bridge, choice)
	})
}

// unchanged reports whether the same links work, and each bridge whose view differs is alike in
// what matters. A step changes one view, so this is much cheaper than drawing again.
func unchanged(a, b *network.Snapshot, alike func(bridge int) bool) bool {
	for bridge := range a.Views {
		if a.Views[bridge] != b.Views[bridge] && !alike(bridge) {
			return false
		}
	}
	return slices.Equal(a.Working, b.Working)
}
