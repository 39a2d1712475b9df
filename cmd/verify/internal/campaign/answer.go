package campaign

import (
	"context"
	"errors"
	"fmt"
)

// Answer is what another process says of a job.
type Answer struct {
	// Worker names that process, for warnings.
	Worker string `json:"worker"`
	Record Record `json:"record"`
	// Error is set if the job made no sense. Record then only says which job it was.
	Error string `json:"error,omitempty"`
}

// Answer runs a job for another process. The error is ctx's cause, if it ends before the job does.
func (p *Plan) Answer(ctx context.Context, job Job, worker string) (Answer, error) {
	record, err := p.do(ctx, job)
	answer := Answer{Worker: worker, Record: record}
	if err != nil {
		answer.Error = err.Error()
	}
	return answer, context.Cause(ctx)
}

// Receive returns once the answers are on the disk. Every counterexample and example in them is played
// again first, and an answer that fails that, or is malformed, leaves its job unknown.
func (d *Dispatcher) Receive(ctx context.Context, answers []Answer) error {
	var records []Record
	for _, answer := range answers {
		record := answer.Record
		job, open := d.open[record.Job]
		if !open || record.Campaign != d.header.Campaign {
			continue
		}
		if answer.Error != "" {
			return errors.Join(errors.New(answer.Error), d.enter(ctx, records))
		}
		switch err := d.verify(ctx, job, record); {
		case ctx.Err() != nil:
			return errors.Join(d.enter(ctx, records), context.Cause(ctx))
		case err == nil:
			records = append(records, record)
		default:
			if err := d.Abandon(ctx, job.Number, fmt.Sprintf("the answer of worker %s was refused: %v", answer.Worker, err)); err != nil {
				return err
			}
		}
	}
	return d.enter(ctx, records)
}

func (d *Dispatcher) verify(ctx context.Context, job Job, record Record) error {
	if err := record.validate(d.header.Settings); err != nil {
		return err
	}
	if record.Name != job.Name {
		return fmt.Errorf("it is for %s", record.Name)
	}
	for _, entry := range record.Properties {
		if !d.fitsScope(entry) {
			return fmt.Errorf("%s: %w", entry.Name, errOtherScope)
		}
		if _, err := d.confirm(ctx, job, entry); err != nil {
			noun, _ := entry.witness()
			return fmt.Errorf("its %s to %s does not replay: %w", noun, entry.Name, err)
		}
	}
	return nil
}
