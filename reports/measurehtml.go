package reports

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/proofs"
	"github.com/loopfree/loopfree/reports/internal/chart"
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

func (t *plottedTable) plot(title string, categories []string, series []chart.Series) error {
	svg, err := chart.Dots(title, categories, series)
	t.Plots = append(t.Plots, template.URL("data:image/svg+xml;base64,"+base64.StdEncoding.EncodeToString(svg)))
	return err
}

// MeasureHTML writes a network's measurements as a web page with plots.
func MeasureHTML(w io.Writer, r *measure.Report) error {
	section := plottedTable{Notes: measureNotes(r)}
	section.Header, section.Rows = measureGrid(r)
	var names []string
	for _, row := range section.Rows {
		names = append(names, Printable(row[0]))
	}
	for _, metric := range measureMetrics {
		var series chart.Series
		for i, result := range r.Results {
			if s := metric.of(result); s.Count > 0 {
				series.Ours = append(series.Ours, chart.Point{Category: i, Value: s.Mean, Low: s.Min, High: s.Max})
			}
		}
		if err := section.plot(metric.title, names, []chart.Series{series}); err != nil {
			return err
		}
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
		if err := section.plot("Dots are ours, rings are published", networks, paperSeries(table)); err != nil {
			return err
		}
		sections = append(sections, section)
	}
	return writePlottedPage(w, "The published tables, measured again", []string{paperSample(r) + " " + paperTally(r), paperKey}, sections)
}

func paperSeries(table proofs.ReproducedTable) []chart.Series {
	all := make([]chart.Series, len(table.Columns))
	for column := range all {
		s := &all[column]
		s.Name = table.Columns[column]
		for row, figures := range table.Figures {
			f := figures[column]
			if f.Agreement != "" {
				s.Published = append(s.Published, chart.Point{Category: row, Value: f.Published})
			}
			if f.Networks == 1 {
				f.Margin = 0
			}
			if f.Networks > 0 {
				s.Ours = append(s.Ours, chart.Point{Category: row, Value: f.Ours, Low: f.Ours - f.Margin, High: f.Ours + f.Margin})
			}
		}
	}
	return all
}

func writePlottedPage(w io.Writer, title string, lead []string, sections []plottedTable) error {
	page, err := template.New("measure").Funcs(template.FuncMap{"text": Printable, "shade": agreementOfCell}).Parse(measurePageSource)
	if err != nil {
		return err
	}
	return page.Execute(w, map[string]any{"Title": title, "Lead": lead, "Sections": sections, "Colours": template.CSS(drawing.PageStyle())})
}
