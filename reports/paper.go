package reports

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/checker/measure/published"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/reports/internal/drawing"
	"github.com/loopfree/loopfree/reports/internal/webpage"
)

const paperKey = "Each row of published figures has ours below it, with the 95% confidence interval over the networks. " +
	"A figure without a mark agrees, within rounding and the sampling error of both. " +
	"~ is beyond that but within 5%, and ! differs by more. rstp is the spanning tree."

// PaperText writes the published tables, and our figures, for a terminal.
func PaperText(w io.Writer, r *published.Reproduction) error {
	p := newPage(w)
	p.paragraph("", "%s %s %s", paperSample(r), paperMethod(r), paperKey)
	for _, table := range r.Tables {
		p.blank()
		p.paragraph("", "%s (%s)", table.Title, table.Source)
		header, rows := paperGrid(table, " ")
		if !fitsLine(header, rows) { // A column saved for each figure spares it from being folded.
			_, rows = paperGrid(table, "")
		}
		p.table(header, rows)
		if table.Note != "" {
			p.paragraph("Note: ", "%s", table.Note)
		}
	}
	p.blank()
	p.paragraph("", "%s", paperTally(r))
	return p.flush()
}

// PaperHTML writes the published tables, and our figures, as a web page with plots.
func PaperHTML(w io.Writer, r *published.Reproduction) error {
	var tables []webpage.Table
	for _, table := range r.Tables {
		shown := webpage.Table{Heading: table.Title + " (" + table.Source + ")", Paired: true, Notes: []string{table.Note}}
		shown.Header, shown.Rows = paperGrid(table, " ")
		shown.Plots = []string{paperPlot(table)}
		tables = append(tables, shown)
	}
	preface := []string{paperSample(r) + " " + paperTally(r), paperMethod(r), paperKey}
	return webpage.WriteTables(w, "The published tables, measured again", preface, tables...)
}

func paperPlot(table published.Table) string {
	var networks []string
	var dots []drawing.Dot
	for row, figures := range table.Figures {
		networks = append(networks, rowName(table.Rows[row]))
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
	return drawing.Plot("Dots are ours, rings are published", networks, table.Columns, dots)
}

func paperSample(r *published.Reproduction) string {
	networks, roots := "the papers' number of networks", "all the roots that the papers take"
	if r.Sample.Networks > 0 {
		networks = "at most " + count(r.Sample.Networks, "network")
	}
	if r.Sample.Roots > 0 {
		roots = "at most " + count(r.Sample.Roots, "root")
	}
	text := fmt.Sprintf("Sample: %s for each row, and %s for each random network; seed %d.", networks, roots, r.Sample.Seed)
	if r.Stopped {
		text += " STOPPED before that sample was complete."
	}
	return text
}

// methodJSON spells a method as the flags do.
type methodJSON struct {
	IDs  string `json:"ids"`
	Ties string `json:"ties"`
	Load string `json:"load"`
}

func spellMethod(m published.Method) methodJSON {
	words := methodJSON{IDs: "grown", Ties: "id", Load: "direction"}
	if m.Shuffled {
		words.IDs = "shuffled"
	}
	if m.OwnTies {
		words.Ties = "own"
	}
	if m.WholeLinks {
		words.Load = "link"
	}
	return words
}

func paperMethod(r *published.Reproduction) string {
	m, phrase := spellMethod(r.Sample.Method), map[string]string{
		"grown": "in BRITE's order of growth", "shuffled": "shuffled",
		"id": "to the lowest id", "own": "by each protocol's own rule",
		"direction": "in each direction of a link", "link": "in both directions of a link together",
	}
	return fmt.Sprintf("Method: ids %s, ties %s, flows counted %s.", phrase[m.IDs], phrase[m.Ties], phrase[m.Load])
}

func paperTally(r *published.Reproduction) string {
	figures, tally := listFigures(r), map[published.Agreement]int{}
	for _, f := range figures {
		tally[f.Agreement]++
	}
	text := fmt.Sprintf("%s: %d in agreement, %d near (~) and %d different (!).",
		count(len(figures), "comparison"), tally[published.Agrees], tally[published.Near], tally[published.Differs])
	if r.Stopped {
		text += fmt.Sprintf(" The run was STOPPED, with %d not measured.", tally[published.NotMeasured])
	}
	return text
}

func rowName(row corpus.PublishedRow) string {
	if networks := strings.Fields(row.Network); len(networks) > 1 {
		return networks[0] + " to " + networks[len(networks)-1]
	}
	return strings.TrimSpace(row.Network + " " + row.Statistic)
}

// paperGrid lays a table out with two lines for each row: the paper's, then ours. The gap goes before a mark.
func paperGrid(table published.Table, gap string) (header []string, rows [][]string) {
	for i, row := range table.Rows {
		ours := []string{"ours"}
		for column, f := range table.Figures[i] {
			ours = append(ours, figureText(f, row.Values[column], gap))
		}
		rows = append(rows, append([]string{rowName(row)}, row.Values...), ours)
	}
	return append([]string{"Network"}, table.Columns...), rows
}

// figureText writes our figure with one digit more than the paper prints, up to three.
func figureText(f published.Figure, printed, gap string) string {
	switch f.Agreement {
	case "":
		return ""
	case published.NotMeasured:
		return "-"
	}
	_, decimals, _ := strings.Cut(printed, ".")
	digits := min(len(decimals)+1, 3)
	if f.Ours >= 10 {
		digits = 1
	}
	text := fmt.Sprintf("%.*f", digits, f.Ours)
	if f.Margin > 0 {
		text += "±" + strings.TrimPrefix(fmt.Sprintf("%.*f", digits, f.Margin), "0")
	}
	return text + map[published.Agreement]string{published.Near: gap + "~", published.Differs: gap + "!"}[f.Agreement]
}

type figureJSON struct {
	Table     string              `json:"table"`
	Source    string              `json:"source"`
	Metric    string              `json:"metric"`
	Percent   bool                `json:"percent"`
	Network   string              `json:"network"`
	Protocol  string              `json:"protocol"`
	Published quantity            `json:"published"`
	Ours      quantity            `json:"ours"`
	Margin    quantity            `json:"margin"`
	Networks  int                 `json:"networks"`
	Agreement published.Agreement `json:"agreement"`
	Note      string              `json:"note,omitempty"`
}

func listFigures(r *published.Reproduction) (all []figureJSON) {
	for _, table := range r.Tables {
		for i, row := range table.Rows {
			for column, f := range table.Figures[i] {
				if f.Agreement == published.NotMeasured {
					f.Ours, f.Margin = math.NaN(), math.NaN()
				}
				if f.Agreement != "" {
					all = append(all, figureJSON{
						table.ID, table.Source, table.Metric, table.Percent, rowName(row), table.Columns[column],
						quantity(f.Published), quantity(f.Ours), quantity(f.Margin), f.Networks, f.Agreement, table.Note,
					})
				}
			}
		}
	}
	return all
}

// PaperJSON writes the published figures and ours as one JSON object.
func PaperJSON(w io.Writer, r *published.Reproduction) error {
	return writeJSON(w, struct {
		Schema      int          `json:"schema"`
		Seed        uint64       `json:"seed"`
		MaxNetworks int          `json:"max_networks,omitempty"`
		MaxRoots    int          `json:"max_roots,omitempty"`
		Method      methodJSON   `json:"method"`
		Complete    bool         `json:"complete"`
		Figures     []figureJSON `json:"figures"`
	}{schema, r.Sample.Seed, r.Sample.Networks, r.Sample.Roots, spellMethod(r.Sample.Method), !r.Stopped, listFigures(r)})
}

// PaperCSV writes the published figures and ours, with a line for each.
func PaperCSV(w io.Writer, r *published.Reproduction) error {
	m := spellMethod(r.Sample.Method)
	lines := [][]string{{
		"table", "metric", "percent", "network", "protocol", "published", "ours", "margin", "networks", "agreement", "ids", "ties", "load",
	}}
	for _, f := range listFigures(r) {
		lines = append(lines, []string{
			textCell(f.Table), textCell(f.Metric), strconv.FormatBool(f.Percent), textCell(f.Network), textCell(f.Protocol),
			f.Published.String(), f.Ours.String(), f.Margin.String(), strconv.Itoa(f.Networks), string(f.Agreement),
			m.IDs, m.Ties, m.Load,
		})
	}
	return csv.NewWriter(w).WriteAll(lines)
}
