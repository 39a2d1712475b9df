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

// dialogue feeds a walk the lines of a terminal or a script, and prints its replies.
type dialogue struct {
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

func (a *app) newDialogue(ctx context.Context, script string) (*dialogue, error) {
	d, in := &dialogue{app: a, out: a.stdout, name: "standard input"}, a.stdin
	if a.json {
		d.out = a.stderr
	}
	if script != "-" {
		data, err := readFile(ctx, script)
		if err != nil {
			return nil, err
		}
		d.name, in = script, bytes.NewReader(data)
	}
	file, isFile := in.(*os.File)
	d.interactive = isFile && term.IsTerminal(int(file.Fd()))
	if !d.interactive {
		in = transform.NewReader(in, unicode.BOMOverride(transform.Nop))
	}
	d.lines = bufio.NewScanner(in)
	return d, nil
}

// run prints the opening, and takes lines until one quits or there is none.
func (d *dialogue) run(ctx context.Context, opening *walk.Reply) error {
	if d.interactive {
		opening.Notes = append(opening.Notes, `Type a step's number, or "help".`)
	}
	err := d.print(opening)
	for quit := false; !quit && err == nil; {
		if d.interactive {
			quit, err = d.converse(ctx)
		} else {
			quit, err = d.obey(ctx)
		}
		if ctx.Err() != nil {
			return checker.ErrInterrupted
		}
	}
	return err
}

// obey does a script's next line.
func (d *dialogue) obey(ctx context.Context) (quit bool, err error) {
	line, err := d.read(ctx)
	switch {
	case errors.Is(err, io.EOF):
		return true, nil
	case err != nil:
	case line == "":
		fmt.Fprintln(d.out)
	default:
		err = d.print(&walk.Reply{Echo: line})
	}
	if err == nil {
		quit, err = d.do(ctx, line)
	}
	if err != nil {
		return true, fmt.Errorf("%s:%d: %w", d.name, d.number, err)
	}
	return quit, nil
}

// converse does a terminal's next line. Neither a mistake nor Ctrl-C loses the walk.
func (d *dialogue) converse(ctx context.Context) (quit bool, err error) {
	ctx, release := withOwnInterrupt(ctx)
	defer release()
	fmt.Fprint(d.out, "\n> ")
	line, err := d.read(ctx)
	switch {
	case errors.Is(err, io.EOF):
		fmt.Fprintln(d.out)
		return true, nil
	case errors.Is(err, checker.ErrInterrupted):
		fmt.Fprintln(d.out, "\n"+`"quit" or Ctrl-D ends the walk.`)
		return false, nil
	case err != nil:
		return true, err
	}
	if quit, err = d.do(ctx, line); err != nil {
		d.app.warn("%v", err)
	}
	return quit, nil
}

func (d *dialogue) do(ctx context.Context, line string) (quit bool, err error) {
	reply, mistake := d.walk.Do(ctx, line)
	d.app.clearProgress()
	return reply.Quit, errors.Join(d.print(reply), mistake)
}

func (d *dialogue) print(reply *walk.Reply) error {
	return unlessUnread(reports.StepText(d.out, reply))
}

// read returns the next line, or [io.EOF].
func (d *dialogue) read(ctx context.Context) (string, error) {
	if d.reading == nil {
		d.reading = crash.Go(func() error {
			if d.lines.Scan() {
				return nil
			}
			return cmp.Or(d.lines.Err(), io.EOF)
		})
	}
	select {
	case <-ctx.Done():
		return "", checker.ErrInterrupted
	case err := <-d.reading:
		d.reading, d.number = nil, d.number+1
		line := strings.TrimSpace(d.lines.Text())
		switch {
		case errors.Is(err, bufio.ErrTooLong):
			err = errors.New("the line is too long")
		case strings.Contains(line, "\r"): // A comment would hide all that follows.
			err = errors.New("a line ends in CR alone; save the script with LF or CRLF")
		}
		return line, err
	}
}
