package reports

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/proofs"
	"github.com/loopfree/loopfree/reports/internal/drawing"
)

//go:embed measure.html
var measurePageSource string

// plottedTable is a table and its plots.
type plottedTable struct {
	Heading string
	Header  []string
	Rows    [][]string
	// Paired says that every second row belongs to the one above.
	Paired bool
	Plots  []template.URL
	Notes  []string
}

func (t *plottedTable) plot(title string, rows, series []string, dots []drawing.Dot) {
	svg := drawing.Plot(title, rows, series, dots)
	t.Plots = append(t.Plots, template.URL("data:image/svg+xml;base64,"+base64.StdEncoding.EncodeToString([]byte(svg))))
}

// MeasureHTML writes a network's measurements as a web page with plots.
func MeasureHTML(w io.Writer, r *measure.Report) error {
	section := plottedTable{Notes: measureNotes(r)}
	section.Header, section.Rows = measureGrid(r)
	var names []string
	for _, row := range section.Rows {
		names = append(names, row[0])
	}
	for _, metric := range measureMetrics {
		var dots []drawing.Dot
		for i, result := range r.Results {
			if s := metric.of(result); s.Count > 0 {
				dots = append(dots, drawing.Dot{Row: i, Value: s.Mean, Low: s.Min, High: s.Max})
			}
		}
		section.plot(metric.title, names, nil, dots)
	}
	return writePlottedPage(w, "Protocols on "+r.Topology.Name, []string{measureScope(r)}, []plottedTable{section})
}

// PaperHTML writes the published tables, and our figures, as a web page with plots.
func PaperHTML(w io.Writer, r *proofs.Reproduction) error {
	var sections []plottedTable
	for _, table := range r.Tables {
		section := plottedTable{Heading: table.Title + " (" + table.Source + ")", Paired: true, Notes: []string{table.Note}}
		section.Header, section.Rows = paperGrid(table)
		var networks []string
		for _, row := range table.Rows {
			networks = append(networks, rowName(row))
		}
		section.plot("Dots are ours, rings are published", networks, table.Columns, paperDots(table))
		sections = append(sections, section)
	}
	return writePlottedPage(w, "The published tables, measured again", []string{paperSample(r) + " " + paperTally(r), paperKey}, sections)
}

func paperDots(table proofs.ReproducedTable) (dots []drawing.Dot) {
	for row, figures := range table.Figures {
		for column, f := range figures {
			if f.Agreement != "" {
				dots = append(dots, drawing.Dot{Row: row, Series: column, Value: f.Published, Ring: true})
			}
			if f.Networks == 1 {
				f.Margin = 0
			}
			if f.Networks > 0 {
				dots = append(dots, drawing.Dot{Row: row, Series: column, Value: f.Ours, Low: f.Ours - f.Margin, High: f.Ours + f.Margin})
			}
		}
	}
	return dots
}

func writePlottedPage(w io.Writer, title string, lead []string, sections []plottedTable) error {
	page, err := template.New("measure").Funcs(template.FuncMap{"text": Printable, "shade": agreementOfCell}).Parse(measurePageSource)
	if err != nil {
		return err
	}
	return page.Execute(w, map[string]any{"Title": title, "Lead": lead, "Sections": sections, "Colours": template.CSS(drawing.PageStyle())})
}
