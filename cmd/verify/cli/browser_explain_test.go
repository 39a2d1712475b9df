package cli_test

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/model"
)

var explanationCases = map[string]browserCase{
	"the causes are marked and the rest is folded away": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, loopWithBystanders)
		return func(tab browserTab) {
			tab.open(page, "#?step=0")
			tab.expectText(".transport label", "Only the 12 steps")
			tab.expect(`all(".row.cause").length + " " + all(".row:not(.fold)").length`, "12 13")
			for range 12 {
				tab.press(kb.ArrowRight)
				tab.expectText(".now .tag", "a cause")
			}
			tab.expectStep(16)
			tab.click(".row.fold text")
			tab.expect(`all(".row").length + " " + all(".now .tag").length + " " + one("input.fold").checked`, "17 0 false")
			tab.click("input.fold")
			tab.expect(`all(".row:not(.fold)").length`, 13)
		}
	},
	"a step is found by its number, and leads to the sender and to what replaced its BPDU": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, "check rstp triangle-tail --fail-link 0,1 --property loop-free --queue 1")
		return func(tab browserTab) {
			tab.open(page, "")
			tab.enter(".number", "3")
			tab.expectStep(3)
			tab.expectText(".now p", "receives 1's")
			tab.clickOn(`one(".now .pointer", "Sent by 1").querySelector("button")`)
			tab.expectStep(2)
			tab.expectText(".now", "1 notices", "sends")
			tab.expect(`document.activeElement.matches(".now")`, true)
			tab.enter(".number", "5")
			tab.clickOn(`one(".now .pointer", "never arrives: a newer one replaces it").querySelector("button")`)
			tab.expectStep(9)
			tab.clickOn(`one(".now .pointer", "at most 1 waiting message").querySelector("button")`)
			tab.expectStep(5)
		}
	},
	"a large network opens on what matters, and any bridge is found": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, "fuzz rstp ba:197,2 --drop-bpdus 60,103 --property converged-loop-free")
		return func(tab browserTab) {
			tab.open(page, "")
			const readable = `const names = one(".far") ? all(".callout text") : all(".bridge text").filter((e) => all(".halo").some((h) => overlap(box(h), box(e))));
				names.length === 4 && !anyOverlap(names) && names.every((e) => inPicture(e) && box(e).height > 9)`
			tab.expect(`all(".halo").every(inPicture) && all(".bridge").length < 197`, true)
			tab.expect(readable, true)
			tab.expect(`all(".row.cause").length > 0 && all(".row").length < one(".slider").max / 5`, true)
			tab.click(".zoom-whole")
			tab.expect(`all(".network .bridge").filter(inPicture).length + " " + all(".far .callout").length`, "197 4")
			tab.enter(".find", "57")
			tab.expectText(".inspector h3", "Bridge 57")
			tab.expect(`inPicture(bridge("57")) && box(bridge("57")).height > 40`, true)
			tab.expect(`all(".network .bridge text").some((e) => e.textContent === "57")`, true)
			tab.click("input.fold")
			tab.enter(".number", "200")
			tab.expect(`box(one(".cursor")).top - box(one("[data-step='200'] rect")).top`, 0)
			tab.enter(".find", "nowhere")
			tab.expect(`one(".find").validationMessage`, "No bridge has that in its name.")
		}
	},
	"every kind of violation is drawn": func(t *testing.T) func(browserTab) {
		deadlock := reportOf(t, 1, "check tre+ ring:5 --link-failures 0 --property deadlock-free")
		unreached := reportOf(t, 1, "check rstp line:5 --set max-age=2 --property connectivity")
		counting := reportOf(t, 1, "check rstp triangle-tail --fail-link 0,1 --property no-count-to-infinity")
		definition := model.Define(model.Info{Name: "restless"}, func(model.Settings) model.Protocol[uint32, int] { return restless{} })
		endless := exportWith(t, cli.Extras{Protocols: []model.Definition{definition}}, "", 1, "check restless line:2 --start cold --property converges", "html").path("html")
		const warned = `all(".targets rect").filter((e) => all(".network .faulty").some((sign) => overlap(box(sign), box(e)))).map((e) => e.textContent).join()`
		return func(tab browserTab) {
			tab.open(deadlock, "")
			tab.expectMarks(".waits", 5)
			tab.expectMarks(".halo", 5)
			tab.open(unreached, "")
			tab.expectMarks(".dead-end", 1)
			tab.expect(warned, "3")
			tab.open(counting, "")
			tab.expectMarks(".path", 1)
			tab.expect(warned, "2")
			tab.open(endless, "")
			tab.expect(warned, "0,1")
		}
	},
	"a frame at a discarding port gets the reason that applies": func(t *testing.T) func(browserTab) {
		routed, instances := reportOf(t, 0, "show tre+ ring:5"), reportOf(t, 0, "show amstp ring:5")
		stuck := reportOf(t, 1, "check rstp ring:4 --stuck-port 2:2 --property loop-free")
		return func(tab browserTab) {
			expectOnly := func(reason string) {
				tab.t.Helper()
				tab.expectText(".puzzles :is(li, p)", reason)
				tab.expect(`all(".puzzles :is(li, p)").length`, 1)
			}
			tab.open(routed, "")
			tab.expect(`all(".puzzles").length`, 0)
			tab.choose(".frames", "frames for 2")
			expectOnly("unicast routes may use links that the tree blocks")
			tab.expectMarks(".crossed", 1)
			tab.open(stuck, "")
			expectOnly("At 2's port 2: The port is stuck.")
			tab.press(kb.Home)
			expectOnly("At 2's port 2: The bridge at the other end sends the frame. This port drops it")
			tab.open(instances, "")
			tab.expect(`texts(".network .root text")`, "0")
			tab.choose(".frames", "frames for 3")
			tab.expect(`texts(".network .root text") + all(".puzzles").length`, "30")
			tab.expectMarks(".arrow", 4)
			tab.choose("select.tree", "the spanning tree")
			tab.do(chromedp.Reload())
			tab.expect(`texts(".network .root text")`, "0")
			expectOnly("these frames travel on another")
		}
	},
}
