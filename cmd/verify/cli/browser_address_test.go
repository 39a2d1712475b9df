package cli_test

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

var addressCases = map[string]browserCase{
	"the address keeps the place through reload, Back and Forward": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, "check rstp triangle-tail --fail-link 0,1 --property no-count-to-infinity,loop-free")
		const place = `[texts("h2").split(" ")[0], one(".number").value, one(".frames").value.split(" ")[0], texts(".inspector h3")].join("; ")`
		return func(tab browserTab) {
			tab.open(page, "#run-2")
			tab.expectText("h2", "loop-free is violated")
			tab.clickOn(`one("td a", "no-count-to-infinity")`)
			tab.press(kb.Home, kb.ArrowRight, kb.ArrowRight, kb.ArrowRight)
			tab.choose(".frames", "broadcasts")
			tab.enter(".find", "3")
			const whole = "no-count-to-infinity; 3; broadcasts; Bridge 3"
			tab.expect(place, whole)
			tab.expect(`location.hash`, "#no-count-to-infinity?step=3&frames=broadcasts&bridge=3")
			tab.do(chromedp.Reload())
			tab.expect(place, whole)
			tab.travel(-1)
			tab.expect(place, "no-count-to-infinity; 3; broadcasts; ")
			tab.travel(-3) // The four steps have taken one entry.
			tab.expect(`location.hash + " " + texts("h2").split(" ")[0]`, "#run-2 loop-free")
			tab.travel(4)
			tab.expect(place, whole)
		}
	},
	"dragging does not flood the history, and a wrong address does no harm": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, loopWithBystanders)
		return func(tab browserTab) {
			tab.open(page, `#%"]?step=99&frames=x&tree=x&bridge=x&link=x&from=x`)
			tab.expectStep(16)
			tab.expect(`const slider = one(".slider");
				let pushes = 0;
				history.pushState = new Proxy(history.pushState, { apply: (...call) => (pushes++, Reflect.apply(...call)) });
				for (let i = 0; i < 210; i++) { slider.value = i % 2 + 4; slider.dispatchEvent(new Event("input")) }
				pushes`, 1)
			tab.expect(`new URLSearchParams(location.hash.split("?")[1]).get("step")`, 5)
		}
	},
	"markup in a name is text": func(t *testing.T) func(browserTab) {
		e := exportRingOf(t, markupName, "", "html", "svg")
		return func(tab browserTab) {
			tab.open(e.path("html"), "")
			tab.enter(".find", "<b>")
			tab.do(chromedp.Reload())
			for _, place := range []string{"h1", "td", ".bridge text", ".now", "select", ".lanes", ".inspector h3"} {
				tab.expectText(place, markupName)
			}
			tab.expect(`document.scripts.length + " " + document.querySelectorAll("b").length`, "2 0")
			tab.expect(fmt.Sprintf(`new URLSearchParams(location.hash.split("?")[1]).get("bridge") === %q`, markupName), true)
			tab.open(e.path("svg"), "")
			tab.expectText(".bridge text", markupName)
		}
	},
}
