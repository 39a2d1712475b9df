package drawing

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/layout"
	"github.com/loopfree/loopfree/reports/internal/words"
)

// Grade is how an outcome looks: a class of the page's style sheet, and a character for readers who see no colour.
type Grade struct {
	Outcome, Class, Character string
}

// Pin is the gravest outcome at a link or a bridge.
type Pin struct {
	Grade
	// Title says what has that outcome, and Anchor where on the page it is told.
	Title, Anchor string
}

// Overview is a picture of a network in which links and bridges lead to their outcomes.
type Overview struct {
	SVG    string
	Whole  Area
	Legend []Key
}

// NewOverview draws pins, which are by the index of a link or a bridge. The grades come with the gravest first.
func NewOverview(snapshot *network.Snapshot, links, bridges map[int]Pin, grades []Grade) *Overview {
	s := NewScene(&network.Run{Trace: new(network.Trace), Moments: []network.Moment{{Snapshot: snapshot}}}, nil)
	var svg strings.Builder
	used := map[Grade]bool{}
	for link := range s.plan.Routes {
		if _, tried := links[link]; !tried {
			svg.WriteString(s.draw(mark{kind: crossLink, at: link}))
		}
	}
	for _, grade := range slices.Backward(grades) { // The gravest go on top.
		for link, route := range s.plan.Routes {
			if pin := links[link]; pin.Grade == grade {
				used[grade] = true
				line := fmt.Sprintf(`<path class="reach" d="%s"/><path class="line" d="%[1]s"/>`, pathOf(route))
				svg.WriteString(pin.around(line + pin.badge(s.clearing(link))))
			}
		}
	}
	for bridge, box := range s.plan.Boxes {
		drawn := s.draw(mark{kind: boxKind(snapshot, bridge, mainTree), at: bridge}) + s.draw(mark{bridgeDetail, bridge, Detail(snapshot, bridge, mainTree)})
		if pin, tried := bridges[bridge]; tried {
			used[pin.Grade] = true
			drawn = pin.around(drawn + pin.badge(box.Centre.Add(point{X: box.Width / 2, Y: -layout.BoxHeight / 2})))
		}
		svg.WriteString(drawn)
	}
	o := &Overview{SVG: svg.String(), Whole: s.whole()}
	const stroke = `d="M-19 0H19"/>`
	for _, grade := range grades {
		if used[grade] {
			o.Legend = append(o.Legend, Key{placed("pin "+grade.Class, point{}, `<path class="line" `+stroke+grade.badge(point{})), grade.Outcome})
		}
	}
	if len(links) < len(s.plan.Routes) {
		o.Legend = append(o.Legend, Key{`<path class="link cross" ` + stroke, "not tried"})
	}
	return o
}

func (g Grade) badge(at point) string {
	return placed("badge", at, `<g><circle r="10"/>`+label("character", point{Y: 4.5}, g.Character)+`</g>`)
}

func (p Pin) around(content string) string {
	return fmt.Sprintf(`<a class="pin %s" href="#%s">%s%s</a>`, p.Class, escape(url.PathEscape(words.Printable(p.Anchor))), tooltip(p.Title), content)
}
