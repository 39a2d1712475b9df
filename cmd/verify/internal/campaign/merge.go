package campaign

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/loopfree/loopfree/checker"
)

// Merge adds up the results in folders, which must be of one campaign and one build, though that
// need not be the host's. If into is not empty, the records are also copied to that folder.
func (h Host) Merge(ctx context.Context, folders []string, into string) (_ checker.Outcome, err error) {
	const mostCounted = 100_000
	s := newStore(h.Warn)
	defer func() { err = errors.Join(err, s.close()) }()
	for _, folder := range folders {
		files, err := resultFiles(folder)
		if err != nil {
			return checker.Outcome{}, err
		}
		if len(files) == 0 {
			h.Warn("%s holds no results, which are files named *%s", folder, extension)
		}
		if err := s.read(files); err != nil {
			return checker.Outcome{}, err
		}
	}
	if s.source == "" {
		return checker.Outcome{}, errors.New("there are no results to merge; check, sweep and fuzz keep them with --results FOLDER")
	}
	p, err := h.Plan(s.header.Settings)
	if err != nil {
		return checker.Outcome{}, fmt.Errorf("%s:1: %w", s.source, err)
	}
	if !slices.Equal(p.header.Settings.Properties, s.header.Settings.Properties) {
		return checker.Outcome{}, fmt.Errorf("%s:1: the settings name a property twice", s.source)
	}
	p.header.Settings.Options = s.header.Settings.Options // An earlier release may have had fewer.
	if s.header.Build != h.Build {
		h.Warn("the results are from build %s, and this is %s; only their counterexamples are checked again", s.header.Build, h.Build)
	}
	d, err := p.newDispatcher(ctx, s, Shard{})
	if err != nil {
		return checker.Outcome{}, err
	}
	defer d.stop()
	outcome, err := d.conclude(ctx, nil, mostCounted)
	if err == nil && into != "" {
		err = s.copyTo(into)
	}
	return outcome, err
}

func (s *store) copyTo(folder string) (err error) {
	const recordsPerWrite = 1000
	target := newStore(s.warn)
	target.header, target.source = s.header, s.source
	defer func() { err = errors.Join(err, target.close()) }()
	if err := target.resume(folder, Shard{}); err != nil {
		return err
	}
	for jobs := range slices.Chunk(slices.Sorted(maps.Keys(s.records)), recordsPerWrite) {
		records := make([]Record, len(jobs))
		for i, job := range jobs {
			if records[i], _, err = s.get(job); err != nil {
				return err
			}
		}
		if err := target.add(records); err != nil {
			return err
		}
	}
	return nil
}
