// Package webpage writes the HTML reports. Each is one file, with its style sheet and script inside.
package webpage

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/words"
)

var (
	//go:embed *.html
	templates embed.FS
	//go:embed page.css
	pageStyle string
	//go:embed camera.js
	cameraScript string
	//go:embed player.js
	playerScript string
)

// Page is a table of verdicts, and the runs that its rows open.
type Page struct {
	Title, Verdict string
	// Subject heads the table's first column.
	Subject string
	Rows    []Row
	Runs    []drawing.Run
	// Closed says that no run is open until one is chosen.
	Closed bool
	Notes  []string
}

// Row is one verdict.
type Row struct {
	Name, Statement, Verdict, Evidence string
	// Details are paragraphs that unfold below the evidence.
	Details []string
	// Minor marks a row that belongs to the one above.
	Minor bool
	// Run is what [Page.Add] returned, or 0.
	Run int
}

// Add puts a run on the page, and returns its number.
func (p *Page) Add(run drawing.Run) int {
	p.Runs = append(p.Runs, run)
	return len(p.Runs)
}

type drawnRun struct {
	drawing.Run
	Number, LastMoment int
	Animation          *drawing.Animation
	Chart              drawing.Chart
}

// Write draws the runs and writes the page.
func (p *Page) Write(w io.Writer) error {
	var drawn []drawnRun
	for i, run := range p.Runs {
		if run.Subheading == p.Title {
			run.Subheading = ""
		}
		drawn = append(drawn, drawnRun{run, i + 1, len(run.Moments) - 1, drawing.NewScene(run.Run, run.Violation).Animate(), drawing.Sequence(run.Run)})
	}
	style, script := drawing.PageStyle()+pageStyle, cameraScript+playerScript
	return write(w, "page.html", map[string]any{
		"Page": p, "Runs": drawn, "Style": template.CSS(style), "Script": template.JS(script),
		// The browser itself then refuses every request, and every script but this one.
		"Policy": fmt.Sprintf("default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src '%s'", digest(script)),
	})
}

// Table is a table of figures, and its plots. A cell that ends in " ~" or " !" is shaded.
type Table struct {
	Heading string
	Header  []string
	Rows    [][]string
	// Paired says that every second row belongs to the one above.
	Paired bool
	// Plots holds SVG files.
	Plots []string
	Notes []string
}

// WriteTables writes a page of figures, with some paragraphs above them.
func WriteTables(w io.Writer, title string, lead []string, tables ...Table) error {
	return write(w, "tables.html", map[string]any{"Title": title, "Lead": lead, "Tables": tables, "Colours": template.CSS(drawing.PageStyle())})
}

func write(w io.Writer, name string, data any) error {
	return template.Must(template.New(name).Funcs(template.FuncMap{
		"text": words.Printable, "endsIn": strings.HasSuffix,
		"svg": func(drawn string) template.HTML { return template.HTML(drawn) }, // Package drawing has escaped it.
		"image": func(svg string) template.URL {
			return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString([]byte(svg)))
		},
	}).ParseFS(templates, name)).Execute(w, data)
}

// digest hashes a script as a browser does, which reads Windows line ends as plain ones.
func digest(script string) string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(script, "\r\n", "\n")))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}
