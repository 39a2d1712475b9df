package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/checker"
)

// remedies writes the changes under which the check passes, if they were looked for.
func (p *page) remedies(r *checker.Result, source Source) {
	all := r.Remedies
	if all == nil {
		return
	}
	var rows [][]string
	for _, remedy := range all.Found {
		rows = append(rows, []string{remedy.Summary, spellWords(remedyFlags(remedy)), strings.Join(remedyCaveats(remedy), "; ")})
	}
	p.blank()
	if rows != nil {
		p.table([]string{"remedy", "flag", "caveat"}, rows)
		p.blank()
		p.paragraph("", "Under each remedy alone, within the same bounds, this holds: %s. To see the first:", list(r.Job.Properties.Names()))
		p.line("  %s", remedyCommand(all.Found[0], source))
	}
	p.paragraph("Remedies: ", "%s, in %s.", remedyCounts(all), duration(all.Elapsed))
}

func remedyCounts(all *checker.Remedies) string {
	return fmt.Sprintf("%d found, %d that do not help, %d undecided", len(all.Found), all.Failed, all.Undecided)
}

func remedyFlags(remedy checker.Remedy) []string { return []string{"--" + remedy.Flag, remedy.Value} }

func remedyCaveats(remedy checker.Remedy) (caveats []string) {
	if c := remedy.CutsOff; c != nil {
		caveats = append(caveats, "connectivity fails: "+c.Violation.Summary)
	}
	if slices.ContainsFunc(remedy.Result.Properties, racesSampled) {
		caveats = append(caveats, "races only sampled")
	}
	for _, p := range remedy.Result.Properties {
		if p.Vacuous {
			caveats = append(caveats, p.Property.Name+" is vacuous")
		}
	}
	return caveats
}

func remedyCommand(remedy checker.Remedy, source Source) string {
	if source != nil {
		source = slices.Concat(source, remedyFlags(remedy))
	}
	return source.command(remedy.Result.Job)
}

type remediesJSON struct {
	Found     []remedyJSON `json:"found"`
	Failed    int          `json:"failed"`
	Undecided int          `json:"undecided"`
	Seconds   float64      `json:"seconds"`
}

type remedyJSON struct {
	Summary string   `json:"summary"`
	Flags   []string `json:"flags"`
	Caveats []string `json:"caveats,omitempty"`
	Command string   `json:"command"`
}

func newRemediesJSON(all *checker.Remedies, source Source) *remediesJSON {
	if all == nil {
		return nil
	}
	out := &remediesJSON{[]remedyJSON{}, all.Failed, all.Undecided, all.Elapsed.Seconds()}
	for _, remedy := range all.Found {
		out.Found = append(out.Found, remedyJSON{remedy.Summary, remedyFlags(remedy), remedyCaveats(remedy), remedyCommand(remedy, source)})
	}
	return out
}
