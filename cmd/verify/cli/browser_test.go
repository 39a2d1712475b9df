package cli_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

// startChromium starts a browser that lasts as long as the test.
func startChromium(t *testing.T) context.Context {
	var program string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil && program == "" {
			program = path
		}
	}
	if program == "" {
		t.Skip("missing program: chromium")
	}
	ctx, stop := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(stop)
	// The first two are chromedp's defaults. The others load the address bar's own pages, which is slow.
	const unwanted = "Translate,BlinkGenPropertyTrees,WebUIOmniboxPopup,WebUIOmniboxAimPopup"
	ctx, stop = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.Flag("disable-features", unwanted),
		chromedp.ExecPath(program), chromedp.WindowSize(1400, 1000), chromedp.WSURLReadTimeout(time.Minute), chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

type browserTab struct {
	t   *testing.T
	ctx context.Context
}

// openInTab opens a file. The test fails if the page logs anything, throws, or asks for another file.
func openInTab(browser context.Context, t *testing.T, path string) browserTab {
	ctx, closeTab := chromedp.NewContext(browser)
	address := "file://" + path
	var mutex sync.Mutex
	var complaints []string
	opened := false // That shows that requests are seen at all.
	err := chromedp.Listen(ctx, func(event any) {
		mutex.Lock()
		defer mutex.Unlock()
		switch event := event.(type) {
		case *runtime.EventExceptionThrown:
			complaints = append(complaints, fmt.Sprintf("an exception: %+v", event.ExceptionDetails.Exception))
		case *runtime.EventConsoleAPICalled:
			complaints = append(complaints, "console."+string(event.Type))
		case *log.EventEntryAdded:
			complaints = append(complaints, event.Entry.Text)
		case *network.EventRequestWillBeSent:
			if url := event.Request.URL; url == address {
				opened = true
			} else if url != "data:," {
				complaints = append(complaints, "a request for "+url)
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		closeTab()
		mutex.Lock()
		defer mutex.Unlock()
		if complaints != nil || !opened {
			t.Errorf("the browser reports %q; it opened the file: %t", complaints, opened)
		}
	})
	tab := browserTab{t, ctx}
	tab.do(chromedp.Navigate(address))
	return tab
}

func (tab browserTab) do(actions ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	if err := chromedp.Do(tab.ctx, actions...); err != nil {
		tab.t.Fatal(err)
	}
}

func (tab browserTab) click(selector string) { tab.do(chromedp.Click(chromedp.CSS(selector))) }

// expect waits for an expression to have a value. In it, all(selector) lists the visible elements.
func (tab browserTab) expect(expression string, want any) {
	tab.t.Helper()
	script := `{ const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility() && !e.closest("[display]"));` + expression + "}"
	var got any
	var err error
	for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if got, err = chromedp.Run(tab.ctx, chromedp.Evaluate[any](script)); err == nil && fmt.Sprint(got) == fmt.Sprint(want) {
			return
		}
	}
	tab.t.Fatalf("%s is %v, not %v (%v)", expression, got, want, err)
}

func (tab browserTab) expectMarks(class string, want int) {
	tab.t.Helper()
	tab.expect(`all(".network `+class+`").length`, want)
}

func (tab browserTab) expectStep(step int) {
	tab.t.Helper()
	tab.expect(`all("output")[0].value.split(" ")[1] + all("input")[0].value + all(".current .count")[0].textContent`, strings.Repeat(fmt.Sprint(step), 3))
}

func (tab browserTab) choose(label string) {
	tab.expect(fmt.Sprintf(`const select = all("select")[0];
		select.selectedIndex = [...select.options].findIndex((option) => option.text.startsWith(%q));
		select.dispatchEvent(new Event("change")) && select.selectedIndex >= 0`, label), true)
}

func TestReportInChromium(t *testing.T) {
	browser := startChromium(t)
	abilene := export(t, 1, "check tre+ abilene --fail-only cross", "html").path("html")

	t.Run("the keys step through the run", func(t *testing.T) {
		tab := openInTab(browser, t, abilene)
		tab.expectStep(2)
		tab.expectMarks(".loop", 2)
		tab.expectMarks(".messages", 2)
		tab.expect(`all(".in-flight li").map((item) => item.textContent).sort()[0]`, "Denver → Kansas City: withdrawal of 2.2.2.1.1 (nonce 1)")
		tab.do(chromedp.KeyEvent(kb.ArrowLeft))
		tab.expectStep(1)
		tab.expectMarks(".loop", 0)
		tab.expectMarks(".unnoticed", 2)
		tab.expect(`all(".now p")[0].textContent.endsWith("fails")`, true)
		tab.do(chromedp.KeyEvent(kb.Home), chromedp.KeyEvent(kb.ArrowLeft))
		tab.expectStep(0)
		tab.expectMarks(".link.failed", 0)
		tab.expectMarks(".link.tree", 10)
		tab.do(chromedp.KeyEvent(kb.End))
		tab.expectMarks(".halo", 2)
	})
	t.Run("so do the slider, the chart and the buttons", func(t *testing.T) {
		tab := openInTab(browser, t, abilene)
		tab.click("input") // In the middle.
		tab.expectStep(1)
		tab.click(".row rect")
		tab.expectStep(0)
		tab.click(".next")
		tab.expectStep(1)
		tab.click(".play")
		tab.expectStep(2)
		tab.expect(`all(".play")[0].textContent`, "Play")
	})
	t.Run("the private state stays unfolded from step to step", func(t *testing.T) {
		tab := openInTab(browser, t, abilene)
		tab.expect(`all(".now details")[0].open`, false)
		tab.click(".now summary")
		tab.do(chromedp.KeyEvent(kb.ArrowLeft), chromedp.KeyEvent(kb.ArrowRight))
		tab.expect(`all(".now details")[0].open`, true)
	})
	t.Run("another destination, and the other theme", func(t *testing.T) {
		tab := openInTab(browser, t, abilene)
		tab.choose("frames for New York")
		tab.expectMarks(".loop", 0)
		tab.expectMarks(".arrow", 10)
		tab.do(chromedp.Focus(chromedp.CSS("select")), chromedp.KeyEvent(kb.ArrowLeft))
		tab.expectStep(1)
		tab.expect(`all("select")[0].value`, "frames for New York")
		const paper = `getComputedStyle(document.body).backgroundColor`
		tab.expect(`document.documentElement.style.colorScheme = "light";`+paper, "rgb(255, 255, 255)")
		tab.click(".theme")
		tab.expect(paper, "rgb(20, 24, 31)")
	})
	t.Run("a large network opens readably on its loop", func(t *testing.T) {
		tab := openInTab(browser, t, export(t, 1, "check tre+ ba:60,3 --fail-only cross --property loop-free", "html").path("html"))
		const inView = `const view = all(".network")[0].getBoundingClientRect();
			const inView = (e) => { const box = e.getBoundingClientRect(); return box.top > view.top && box.bottom < view.bottom && box.left > view.left && box.right < view.right };`
		tab.expect(inView+`all(".network .halo").every((halo) => inView(halo) && halo.getBoundingClientRect().height > 50)`, true)
		tab.click(".zoom-whole")
		tab.expect(inView+`all(".network .bridge").filter(inView).length`, 60)
	})
	t.Run("markup in a name is text", func(t *testing.T) {
		e := exportRingOf(t, markupName, "", "html", "svg")
		shows := func(selector string) string {
			return fmt.Sprintf(`all(%q).some((e) => e.textContent.includes(%q))`, selector, markupName)
		}
		tab := openInTab(browser, t, e.path("html"))
		for _, place := range []string{"h1", "td", ".bridge text", ".now", "select", ".lanes"} {
			tab.expect(shows(place), true)
		}
		tab.expect(`document.scripts.length + " " + [...document.querySelectorAll("b")].map((b) => b.textContent)`, "2 loop-free")
		openInTab(browser, t, e.path("svg")).expect(shows(".bridge text"), true)
	})
	t.Run("show has each destination's own tree", func(t *testing.T) {
		tab := openInTab(browser, t, export(t, 0, "show amstp ring:5", "html").path("html"))
		tab.expect(`all(".network .root text")[0].textContent`, "0")
		tab.choose("frames for 3")
		tab.expect(`all(".network .root text")[0].textContent`, "3")
		tab.expectMarks(".arrow", 4)
	})
	t.Run("the table of claims opens each counterexample", func(t *testing.T) {
		claims := exportWith(t, cli.Extras{}, twoRefutedClaims, 1, "claims --file -", "html")
		tab := openInTab(browser, t, claims.path("html"))
		tab.expect(`all("section").length`, 0)
		for i, id := range []string{"first", "second"} {
			tab.click(fmt.Sprintf(`a[href="#run-%d"]`, i+1))
			tab.expect(`all("h2").map((heading) => heading.textContent.split(":")[0]).join()`, id)
			tab.expectMarks(".loop", 2)
		}
	})
}

const twoRefutedClaims = `version: 1
claims:
  - {id: first, kind: question, claim: No loop., checks: &checks [{protocol: tre+, property: [loop-free], bridges: 3..5, link-failures: 1, fail-only: cross}]}
  - {id: second, kind: question, claim: None here either., checks: *checks}
`
