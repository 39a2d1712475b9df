package reports

import (
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/loopfree/loopfree/checker"
)

// jobs says how much of a campaign is behind a result, and what it lacks. Other results have no jobs.
func (p *page) jobs(j *checker.Jobs) {
	const mostNamed = 10
	if j == nil {
		return
	}
	missing := humanize.Comma(int64(j.Missing)) + " missing"
	if j.Uncounted {
		missing = "more are missing"
	}
	p.paragraph("Jobs: ", "%s recorded, %s. The time is the sum of theirs.", humanize.Comma(int64(j.Recorded)), missing)
	named := j.FirstMissing[:min(mostNamed, len(j.FirstMissing))]
	for _, job := range named {
		p.paragraph("Missing: ", "job %d, %s", job.Number, job.Name)
	}
	if rest := j.Missing - len(named); rest > 0 && !j.Uncounted {
		p.paragraph("Missing: ", "%s more", humanize.Comma(int64(rest)))
	}
	if len(j.MissingShards) > 0 {
		p.paragraph("Unfinished shards: ", "%s", strings.Join(j.MissingShards, ", "))
	}
}
