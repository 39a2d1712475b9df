package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

var layoutCases = map[string]browserCase{
	"the cross of a failed link is on no other link": func(t *testing.T) func(browserTab) {
		// Another link crosses this one in the middle.
		page := reportOf(t, 0, "show rstp 0-1,0-2,1-3,1-4,2-3,2-4,1-5,2-5 --fail-link 2,4")
		const linksAt = `const linksAt = (x, y) => all(".targets path").filter((link) => link.isPointInStroke({ x, y })).length;`
		return func(tab browserTab) {
			tab.open(page, "")
			tab.expect(linksAt+`const link = one(".network .failed path"), { x, y } = link.getPointAtLength(link.getTotalLength() / 2); linksAt(x, y) > 1`, true)
			tab.expect(linksAt+`const { e, f } = one(".network .failed .sign").transform.baseVal[0].matrix; linksAt(e, f)`, 1)
		}
	},
	"long names do not overlap, and the conclusion is whole": func(t *testing.T) func(browserTab) {
		network := `{"links": [{"a": "A", "b": "B"}, {"a": "B", "b": "C"}, {"a": "C", "b": "D"}, {"a": "D", "b": "A"}]}`
		network = strings.NewReplacer("A", "core-switch-building-a-01.example.net", "B", "DISTRIBUTION-WAREHOUSE-WEST-02",
			"C", "00000000000000000000000000003", "D", "goodbye-bugged-hub-behind-queue-4").Replace(network)
		page := exportWith(t, cli.Extras{}, network, 1, "check rstp - --set sync=off --start cold --property loop-free", "html").path("html")
		return func(tab browserTab) {
			tab.open(page, "")
			tab.expect(`all(".lane-name").length + " " + anyOverlap(all(".lane-name")) + " " + anyOverlap(all(".callout rect"))`, "4 false false")
			tab.expect(`all(".network .bridge").every((e) => within(box(e.querySelector("text")), box(e.querySelector("rect"))))`, true)
			tab.expect(`within(box(one(".ending")), box(one(".now"))) && one(".now").scrollHeight <= one(".now").clientHeight`, true)
			tab.expect(`const end = all(".now .ending li").at(-1); end.scrollIntoView({ block: "end" });
				onScreen(end) && end.contains(document.elementFromPoint(box(end).x + 5, box(end).bottom - 5))`, true)
			tab.expect(`document.documentElement.scrollWidth <= visualViewport.width`, true)
		}
	},
	"the drawing and the step are on screen together, and pinching zooms": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, "check tre+ abilene --fail-only cross --property loop-free,unique-addresses,nonce-withdrawal")
		return func(tab browserTab) {
			tab.open(page, "")
			const together = `onScreen(one(".network")) && onScreen(one(".next")) && onScreen(one(".now p"))`
			tab.expect(together, true)
			tab.press(kb.ArrowLeft)
			tab.expect(together, true)

			const width = `box(bridge("Denver")).width`
			x, y := tab.locate(`one(".network")`)
			before := evaluate[float64](tab, width)
			tab.touch(input.DispatchTouchEventTypeTouchStart, y, x-30, x+30)
			tab.touch(input.DispatchTouchEventTypeTouchMove, y, x-60, x+60)
			tab.touch(input.DispatchTouchEventTypeTouchEnd, y)
			tab.expect(fmt.Sprintf(`Math.round(10 * %s / %v) + " " + all(".inspector").length`, width, before), "20 0")
		}
	},
}

// touch puts fingers on one row of the screen.
func (tab browserTab) touch(kind input.DispatchTouchEventType, y float64, xs ...float64) {
	tab.t.Helper()
	fingers := []*input.TouchPoint{}
	for i, x := range xs {
		fingers = append(fingers, &input.TouchPoint{X: x, Y: y, ID: new(float64(i))})
	}
	if _, err := chromedp.Call(tab.ctx, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: fingers}); err != nil {
		tab.t.Fatal(err)
	}
}
