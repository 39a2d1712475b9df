package theorems

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// ErrNoSolver says that z3 is not on the PATH, and how to get it.
var ErrNoSolver = errors.New(`theorems need the solver z3 on the PATH: try "apt install z3" or "brew install z3"`)

// Verdict is what came of a theorem.
type Verdict string

// The verdicts. Failed means that the solver gave the opposite of an expected answer.
const (
	Proved  Verdict = "proved"
	Failed  Verdict = "refuted"
	Unknown Verdict = "unknown"
)

// Result is a theorem and what the solver made of it.
type Result struct {
	Theorem
	Verdict Verdict
	// Reason says why the theorem is not proved.
	Reason string
	// Answers has "sat", "unsat" or "unknown" for each query, or is nil if the solver's run went wrong.
	Answers []string
}

// Prover runs z3, once at most for each theorem. The zero Prover is ready to use.
type Prover struct {
	// Timeout is for each theorem. 0 means a minute.
	Timeout time.Duration
	done    map[string]Result
}

// Prove has the solver check a theorem and those that it uses. Without a solver the verdict is
// Unknown, and the error is [ErrNoSolver].
func (p *Prover) Prove(ctx context.Context, t Theorem) (Result, error) {
	if result, ok := p.done[t.Script]; ok {
		return result, nil
	}
	solver, err := exec.LookPath("z3")
	if err != nil {
		return Result{Theorem: t, Verdict: Unknown, Reason: "z3 is missing"}, ErrNoSolver
	}
	result := Result{Theorem: t, Verdict: Unknown}
	result.Answers, err = p.ask(ctx, solver, t)
	if err != nil {
		result.Reason = err.Error()
	} else {
		result.Verdict, result.Reason = judge(t.Queries, result.Answers)
	}
	if result.Verdict == Proved && len(t.Uses) > 0 {
		result.Reason, err = p.unprovedLemma(ctx, t)
		if result.Reason != "" || err != nil {
			result.Verdict = Unknown
		}
		if err != nil {
			return result, err
		}
	}
	if p.done == nil {
		p.done = map[string]Result{}
	}
	p.done[t.Script] = result
	return result, nil
}

func (p *Prover) unprovedLemma(ctx context.Context, t Theorem) (reason string, err error) {
	lemmas, err := Select(t.Uses...)
	for _, lemma := range lemmas {
		if result, err := p.Prove(ctx, lemma); result.Verdict != Proved {
			return "it rests on " + lemma.ID + ", which is not proved", err
		}
	}
	return "", err
}

// ask returns the solver's answers only if it ended well and printed nothing else.
func (p *Prover) ask(ctx context.Context, solver string, t Theorem) ([]string, error) {
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(p.Timeout, time.Minute))
	defer cancel()
	var output cappedOutput
	cmd := exec.CommandContext(ctx, solver, "-smt2", "-in")
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(t.Script), &output, &output
	cmd.WaitDelay = time.Second // If z3 is a wrapper, its child may keep the pipes open.
	runErr := cmd.Run()
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return nil, errors.New("z3 ran out of time")
	case ctx.Err() != nil:
		return nil, errors.New("z3 was interrupted")
	}
	answers, err := readAnswers(t.Queries, string(output))
	if runErr == nil {
		return answers, err
	}
	if err != nil {
		return nil, fmt.Errorf("%w (%w)", err, runErr)
	}
	return nil, fmt.Errorf("z3 failed: %w", runErr)
}

// cappedOutput keeps the start of a program's output, which is far more than a good run prints.
type cappedOutput []byte

func (o *cappedOutput) Write(data []byte) (int, error) {
	const most = 64 << 10
	*o = append(*o, data[:min(len(data), most-len(*o))]...)
	return len(data), nil
}

// readAnswers expects each query's label and then its answer, a line each.
func readAnswers(queries []Query, output string) (answers []string, err error) {
	read := 0
	for line := range strings.Lines(output) {
		line = strings.TrimSpace(line)
		switch atLabel := read%2 == 0; {
		case atLabel && read/2 < len(queries) && strings.Trim(line, `"`) == queries[read/2].String():
		case !atLabel && slices.Contains([]string{"sat", "unsat", "unknown"}, line):
			answers = append(answers, line)
		default:
			return nil, fmt.Errorf("z3 printed %.120q", line)
		}
		read++
	}
	if len(answers) < len(queries) {
		return nil, fmt.Errorf("z3 answered %d of %d queries", len(answers), len(queries))
	}
	return answers, nil
}

func judge(queries []Query, answers []string) (Verdict, string) {
	verdict, reason := Proved, ""
	for i, q := range queries {
		switch answer := answers[i]; answer {
		case q.Expected():
		case "unknown":
			verdict, reason = Unknown, fmt.Sprintf("z3 could not decide %q", q)
		default:
			return Failed, fmt.Sprintf("z3 answered %s to %q", answer, q)
		}
	}
	if !slices.ContainsFunc(queries, func(q Query) bool { return q.Kind == Proof }) {
		return Unknown, "there is nothing to prove"
	}
	return verdict, reason
}
