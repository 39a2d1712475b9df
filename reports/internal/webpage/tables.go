package webpage

import (
	"html/template"
	"io"

	"github.com/loopfree/loopfree/reports/internal/drawing"
)

// Table is a table of figures, and its plots. A cell that ends in " ~" or " !" is shaded.
type Table struct {
	Heading string
	Header  []string
	Rows    [][]string
	// Paired says that every second row belongs to the one above.
	Paired bool
	// Plots holds SVG files. Captions is empty, or explains each of them.
	Plots, Captions []string
	Notes           []string
}

// WriteTables writes a page of figures, with some paragraphs above them.
func WriteTables(w io.Writer, title string, lead []string, tables ...Table) error {
	return templates().ExecuteTemplate(w, "tables.html", map[string]any{
		"Title": title, "Lead": lead, "Tables": tables, "Colours": template.CSS(drawing.PageStyle()),
	})
}
