package cli

import (
	"context"

	"github.com/loopfree/loopfree/checker/measure/convergence"
	"github.com/loopfree/loopfree/reports"
)

// timedProtocols are the default of --convergence: RSTP, and the five that build on it.
const timedProtocols = "rstp,cstp,updown,hurp,tre+,amstp"

func (a *app) measureConvergence(ctx context.Context, f *measureFlags, source string) (err error) {
	if err := f.timing.Validate(); err != nil {
		return err
	}
	lists := *f.protocols
	if len(lists) == 0 {
		lists = []string{timedProtocols}
	}
	job := convergence.Job{Catalogue: a.protocols, Timing: f.timing, Seed: f.job.Seed, Workers: f.job.Workers}
	if job.Protocols, err = a.protocolsToMeasure(lists, *f.settings); err != nil {
		return err
	}
	if job.Topology, err = a.loadTopology(ctx, source, f.edits, job.Seed); err != nil {
		return err
	}
	advance, stopBar := a.startProgressBar()
	job.Progress = advance
	timed, err := convergence.Run(ctx, job)
	stopBar()
	return writeMeasured(a, f, timed, err, reports.ConvergenceText, reports.ConvergenceJSON, reports.ConvergenceCSV, reports.ConvergenceHTML)
}
