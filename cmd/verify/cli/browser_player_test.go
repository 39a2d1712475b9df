package cli_test

import (
	"testing"

	"github.com/chromedp/chromedp/kb"
)

var playerCases = map[string]browserCase{
	"the keys, the slider, the chart and the buttons step": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, loopOnAbilene)
		return func(tab browserTab) {
			tab.open(page, "")
			tab.expectStep(2)
			tab.expectMarks(".loop", 2)
			tab.expectMarks(".messages", 2)
			tab.expectText(".in-flight li", "Denver → Kansas City: withdrawal of 2.2.2.1.1 (nonce 1)")
			tab.press(kb.ArrowLeft)
			tab.expectStep(1)
			tab.expectMarks(".loop", 0)
			tab.expectMarks(".unnoticed", 2)
			tab.expectText(".now p", "fails")
			tab.press(kb.Home, kb.ArrowLeft)
			tab.expectStep(0)
			tab.expectMarks(".link.failed", 0)
			tab.expectMarks(".link.tree", 10)
			tab.press(kb.End)
			tab.expectMarks(".halo", 2)

			tab.click(".slider") // In the middle.
			tab.expectStep(1)
			tab.expect(`box(one(".cursor")).top - box(all(".row rect")[1]).top`, 0)
			tab.click(".row rect")
			tab.expectStep(0)
			tab.click(".next")
			tab.expectStep(1)
			tab.expect(`window.setInterval = (tick) => { window.tick = tick; return 1 }; true`, true) // The test is the clock.
			tab.click(".play")
			tab.expectText(".play", "Pause")
			tab.expect(`tick(); texts(".play")`, "Play")
			tab.expectStep(2)
		}
	},
	"a control that has the focus keeps its keys": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, loopOnAbilene)
		return func(tab browserTab) {
			tab.open(page, "#?step=1")
			for _, control := range []string{".find", ".frames", ".theme", "summary", "a", ".chart"} {
				tab.expect(`const control = one("`+control+`"); control.focus(); document.activeElement === control`, true)
				tab.press(kb.ArrowLeft)
				tab.expectStep(1)
			}
			tab.expect(`one(".find").focus(); true`, true)
			tab.press("a 0")
			tab.expect(`one(".find").value + texts(".play")`, "a 0Play")
			tab.expect(`one(".find").value = ""; one(".network").focus(); true`, true)
			tab.press(kb.ArrowLeft)
			tab.expectStep(0)
			tab.expect(`getComputedStyle(document.activeElement).outlineStyle`, "solid")
			tab.press(" ")
			tab.expect(`texts(".play") === "Pause" || one(".number").value === "2"`, true)
		}
	},
	"the menus, the private changes and the theme": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, loopOnAbilene)
		return func(tab browserTab) {
			tab.open(page, "")
			tab.expect(`one(".now details").open`, false)
			tab.click(".now summary")
			tab.click(".back")
			tab.click(".next")
			tab.expect(`one(".now details").open`, true)
			tab.choose(".frames", "frames for New York")
			tab.expectMarks(".loop", 0)
			tab.expectMarks(".arrow", 10)
			const paper = `getComputedStyle(document.body).backgroundColor`
			tab.expect(`document.documentElement.style.colorScheme = "light";`+paper, "rgb(255, 255, 255)")
			tab.click(".theme")
			tab.expect(paper, "rgb(20, 24, 31)")
		}
	},
}
