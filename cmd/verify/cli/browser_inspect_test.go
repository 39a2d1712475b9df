package cli_test

import (
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

const ringWithHost = `{"bridges": [{"name": "a", "priority": 0}, {"name": "b"}, {"name": "c"}, {"name": "d"}, {"name": "e"}, {"name": "pc", "end_host": true}],
	"links": [{"a": "a", "b": "b"}, {"a": "b", "b": "c"}, {"a": "c", "b": "d", "a_label": "<swp2>"}, {"a": "d", "b": "a"}, {"a": "a", "b": "e"}, {"a": "b", "b": "pc"}]}`

var inspectorCases = map[string]browserCase{
	"a bridge and a link tell what they hold at each step": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 1, loopOnAbilene)
		return func(tab browserTab) {
			tab.open(page, "")
			tab.clickOn(`bridge("Denver")`)
			tab.expectText(".inspector summary", "Ports last changed in step 2", "Neighbours", "Routes", "Private state", "Queues")
			tab.expect(`fact("address") + "; " + fact("neighbour on port 3")`, "1.2.2.1; address 1.2.2")
			tab.expect(`fact("Denver → Kansas City")`, "withdrawal of 2.2.2.1.1 (nonce 1) ")
			tab.expect(`texts(".inspector details:nth-of-type(2) :is(mark, del)")`, "disabled, cost 1|designated forwarding, cost 1")
			tab.clickOn(`one(".inspector summary", "Private state")`)
			tab.expectText(".inspector details:nth-of-type(5) mark", "disabled")
			tab.click(".back")
			tab.expect(`fact("port 2") + all(".inspector mark").length`, "designated forwarding, cost 10")
			tab.expectText(".inspector", "Nothing is in flight.")
			tab.expect(`all(".inspector details:nth-of-type(5) tr").length > 20`, true)

			tab.clickOn(`one(".inspector button", "to Sunnyvale")`)
			tab.expect(`fact("link") + "; " + fact("Denver (port 2)")`, "down works; has yet to notice ")
			tab.expectText(".inspector summary", "At Denver", "At Sunnyvale")
			tab.click(".inspector .close")
			tab.expect(`all(".inspector, .overlay *").length`, 0)
			tab.click(".zoom-whole")
			tab.click(`[data-link="0"]`)
			tab.expectText(".inspector h3", "Link New York,Chicago")
		}
	},
	"a bridge without links is told too": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 0, "show rstp line:1")
		return func(tab browserTab) {
			tab.open(page, "#?bridge=0")
			tab.expectText(".inspector", "Bridge 0", "Nothing is in flight.")
		}
	},
	"show sets the path between two bridges beside the shortest": func(t *testing.T) func(browserTab) {
		page := reportOf(t, 0, "show rstp ring:5")
		return func(tab browserTab) {
			tab.open(page, "")
			tab.clickOn(`bridge("2")`)
			tab.expectText(".inspector summary", "Private state")
			tab.enter(".find", "3")
			tab.expect(`texts(".way")`, "Path taken: 2 → 1 → 0 → 4 → 3 (4 hops, cost 4)|Shortest: 2 → 3 (1 hop, cost 1)")
			tab.expectMarks(".taken", 4)
			tab.expectMarks(".shortest", 1)
		}
	},
	"mishaps, defences and hosts are drawn and told": func(t *testing.T) func(browserTab) {
		const mishaps = "show rstp - --drop-bpdus c:2 --defend c:2=loop-guard --stuck-port b:3 --one-way e,a --no-stp e=swallow"
		damaged := exportWith(t, cli.Extras{}, ringWithHost, 0, mishaps, "html").path("html")
		cable := reportOf(t, 1, "check rstp ring:4 --plug-in 1,3 --defend 1,3=edge --defend 3,1=edge --property loop-free")
		return func(tab browserTab) {
			tab.open(damaged, "#?bridge=c")
			for _, class := range []string{".filtered", ".stuck", ".mute", ".unmanaged", ".host"} {
				tab.expectMarks(class, 1)
				tab.expect(`all(".legend `+class+`").length`, 1)
			}
			tab.expectText(".network .defence", "c's port 2\nloop-guard")
			tab.expect(`fact("port 2 (<swp2>)")`, "designated discarding (loop-guard), cost 1, set to loop-guard, drops the protocol's messages")
			for fragment, want := range map[string]string{
				"bridge=b": "stuck", "bridge=e": "floods on every port", "bridge=pc": "end host", "link=a,e": "nothing gets from e to a",
			} {
				tab.expect(`location.hash = "?`+fragment+`"; true`, true)
				tab.expectText(".inspector", want)
			}
			tab.open(cable, "#?step=0&link=1,3")
			tab.expect(`fact("link") + all(".network .unplugged").length + all(".network .link.failed").length`, "not plugged in10")
			tab.click(".next")
			tab.expectMarks(".unplugged", 0)
		}
	},
}
