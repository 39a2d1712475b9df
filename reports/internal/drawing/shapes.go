package drawing

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/reports/internal/layout"
)

type point = layout.Point

// The classes that drawing.css gives a look to.
var classes = map[kind]string{
	loopBand: "band", loopHalo: "halo", crossLink: "link cross", treeLink: "link tree", failedLink: "link failed",
	forwardArrow: "arrow", pathArrow: "arrow path", loopArrow: "arrow loop",
	plainBridge: "bridge", rootBridge: "bridge root", failedBridge: "bridge failed", bridgeDetail: "detail",
	targetBridge: "target", wrongBridge: "faulty", actingBridge: "acting",
	forwardingPort: "port forwarding", learningPort: "port learning", discardingPort: "port discarding",
	unnoticedChange: "unnoticed", messages: "messages",
	unpluggedLink: "link unplugged", waitArrow: "arrow loop waits", unmanagedBridge: "bridge unmanaged", endHost: "bridge host",
	mutePort: "mishap mute", filteredPort: "mishap filtered", stuckPort: "mishap stuck", defendedPort: "defence",
	deadEnd: "dead-end", crossedPort: "puzzle crossed", droppingPort: "puzzle",
}

// The small signs, each drawn around the origin.
const (
	targetSign    = `<circle r="9"/><circle r="3.5" class="eye"/>`
	wrongSign     = `<path d="M0-12L12 9H-12Z"/><text y="6">!</text>`
	actingSign    = `<path d="M-7-9L7 0-7 9Z"/>`
	unnoticedSign = `<circle r="7"/><text y="3.5">?</text>`
	messageSign   = `<path d="M-9-6H9V6H-9Z"/><path d="M-9-6L0 1 9-6"/>`
	crossedSign   = `<rect x="-16" y="-11" width="32" height="22" rx="8"/>`
	deadEndSign   = `<path d="M-4-9H4L9-4V4L4 9H-4L-9 4V-4Z"/>`
	// These two stand on a link.
	cutSign  = `<path class="cut" d="M-7-7l14 14m0-14l-14 14"/>`
	plugSign = `<path class="plug" d="M-2-3h-4v-3q-8 0-8 6t8 6v-3h4M4-6q8 0 8 6t-8 6Z"/>`
)

// mishapSigns stand on the link, next to the port.
var mishapSigns = map[kind]Key{
	mutePort:     {`<circle r="8"/><path d="M-5 0H5"/>`, "nothing leaves here"},
	filteredPort: {`<rect x="-9" y="-7" width="18" height="14" rx="2"/><path d="M-6-4L0 1 6-4M-7 5L7-5"/>`, "drops BPDUs"},
	stuckPort:    {`<rect x="-7" y="-7" width="14" height="14" transform="rotate(45)"/><path d="M0-5V1M0 3V5"/>`, "stuck forwarding"},
}

func defenceSign(defences string) string {
	return `<path d="M-7-8H7V2L0 9-7 2Z"/><text y="3">` + strings.ToUpper(defences[:1]) + `</text>`
}

// draw returns a mark as one SVG element.
func (s *Scene) draw(m mark) string {
	class := classes[m.kind]
	switch m.kind {
	case loopBand, crossLink, treeLink:
		return fmt.Sprintf(`<path class="%s" d="%s"/>`, class, pathOf(s.plan.Routes[m.at]))
	case failedLink, unpluggedLink:
		return brokenLink(m.kind, pathOf(s.plan.Routes[m.at]), s.clearing(m.at))
	case forwardArrow, pathArrow, loopArrow, waitArrow:
		return arrow(m.kind, s.lines[m.at])
	case messages:
		return s.drawMessages(m)
	}
	if m.kind >= forwardingPort {
		return s.drawAtPort(m)
	}
	return s.drawAtBridge(m)
}

func (s *Scene) drawAtPort(m mark) string {
	end := s.Ends[m.at]
	// Signs that are often seen together stand side by side.
	sign := func(distance, aside float64, content string) string {
		at, _ := s.lines[end.Peer].At(distance, aside)
		return placed(classes[m.kind], at, content)
	}
	place := fmt.Sprintf("%s's port %d", s.Name(end.Bridge), end.Port)
	switch m.kind {
	case unnoticedChange:
		return sign(19, 0, unnoticedSign+tooltip(s.Name(end.Bridge)+" has yet to notice"))
	case mutePort, filteredPort:
		return sign(22, 0, mishapSigns[m.kind].Sign+tooltip(place, mishapSigns[m.kind].Meaning))
	case stuckPort:
		return sign(22, -20, mishapSigns[m.kind].Sign+tooltip(place, mishapSigns[m.kind].Meaning))
	case defendedPort:
		return sign(22, 20, defenceSign(m.text)+tooltip(place, m.text))
	case deadEnd:
		return sign(40, 0, deadEndSign+tooltip("the broadcast does not get past this link"))
	case crossedPort:
		return sign(0, 0, crossedSign+tooltip(place, m.text))
	case droppingPort:
		return sign(0, 0, tooltip(place, m.text))
	}
	return sign(0, 0, portSign(m.text))
}

func (s *Scene) drawAtBridge(m mark) string {
	class, box := classes[m.kind], s.plan.Boxes[m.at]
	switch m.kind {
	case loopHalo:
		return placed(class, box.Centre, rectangle(box.Width+20, layout.BoxHeight+22, 16))
	case bridgeDetail:
		return label(class, box.Centre.Add(point{Y: 13}), m.text)
	case targetBridge:
		return placed(class, box.Centre.Add(point{X: box.Width/2 + 2}), targetSign)
	case wrongBridge:
		return placed(class, box.Centre.Add(point{X: box.Width/2 + 4, Y: -layout.BoxHeight / 2}), wrongSign)
	case actingBridge:
		return placed(class, box.Centre.Add(point{X: -box.Width/2 - 9}), actingSign)
	}
	content := boxSign(m.kind, box.Width, layout.BoxHeight) + `<text y="-1">` + escape(s.labels[m.at]) + `</text>`
	return placed(class, box.Centre, content+tooltip(s.Name(m.at)))
}

// drawMessages puts an envelope on the link, nearer to the receiver, or beside it if it would hide the loop.
func (s *Scene) drawMessages(m mark) string {
	line, waiting := s.lines[m.at], strings.Split(m.text, "\n")
	at, direction := line.At(max(line.Length()*0.62, line.Length()-70), 0)
	if slices.Contains(s.loopLinks, s.Ends[m.at].Link) {
		at, direction = line.At(line.Length()/2, 26)
	}
	content := messageSign + fmt.Sprintf(`<path class="tip" d="%s"/>`, head(direction.Scale(19), direction, 8))
	if len(waiting) > 1 {
		content += label("waiting", direction.Right().Scale(16).Add(point{Y: 4}), fmt.Sprint(len(waiting)))
	}
	lines := []string{s.Name(s.Across(m.at)) + " → " + s.Name(s.Ends[m.at].Bridge) + ":"}
	return placed(classes[messages], at, content+tooltip(append(lines, waiting...)...))
}

func placed(class string, at point, content string) string {
	return fmt.Sprintf(`<g class="%s" transform="translate(%s)">%s</g>`, class, xy(at), content)
}

func label(class string, at point, text string) string {
	return fmt.Sprintf(`<text class="%s" x="%s" y="%s">%s</text>`, class, number(at.X), number(at.Y), escape(text))
}

func tooltip(lines ...string) string {
	for i, line := range lines {
		lines[i] = escape(line)
	}
	return "<title>" + strings.Join(lines, "\n") + "</title>"
}

func rectangle(width, height, radius float64) string {
	return fmt.Sprintf(`<rect x="%s" y="%s" width="%s" height="%s" rx="%s"/>`,
		number(-width/2), number(-height/2), number(width), number(height), number(radius))
}

func boxSign(k kind, width, height float64) string {
	if k == rootBridge {
		return rectangle(width+7, height+7, height/7+3) + rectangle(width, height, height/7)
	}
	if k == endHost {
		return rectangle(width, height, height/2)
	}
	return rectangle(width, height, height/7)
}

func portSign(text string) string {
	return rectangle(max(22, textWidth(text, portSize)+4), 14, 3) + `<text y="3.5">` + text + `</text>`
}

func brokenLink(k kind, path string, at point) string {
	sign := cutSign
	if k == unpluggedLink {
		sign = plugSign
	}
	return fmt.Sprintf(`<g class="%s"><path d="%s"/>%s</g>`, classes[k], path, placed("sign", at, sign))
}

// arrow runs on the right of its link, so that the two directions lie side by side. An ordinary
// one is short. Those of a violation run from port to port.
func arrow(k kind, line layout.Line) string {
	from, to, aside, size := 14.0, line.Length()-12, 9.0, 17.0
	pieces := min(int(line.Length()/10)+1, 40)
	if k == forwardArrow {
		from, to, aside, size, pieces = line.Length()/2-16, line.Length()/2+12, 8, 10, 2
	}
	shaft := make([]string, pieces+1)
	var neck point
	for i := range shaft {
		neck, _ = line.At(from+(to-size*0.8-from)*float64(i)/float64(pieces), aside)
		shaft[i] = xy(neck)
	}
	tip, _ := line.At(to, aside)
	direction, _ := neck.Towards(tip)
	return fmt.Sprintf(`<g class="%s"><path d="M%s"/><path class="tip" d="%s"/></g>`, classes[k], strings.Join(shaft, " "), head(tip, direction, size))
}

// head returns the outline of an arrowhead.
func head(tip, direction point, size float64) string {
	base, wing := tip.Add(direction.Scale(-size)), direction.Right().Scale(size*0.45)
	return "M" + xy(tip) + " " + xy(base.Add(wing)) + " " + xy(base.Add(wing.Scale(-1))) + "Z"
}

func pathOf(route layout.Route) string {
	path := "M" + xy(route[0][0])
	for _, curve := range route {
		path += "C" + xy(curve[1]) + " " + xy(curve[2]) + " " + xy(curve[3])
	}
	return path
}

func xy(p point) string { return number(p.X) + " " + number(p.Y) }

// number rounds to a tenth of a pixel. That keeps files short, and the same on every processor.
func number(x float64) string { return fmt.Sprint(float64(int(math.Floor(x*10+0.501))) / 10) }
