package drawing

import (
	"slices"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/reports/internal/layout"
)

// Key is one entry of a legend. Sign is SVG that fits 40 by 22 pixels around the origin.
type Key struct {
	Sign, Meaning string
}

// legend explains the kinds of mark that are used.
func legend(marks []mark) (keys []Key) {
	const stroke = "M-17 0H17"
	left, right := point{X: -28, Y: -8}, point{X: 28, Y: -8}
	line := layout.Route{{left, left, right, right}}.Line(false)
	link := func(k kind) string { return `<path class="` + classes[k] + `" d="` + stroke + `"/>` }
	sign := func(k kind, content string) string { return placed(classes[k], point{}, content) }
	mishap := func(k kind) Key { return Key{sign(k, mishapSigns[k].Sign), mishapSigns[k].Meaning} }
	for _, entry := range []struct {
		kind
		Key
	}{
		{loopArrow, Key{arrow(loopArrow, line), "the loop"}},
		{waitArrow, Key{arrow(waitArrow, line), "waits for the next"}},
		{pathArrow, Key{arrow(pathArrow, line), "the frame's way"}},
		{forwardArrow, Key{arrow(forwardArrow, line), "forwarding"}},
		{targetBridge, Key{sign(targetBridge, targetSign), "destination"}},
		{wrongBridge, Key{sign(wrongBridge, wrongSign), "goes wrong here"}},
		{deadEnd, Key{sign(deadEnd, deadEndSign), "dead end"}},
		{treeLink, Key{link(treeLink), "tree link"}},
		{crossLink, Key{link(crossLink), "cross link"}},
		{failedLink, Key{brokenLink(failedLink, stroke, point{}), "failed link"}},
		{unpluggedLink, Key{brokenLink(unpluggedLink, stroke, point{}), "not plugged in"}},
		{unnoticedChange, Key{sign(unnoticedChange, unnoticedSign), "not yet noticed"}},
		{messages, Key{sign(messages, messageSign), "message in flight"}},
		{actingBridge, Key{sign(actingBridge, actingSign), "took the step"}},
		{rootBridge, Key{sign(rootBridge, boxSign(rootBridge, 26, 13)), "root"}},
		{failedBridge, Key{sign(failedBridge, boxSign(failedBridge, 30, 17)), "failed bridge"}},
		{unmanagedBridge, Key{sign(unmanagedBridge, boxSign(unmanagedBridge, 30, 17)), "no protocol"}},
		{endHost, Key{sign(endHost, boxSign(endHost, 30, 17)), "end host"}},
		{forwardingPort, Key{sign(forwardingPort, portSign("D1")), "port forwards"}},
		{learningPort, Key{sign(learningPort, portSign("D1")), "port learns"}},
		{discardingPort, Key{sign(discardingPort, portSign("A1")), "port discards"}},
		{crossedPort, Key{sign(crossedPort, crossedSign), "discards, yet is crossed"}},
		{mutePort, mishap(mutePort)},
		{filteredPort, mishap(filteredPort)},
		{stuckPort, mishap(stuckPort)},
		{defendedPort, Key{sign(defendedPort, defenceSign("loop-guard")), "a defence acts"}},
	} {
		if uses(marks, entry.kind) {
			keys = append(keys, entry.Key)
		}
	}
	return keys
}

func uses(marks []mark, kinds ...kind) bool {
	return slices.ContainsFunc(marks, func(m mark) bool { return slices.Contains(kinds, m.kind) })
}

// footnote explains the text on bridges and ports.
func (s *Scene) footnote(marks []mark) (note string) {
	if s.run.Moments[0].Traits.Unicast == model.ByAddress {
		note = "Addresses are below the names. "
	}
	if uses(marks, forwardingPort, learningPort, discardingPort) {
		note += "Ports: R root, D designated, A alternate, B backup; a bare number is disabled."
	}
	return note
}
