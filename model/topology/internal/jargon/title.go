// Package jargon knows the words in which operators describe a network: the titles of columns and
// attributes, their values, and the names of ports.
package jargon

import (
	"regexp"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// Field is what a column or an attribute tells.
type Field int

// The fields.
const (
	Unknown Field = iota
	Device
	Port
	Label
	Cost
	Weight // a cost in a list, but elsewhere perhaps a length or a capacity
	Priority
	Bundle
	Status
	Disabled
	Type // of a cable, a port or a device
	Role
	Capability
	Speed
	Defence // one, which is on or off
	Defences
	MSTP
)

// Side is the end of a link that a title speaks of.
type Side int

// The sides.
const (
	A Side = iota
	B
	Both
)

// Title is the meaning of a column's or an attribute's name.
type Title struct {
	Field   Field
	Side    Side
	Defence model.Defences
	// Weak marks a title, such as "End", that names a device only if no other column does.
	Weak bool
}

const (
	device = `(?:device|switch|bridge|node|host|system|router)`
	stp    = `(?:r?stp|spanningtree)`
	side   = `(?:side|end|endpoint)?(?:(a|1|u|source|src|from|local|left|near|start|tail)|` +
		`(b|z|2|v|target|destination|dest|dst|to|remote|peer|neighbou?r|right|far|end|head))(?:side|end)?`
)

// things lists what a title may name. Their patterns capture nothing.
var things = []struct {
	pattern string
	Title
}{
	{device + `(?:name|id|number)?|hostname|sysname`, Title{Field: Device}},
	{device + `?(?:port|interface|intf|intrfce|iface|if|termination)(?:name|id|number)?`, Title{Field: Port}},
	{`label`, Title{Field: Label}},
	{`(?:admin|path|link|port|interface|` + stp + `)*costs?`, Title{Field: Cost}},
	{`weight|metric`, Title{Field: Weight}},
	{`(?:root|` + device + `|` + stp + `)*prio(?:rity)?`, Title{Field: Priority}},
	{`(?:lag|lacp|bundle|bond|(?:port|ether)channel|channelgroup|aggregat(?:e|ion)|linkaggregation|ae|po)(?:name|id|number|group)?`, Title{Field: Bundle}},
	{`(?:cable|link|port|interface|admin|oper|connection)*(?:status|state)|enabled|connected|active`, Title{Field: Status}},
	{`shut(?:down)?|disabled?|planned`, Title{Field: Disabled}},
	{`(?:cable|link|port|termination|connection|` + device + `)?(?:type|kind)|medi(?:a|um)`, Title{Field: Type}},
	{device + `?(?:role|function)`, Title{Field: Role}},
	{`capabilit(?:y|ies)`, Title{Field: Capability}},
	{`(?:link|port)?(?:speed|bandwidth|bw|capacity)(?:[kmg]bps|[kmg]bit|raw)?`, Title{Field: Speed}},
	{stp + `?(?:portfast|edgeport|adminedge(?:port)?)|` + stp + `edge`, Title{Field: Defence, Defence: model.EdgePort}},
	{stp + `?autoedge(?:port)?`, Title{Field: Defence, Defence: model.AutoEdge}},
	{stp + `?bpdu(?:guard|protect(?:ion)?)`, Title{Field: Defence, Defence: model.BPDUGuard}},
	{stp + `?(?:root(?:guard|protect(?:ion)?)|guardroot)`, Title{Field: Defence, Defence: model.RootGuard}},
	{stp + `?(?:loopguard|guardloop)`, Title{Field: Defence, Defence: model.LoopGuard}},
	{stp + `?(?:defen[cs]es?|guards?)|` + stp + `(?:porttype|protection)`, Title{Field: Defences}},
	{stp + `?mst[pi]?(?:\d.*|region.*|instance.*|revision|name|id|config.*|cost|priority)?|` + stp + `(?:region|instance)s?`, Title{Field: MSTP}},
}

var (
	// titlePattern matches a side, a thing, or both in either order: "to", "Port", "Cost A", "side_b_type".
	titlePattern = func() *regexp.Regexp {
		var patterns []string
		for _, thing := range things {
			patterns = append(patterns, "("+thing.pattern+")")
		}
		return regexp.MustCompile(`^(?:` + device + `?` + side + `(?:id|name)??)?(?:` + strings.Join(patterns, "|") + `)?(?:` + side + `)?$`)
	}()
	weakTitle   = regexp.MustCompile(`^(start|end|tail|head|.*name)$`)
	netBoxPort  = regexp.MustCompile(`^side[ab]name$`)
	remark      = regexp.MustCompile(`\(.*\)|\[.*\]`)
	currency    = regexp.MustCompile(`(?i)[(\[](\pS|usd|eur|gbp)[)\]]`)
	punctuation = regexp.MustCompile(`[\s\pZ_./#*()\[\]?-]|:$`)
	weighty     = regexp.MustCompile(`(?i)cost|prio|metric|weight|guard|portfast|bpdu|(^|[^a-z])r?stp|spanning`)
)

// Fold returns text in lower case, without spaces or punctuation.
func Fold(text string) string { return punctuation.ReplaceAllString(strings.ToLower(text), "") }

// ParseTitle reads a title in any letter case and punctuation.
func ParseTitle(text string) Title {
	const longest = 100
	if len(text) > longest || currency.MatchString(text) {
		return Title{}
	}
	title := parseFolded(Fold(text))
	if title.Field == Unknown && remark.MatchString(text) {
		return parseFolded(Fold(remark.ReplaceAllString(text, "")))
	}
	return title
}

func parseFolded(text string) Title {
	match := titlePattern.FindStringSubmatch(text)
	if match == nil || text == "" {
		return Title{}
	}
	before, named, after := match[1:3], match[3:3+len(things)], match[3+len(things):]
	if before[A]+before[B] != "" && after[A]+after[B] != "" {
		return Title{}
	}
	title := Title{Field: Device, Weak: weakTitle.MatchString(text)}
	for i, thing := range named {
		if thing != "" {
			title = things[i].Title
		}
	}
	if netBoxPort.MatchString(text) {
		title = Title{Field: Port}
	}
	switch {
	case before[B]+after[B] != "":
		title.Side = B
	case before[A]+after[A] == "":
		title.Side = Both
	}
	return title
}

// MayShapeTree reports whether a name hints at something that a spanning tree depends on.
func MayShapeTree(text string) bool { return weighty.MatchString(text) }
