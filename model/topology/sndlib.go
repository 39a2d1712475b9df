package topology

import (
	"regexp"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

var (
	sndlibSection = regexp.MustCompile(`^([A-Z_]+)\s*\($`)
	sndlibNode    = regexp.MustCompile(`^([^\s()]+)\s*(\([^()]*\))?$`)
	// sndlibLink captures the ends, and the routing cost that is the third number after them.
	sndlibLink = regexp.MustCompile(`^[^\s()]+\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)(?:\s*\S+\s+\S+\s+(\S+))?`)
)

// readSNDlib reads the native format of the Survivable Network Design Library.
func (d *draft) readSNDlib(text string) {
	section, start, hasLinks := "", 0, false
	for number, line := range decode.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		line = strings.TrimSpace(line)
		switch heading := sndlibSection.FindStringSubmatch(line); {
		case line == "":
		case line == ")":
			section = ""
		case heading != nil && section == "":
			section, start, hasLinks = heading[1], number, hasLinks || heading[1] == "LINKS"
		case section == "NODES":
			d.declare(mustMatch(sndlibNode, line, number, "NAME ( X Y )")[1], number)
		case section == "LINKS":
			link := mustMatch(sndlibLink, line, number, "NAME ( A B ) …")
			d.addSNDlibLink(link[1], link[2], link[3], number)
		}
	}
	if section != "" {
		decode.Failf(start, "the section %s is never closed", section)
	}
	if !hasLinks {
		decode.Failf(0, "this SNDlib file has no LINKS; give the network, not a model or a solution")
	}
	d.mergeIfAllOpposite()
}

func mustMatch(pattern *regexp.Regexp, text string, line int, shape string) []string {
	match := pattern.FindStringSubmatch(text)
	if match == nil {
		decode.Failf(line, "expected %s, found %.60q", shape, text)
	}
	return match
}

func (d *draft) readSNDlibXML(structure tree.Node) {
	for _, node := range structure.Get("nodes").All("node") {
		d.declare(node.Required("id", "a node"), node.Line)
	}
	for _, link := range structure.Get("links").All("link") {
		d.addSNDlibLink(link.Get("source").Text, link.Get("target").Text, link.Get("routingCost").Text, link.Line)
	}
	d.mergeIfAllOpposite()
}

var routingCosts = topic{"link", "ignored the routing cost of %s, which is a price and no path cost: %s"}

func (d *draft) addSNDlibLink(a, b, routingCost string, line int) {
	l := draftLink{a: draftEnd{key: a}, b: draftEnd{key: b}, line: line}
	if strings.Trim(routingCost, "0.") != "" {
		d.note(routingCosts, l.name())
	}
	d.link(l)
}
