package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/internal/walk"
	"github.com/loopfree/loopfree/reports"
)

// session feeds a walk the lines of a terminal or a script, and prints its replies.
type session struct {
	app         *app
	walk        *walk.Walk
	interactive bool
	// out is stderr if stdout is for JSON.
	out io.Writer

	name   string
	lines  *bufio.Scanner
	number int
	// reading is set while a line is awaited. A read outlasts a Ctrl-C.
	reading <-chan error
}

func (a *app) newSession(ctx context.Context, script string) (*session, error) {
	s, in := &session{app: a, out: a.stdout, name: "standard input"}, a.stdin
	if a.json {
		s.out = a.stderr
	}
	if script != "-" {
		data, err := readFile(ctx, script)
		if err != nil {
			return nil, err
		}
		s.name, in = script, bytes.NewReader(data)
	}
	file, isFile := in.(*os.File)
	s.interactive = isFile && term.IsTerminal(int(file.Fd()))
	if !s.interactive {
		in = transform.NewReader(in, unicode.BOMOverride(transform.Nop))
	}
	s.lines = bufio.NewScanner(in)
	return s, nil
}

// run prints the opening, and takes lines until one quits or there is none.
func (s *session) run(ctx context.Context, opening *walk.Reply) error {
	if s.interactive {
		opening.Notes = append(opening.Notes, `Type a step's number, or "help".`)
	}
	err := s.print(opening)
	for quit := false; !quit && err == nil; {
		if s.interactive {
			quit, err = s.converse(ctx)
		} else {
			quit, err = s.obey(ctx)
		}
		if ctx.Err() != nil {
			return checker.ErrInterrupted
		}
	}
	return err
}

// obey does a script's next line.
func (s *session) obey(ctx context.Context) (quit bool, err error) {
	line, err := s.read(ctx)
	switch {
	case errors.Is(err, io.EOF):
		return true, nil
	case err != nil:
	case line == "":
		fmt.Fprintln(s.out)
	default:
		err = s.print(&walk.Reply{Echo: line})
	}
	if err == nil {
		quit, err = s.do(ctx, line)
	}
	if err != nil {
		return true, fmt.Errorf("%s:%d: %w", s.name, s.number, err)
	}
	return quit, nil
}

// converse does a terminal's next line. Neither a mistake nor Ctrl-C loses the walk.
func (s *session) converse(ctx context.Context) (quit bool, err error) {
	ctx, release := withOwnInterrupt(ctx)
	defer release()
	fmt.Fprint(s.out, "\n> ")
	line, err := s.read(ctx)
	switch {
	case errors.Is(err, io.EOF):
		fmt.Fprintln(s.out)
		return true, nil
	case errors.Is(err, checker.ErrInterrupted):
		fmt.Fprintln(s.out, "\n"+`"quit" or Ctrl-D ends the walk.`)
		return false, nil
	case err != nil:
		return true, err
	}
	if quit, err = s.do(ctx, line); err != nil {
		s.app.warn("%v", err)
	}
	return quit, nil
}

func (s *session) do(ctx context.Context, line string) (quit bool, err error) {
	reply, mistake := s.walk.Do(ctx, line)
	s.app.clearProgress()
	return reply.Quit, errors.Join(s.print(reply), mistake)
}

func (s *session) print(reply *walk.Reply) error { return unlessUnread(reports.StepText(s.out, reply)) }

// read returns the next line, or [io.EOF].
func (s *session) read(ctx context.Context) (string, error) {
	if s.reading == nil {
		s.reading = crash.Go(func() error {
			if s.lines.Scan() {
				return nil
			}
			return cmp.Or(s.lines.Err(), io.EOF)
		})
	}
	select {
	case <-ctx.Done():
		return "", checker.ErrInterrupted
	case err := <-s.reading:
		s.reading, s.number = nil, s.number+1
		line := strings.TrimSpace(s.lines.Text())
		switch {
		case errors.Is(err, bufio.ErrTooLong):
			err = errors.New("the line is too long")
		case strings.Contains(line, "\r"): // A comment would hide all that follows.
			err = errors.New("a line ends in CR alone; save the script with LF or CRLF")
		}
		return line, err
	}
}
