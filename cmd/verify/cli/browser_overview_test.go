package cli_test

import (
	"fmt"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

const threeClaims = `version: 1
claims:
  - {id: tre+-first, kind: question, claim: No loop., checks: &checks [{protocol: tre+, property: [loop-free], bridges: 3, link-failures: 1}]}
  - {id: 'a "b"?#%', kind: question, claim: None <i>here</i> either., checks: *checks}
  - {id: third, kind: question, claim: A quiet line., checks: [{protocol: rstp, property: [loop-free], topology: "line:2"}]}
`

var overviewCases = map[string]browserCase{
	"the claims are filtered, and each has its id as its anchor": func(t *testing.T) func(browserTab) {
		page := exportWith(t, cli.Extras{}, threeClaims, 1, "claims --file -", "html").path("html")
		return func(tab browserTab) {
			tab.open(page, "")
			tab.expect(`all("section").length + texts("a.name")`, `0tre+-first|a "b"?#%|third`)
			tab.choose("[name=protocol]", "rstp")
			tab.expect(`texts("a.name, output")`, "1 of 3 match|third")
			tab.choose("[name=protocol]", "any")
			tab.choose("[name=verdict]", "refuted")
			tab.expect(`texts("a.name")`, `tre+-first|a "b"?#%`)
			tab.enter("[name=text]", "<I>here")
			tab.expect(`texts("a.name")`, `a "b"?#%`)
			tab.click("a.name")
			tab.do(chromedp.Reload())
			tab.expectText("h2", `a "b"?#%: loop-free is violated`)
			tab.expect(`all("table").length + " " + (all(".network .loop").length > 0)`, "0 true")
			tab.click(".up")
			tab.expect(`texts("a.name") + document.activeElement.className`, `a "b"?#%name`)
			for _, anchor := range []string{"tre+-first", "run-1"} {
				tab.expect(`location.hash = "`+anchor+`"; true`, true)
				tab.expectText("h2", "tre+-first: ")
				tab.expect(`location.hash = "third"; true`, true)
				tab.expect(`const row = one("[aria-current=true]"); row.id + row.querySelector("details").open`, "thirdtrue")
			}
		}
	},
	"each link shows its gravest outcome, and opens its trace": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, "check rstp 0-1,1-2,1-3,2-3 --property loop-free --mishaps stuck-port")
		return func(tab browserTab) {
			tab.open(page, "")
			tab.expect(`all(".network .pin").map((e) => e.firstChild.textContent).join("|")`, "link 1,2: safe|link 1,3: safe|link 0,1: loops|stuck-port 3:2: loops, and stays so")
			tab.expect(`texts(".network .badge")`, "✓|✓|↻|∞")
			tab.expect(`new Set(all(".network .line").map((e) => getComputedStyle(e).stroke)).size`, 2)
			tab.click(".network .lasting .line")
			tab.expectText("h2", "stuck-port 3:2: loop-free is violated in 1 step")
			tab.expectMarks(".stuck", 1)
			tab.travel(-1)
			tab.click(".network .safe .line")
			tab.expect(`const row = one("[aria-current=true]"); onScreen(row) && row.id`, "link 1,2")
		}
	},
	"a failed bridge has its outcome too, and remedies are listed": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, "check rstp 0-1,1-2,1-3,2-3 --property loop-free --each-failure --bridge-failures 1 --link-failures 0 --suggest")
		return func(tab browserTab) {
			tab.open(page, "")
			tab.expectText(".list", "Remedies", "--root 1", "not tried")
			tab.click(".network .pin:not(.safe) .bridge")
			tab.expectText("h2", "bridge 0: loop-free is violated")
		}
	},
	"measure explains its figures, and follows dark mode": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 0, "measure ring:4")
		// The plot's corner is its paper, and the rest of its top holds the title's ink.
		const paperAndInk = `const plot = one("img"), pen = new OffscreenCanvas(plot.naturalWidth, 28).getContext("2d");
			pen.drawImage(plot, 0, 0);
			const { data } = pen.getImageData(0, 0, plot.naturalWidth, 28);
			[data[0] < 128, data[3], data.some((red, i) => i % 4 === 0 && Math.abs(red - data[0]) > 150)].join(" ")`
		return func(tab browserTab) {
			tab.open(page, "")
			tab.expectText("figcaption", "Path length is the mean", "Throughput is the load", "Prohibited turns is the share")
			for _, scheme := range []string{"dark", "light"} {
				prefers := emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}
				if _, err := chromedp.Call(tab.ctx, emulation.SetEmulatedMedia, prefers); err != nil {
					tab.t.Fatal(err)
				}
				tab.expect(`getComputedStyle(document.body).backgroundColor === "rgb(20, 24, 31)"`, scheme == "dark")
				tab.expect(paperAndInk, fmt.Sprint(scheme == "dark", 255, true))
			}
		}
	},
}
