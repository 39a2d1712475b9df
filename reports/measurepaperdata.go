package reports

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/loopfree/loopfree/proofs"
)

type figureJSON struct {
	Table     string           `json:"table"`
	Source    string           `json:"source"`
	Metric    string           `json:"metric"`
	Percent   bool             `json:"percent"`
	Network   string           `json:"network"`
	Protocol  string           `json:"protocol"`
	Published quantity         `json:"published"`
	Ours      quantity         `json:"ours"`
	Margin    quantity         `json:"margin"`
	Networks  int              `json:"networks"`
	Agreement proofs.Agreement `json:"agreement"`
	Note      string           `json:"note,omitempty"`
}

func listFigures(r *proofs.Reproduction) (all []figureJSON) {
	for _, table := range r.Tables {
		for i, row := range table.Rows {
			for column, f := range table.Figures[i] {
				if f.Agreement == proofs.NotMeasured {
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
func PaperJSON(w io.Writer, r *proofs.Reproduction) error {
	return writeJSON(w, struct {
		Schema      int          `json:"schema"`
		Seed        uint64       `json:"seed"`
		MaxNetworks int          `json:"max_networks,omitempty"`
		MaxRoots    int          `json:"max_roots,omitempty"`
		Complete    bool         `json:"complete"`
		Figures     []figureJSON `json:"figures"`
	}{schema, r.Sample.Seed, r.Sample.Networks, r.Sample.Roots, !r.Stopped, listFigures(r)})
}

// PaperCSV writes the published figures and ours, with a line for each.
func PaperCSV(w io.Writer, r *proofs.Reproduction) error {
	lines := [][]string{{"table", "metric", "percent", "network", "protocol", "published", "ours", "margin", "networks", "agreement"}}
	for _, f := range listFigures(r) {
		lines = append(lines, []string{
			textCell(f.Table), textCell(f.Metric), strconv.FormatBool(f.Percent), textCell(f.Network), textCell(f.Protocol),
			f.Published.String(), f.Ours.String(), f.Margin.String(), strconv.Itoa(f.Networks), string(f.Agreement),
		})
	}
	return csv.NewWriter(w).WriteAll(lines)
}
