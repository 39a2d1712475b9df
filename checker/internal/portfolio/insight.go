package portfolio

import (
	"context"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

// neverOccurred lists the kinds of event and message that no part has met, with races or without.
func (s *scheduler) neverOccurred() []string {
	missing := s.System.NewOccurrences().Missing()
	for part := range partsOf(slices.Concat(s.plansOf(allFailures), s.other.plansOf(allFailures))) {
		if part.published.searched {
			missing = system.InBoth(missing, part.published.missing)
		}
	}
	return missing
}

// noteTurn records what has yet to occur in the part, and holds on to its system if it has met a limit.
func (t turn) noteTurn(ctx context.Context) {
	r := &t.working
	if t.occurrences != nil {
		r.searched, r.missing = true, t.occurrences.Missing()
	}
	unproved := func(f finding) bool { return f.assigned && f.Exhausted && !f.proved }
	if !t.racing && (ctx.Err() != nil || r.stopped != nil || r.overflowed && slices.ContainsFunc(r.findings, unproved)) {
		r.unfinished = t.sys
	}
}

// keepUnfinished takes over a part's system if that is the largest to have met a limit. The others are freed.
func (s *scheduler) keepUnfinished(p *part) {
	s.unfinished, p.working.unfinished = larger(s.unfinished, p.working.unfinished), nil
}

// largestUnfinished returns the largest system that has met a limit, or was waiting for its next turn.
func (s *scheduler) largestUnfinished() *system.System {
	largest := s.unfinished
	for part := range partsOf(s.plansOf(allFailures)) {
		largest = larger(largest, part.working.unfinished)
		if !part.onlyShortens && part != s.sampler {
			largest = larger(largest, part.sys)
		}
	}
	return largest
}

func larger(a, b *system.System) *system.System {
	if b.Interned() > a.Interned() {
		return b
	}
	return a
}
