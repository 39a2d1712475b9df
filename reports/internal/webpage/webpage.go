// Package webpage writes the HTML reports. Each is one file, with its style sheet and script inside.
package webpage

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/words"
)

//go:embed *.html *.css script
var files embed.FS

// Page is some tables of verdicts, and the runs that their rows open.
type Page struct {
	Title, Verdict string
	Lists          []List
	// Closed says that no run is open until one is chosen. It then takes the place of the lists.
	Closed bool
	Notes  []string

	runs    []template.HTML
	size    int
	anchors words.Unique
	err     error
}

// List is a table of verdicts.
type List struct {
	Heading string
	// Subject heads the first column.
	Subject  string
	Overview *drawing.Overview
	// Filtered gives the reader controls that choose among the rows.
	Filtered bool
	Rows     []Row
	Notes    []string
}

// Row is one verdict.
type Row struct {
	// Anchor is from [Page.Anchor]. If Opens is set, it is also that of a run.
	Anchor string
	Opens  bool

	Name, Statement, Verdict, Evidence string
	// Details are paragraphs that unfold below the evidence.
	Details []string
	// Minor marks a row that belongs to the one above.
	Minor bool
	// Kind, which is the verdict without its bounds, and Protocols are what a reader filters by.
	Kind      string
	Protocols []string
}

// Kinds lists those of the rows.
func (l List) Kinds() []string {
	return l.gather(func(row Row) []string { return []string{row.Kind} })
}

// Protocols lists those of the rows.
func (l List) Protocols() []string {
	return l.gather(func(row Row) []string { return row.Protocols })
}

func (l List) gather(of func(Row) []string) (all []string) {
	for _, row := range l.Rows {
		all = append(all, of(row)...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// Anchor returns a name's place in the address. That is the name itself, the first time.
func (p *Page) Anchor(name string) string {
	if p.anchors == nil {
		p.anchors = words.Unique{}
	}
	return p.anchors.Take(name)
}

// Run is a run, and what a reader can ask about it.
type Run struct {
	drawing.Run
	Facts *Facts
	// Ways is set for a converged network.
	Ways *drawing.Ways
}

type drawnRun struct {
	Run
	Anchor                     string
	Number, LastMoment, Causes int
	Closed                     bool
	Animation                  *drawing.Animation
	// Charts holds the whole chart, and then the folded one if that differs.
	Charts []drawing.Chart
}

// Folds reports whether any steps can be folded away.
func (d drawnRun) Folds() bool { return len(d.Charts) > 1 }

// Data is the type RunData of explorer.js.
func (d drawnRun) Data() any {
	return map[string]any{"animation": d.Animation, "facts": d.Facts, "ways": d.Ways}
}

// Add draws a run on the page, whose Title and Closed must be set by then. Runs are numbered from 1, and "run-N" is an anchor too.
func (p *Page) Add(anchor string, run Run) {
	if run.Subheading == p.Title {
		run.Subheading = ""
	}
	d := drawnRun{Run: run, Anchor: anchor, Number: len(p.runs) + 1, LastMoment: len(run.Moments) - 1, Closed: p.Closed}
	d.Animation = drawing.NewScene(run.Run.Run, run.Violation).Animate()
	folds := false
	for moment, step := range run.Steps {
		folds = folds || !run.Stays(moment)
		if step.Cause {
			d.Causes++
		}
	}
	if d.LastMoment > 0 {
		d.Charts = append(d.Charts, drawing.Sequence(run.Run, false))
	}
	if folds && d.Causes > 0 {
		d.Charts = append(d.Charts, drawing.Sequence(run.Run, true))
	}
	var section strings.Builder
	p.err = errors.Join(p.err, templates().ExecuteTemplate(&section, "run.html", d))
	p.runs, p.size = append(p.runs, template.HTML(section.String())), p.size+section.Len()
}

// Size returns the bytes that the runs take.
func (p *Page) Size() int { return p.size }

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	if p.err != nil {
		return p.err
	}
	script := joinScript()
	return templates().ExecuteTemplate(w, "page.html", map[string]any{
		"Page": p, "Runs": p.runs, "Script": template.JS(script),
		"Style": template.CSS(drawing.PageStyle() + read("page.css") + read("run.css")),
		// The browser itself then refuses every request, and every script but this one.
		"Policy": fmt.Sprintf("default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src '%s'", digest(script)),
	})
}

func read(name string) string {
	data, _ := files.ReadFile(name) // It is embedded.
	return string(data)
}

var importLine = regexp.MustCompile(`(?m)^import .*\n`)

// joinScript makes one module of all. They then share a scope, and need no imports. Only main.js does anything as it loads.
func joinScript() string {
	const main = "script/main.js"
	names, _ := fs.Glob(files, "script/*.js")
	var script strings.Builder
	for _, name := range names {
		if name != main {
			script.WriteString(read(name))
		}
	}
	return importLine.ReplaceAllString(script.String()+read(main), "")
}

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"text": words.Printable, "endsIn": strings.HasSuffix, "join": strings.Join,
		"svg": func(drawn string) template.HTML { return template.HTML(drawn) }, // Package drawing has escaped it.
		"image": func(svg string) template.URL {
			return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString([]byte(svg)))
		},
	}).ParseFS(files, "*.html"))
})

// digest hashes a script as a browser does, which reads Windows line ends as plain ones.
func digest(script string) string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(script, "\r\n", "\n")))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}
