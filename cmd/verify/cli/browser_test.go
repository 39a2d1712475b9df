package cli_test

import (
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// startChromium starts a browser that lasts as long as the test.
func startChromium(t testing.TB) context.Context {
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
	t     testing.TB
	ctx   context.Context
	phone bool
}

// newTab opens a tab as large as a desktop's window or a phone's screen. The test fails if a page in it logs
// anything, throws, or asks for another file.
func newTab(browser context.Context, t testing.TB, phone bool) browserTab {
	ctx, closeTab := chromedp.NewContext(browser, chromedp.WithNewWindow(true)) // One behind another would not be drawn.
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
			if url := event.Request.URL; event.Type == network.ResourceTypeDocument && strings.HasPrefix(url, "file://") {
				opened = true
			} else if !strings.HasPrefix(url, "data:") {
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
	tab := browserTab{t, ctx, phone}
	if phone {
		tab.do(chromedp.EmulateViewport(390, 800, chromedp.EmulateMobile, chromedp.EmulateTouch))
	} else {
		tab.do(chromedp.EmulateViewport(1400, 900))
	}
	return tab
}

// open loads a file afresh, at a fragment that may be empty.
func (tab browserTab) open(path, fragment string) {
	tab.t.Helper()
	// The query keeps the browser from taking this for a move within the page that is open.
	tab.do(chromedp.Navigate(fmt.Sprintf("file://%s?%d%s", path, time.Now().UnixNano(), fragment)))
}

func (tab browserTab) do(actions ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	if err := chromedp.Do(tab.ctx, actions...); err != nil {
		tab.t.Fatal(err)
	}
}

// pageHelpers are at hand in every expression.
const pageHelpers = `
	const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility() && !e.closest("[display]"));
	const one = (selector, text = "") => all(selector).find((e) => e.textContent.includes(text));
	const texts = (selector) => all(selector).map((e) => e.textContent).join("|");
	const box = (e) => e.getBoundingClientRect();
	const within = (a, b) => a.left >= b.left - 1 && a.right <= b.right + 1 && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
	const inPicture = (e) => within(box(e), box(one(".network")));
	const onScreen = (e) => within(box(e), new DOMRect(0, 0, visualViewport.width, visualViewport.height));
	const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
	const anyOverlap = (list) => list.some((a, i) => list.slice(i + 1).some((b) => overlap(box(a), box(b))));
	const bridge = (name) => all(".targets rect").find((e) => e.textContent === name);
	const fact = (name) => one(".inspector th", name).nextSibling.textContent;
`

func evaluate[T any](tab browserTab, expression string) T {
	tab.t.Helper()
	value, err := chromedp.Run(tab.ctx, chromedp.Evaluate[T]("{"+pageHelpers+expression+"}", chromedp.EvalAwaitPromise))
	if err != nil {
		tab.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

// expect waits for an expression to have a value.
func (tab browserTab) expect(expression string, want any) {
	tab.t.Helper()
	tab.await(expression, fmt.Sprint(want), func(got, want string) bool { return got == want })
}

// expectText waits for some visible element of a kind to hold each of some texts.
func (tab browserTab) expectText(selector string, wanted ...string) {
	tab.t.Helper()
	for _, want := range wanted {
		tab.await(fmt.Sprintf("texts(%q)", selector), want, strings.Contains)
	}
}

func (tab browserTab) await(expression, want string, matches func(got, want string) bool) {
	tab.t.Helper()
	var got any
	var err error
	for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		got, err = chromedp.Run(tab.ctx, chromedp.Evaluate[any]("{"+pageHelpers+expression+"}"))
		if err == nil && matches(fmt.Sprint(got), want) {
			return
		}
	}
	tab.t.Fatalf("%s is %v, and should match %v (%v)", expression, got, want, err)
}

// locate scrolls to the element that an expression gives, and returns its middle. That of a link is on its line.
func (tab browserTab) locate(element string) (x, y float64) {
	tab.t.Helper()
	at := evaluate[[2]float64](tab, `const e = `+element+`;
		e.scrollIntoView({ block: "nearest", inline: "nearest" });
		const r = e.getClientRects()[0];
		const p = e instanceof SVGPathElement ? e.getPointAtLength(e.getTotalLength() / 2).matrixTransform(e.getScreenCTM()) : { x: r.x + r.width / 2, y: r.y + r.height / 2 };
		[p.x, p.y]`)
	return at[0], at[1]
}

// clickOn clicks where an element is, and so misses one that another covers.
func (tab browserTab) clickOn(element string) {
	tab.t.Helper()
	tab.do(chromedp.MouseClickXY(tab.locate(element)))
}

func (tab browserTab) click(selector string) {
	tab.t.Helper()
	tab.clickOn(fmt.Sprintf("one(%q)", selector))
}

func (tab browserTab) press(keys ...string) {
	tab.t.Helper()
	tab.do(chromedp.KeyEvent(strings.Join(keys, "")))
}

// enter types a text in place of a field's own, and then Enter.
func (tab browserTab) enter(selector, text string) {
	tab.t.Helper()
	evaluate[bool](tab, fmt.Sprintf(`const field = one(%q); field.focus(); field.select(); document.execCommand("insertText", false, %q)`, selector, text))
	tab.press(kb.Enter)
}

// choose picks the first option of a menu that begins with a label.
func (tab browserTab) choose(selector, label string) {
	tab.t.Helper()
	tab.expect(fmt.Sprintf(`const menu = one(%q);
		menu.selectedIndex = [...menu.options].findIndex((option) => option.text.startsWith(%q));
		menu.dispatchEvent(new Event("input")) && menu.dispatchEvent(new Event("change")) && menu.selectedIndex >= 0`, selector, label), true)
}

// travel goes back or forward in the history.
func (tab browserTab) travel(entries int) {
	tab.t.Helper()
	evaluate[bool](tab, fmt.Sprintf(`new Promise((done) => { addEventListener("popstate", () => done(true), { once: true }); history.go(%d) })`, entries))
}

func (tab browserTab) expectMarks(class string, want int) {
	tab.t.Helper()
	tab.expect(`all(".network `+class+`").length`, want)
}

func (tab browserTab) expectStep(step int) {
	tab.t.Helper()
	tab.expect(`one(".number").value + " " + one(".slider").value`, fmt.Sprint(step, step))
}

// browserCase writes its pages once, and returns what is to be done with them at each width.
type browserCase func(t *testing.T) func(tab browserTab)

func TestReportInChromium(t *testing.T) {
	browser := startChromium(t)
	tabs := map[string]browserTab{"desktop": newTab(browser, t, false), "phone": newTab(browser, t, true)}
	for _, cases := range []map[string]browserCase{playerCases, explanationCases, inspectorCases, addressCases, overviewCases, layoutCases} {
		for _, name := range slices.Sorted(maps.Keys(cases)) {
			t.Run(name, func(t *testing.T) {
				use := cases[name](t)
				for width, tab := range tabs {
					t.Run(width, func(t *testing.T) {
						t.Parallel()
						tab.t = t
						use(tab)
					})
				}
			})
		}
	}
}

// reportOf returns the path of a command's web page.
func reportOf(t *testing.T, code int, command string) string {
	t.Helper()
	return export(t, code, command, "html").path("html")
}

// Commands whose pages several cases use.
const (
	loopOnAbilene = "check tre+ abilene --fail-only cross --property loop-free"
	// Of its 16 steps, 12 lead to the loop.
	loopWithBystanders = "check rstp ring:4 --no-stp 1=swallow --property loop-free"
)
