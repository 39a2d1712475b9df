package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/reports"
)

// export is a format in which one run can be saved.
type export struct {
	flag, usage string
	write       func(io.Writer, *checker.Counterexample) error
}

// exports has a row for each format. Check, sweep, fuzz, merge and replay get a flag for each.
var exports = []export{
	{"trace", "save the first counterexample in this `file`, for replay", writeTrace},
	{"svg", "draw its last state in this SVG `file`", reports.SVG},
	{"dot", "save its last state in this Graphviz `file`", reports.DOT},
	{"mermaid", "save it in this `file` as a Mermaid sequence chart", reports.Mermaid},
	{"itf", "save it in this `file` in Apalache's trace format", reports.ITF},
	{"pcap", "save its BPDUs in this capture `file`", writeCapture},
}

// outputFlags name the files that a result is saved in.
type outputFlags struct {
	html string
	// paths is indexed like formats.
	formats []export
	paths   []string
}

func addOutputFlags(flags *pflag.FlagSet, formats []export) *outputFlags {
	o := &outputFlags{formats: formats, paths: make([]string, len(formats))}
	addHTMLFlag(flags, &o.html)
	for i, format := range formats {
		flags.StringVar(&o.paths[i], format.flag, "", format.usage)
	}
	return o
}

func addHTMLFlag(flags *pflag.FlagSet, path *string) {
	flags.StringVar(path, "html", "", "write a report for the browser to this `file`")
}

func (o *outputFlags) check() error { return checkWritable(append([]string{o.html}, o.paths...)...) }

// export writes the files that hold one run. One that fails does not cost the user the others.
func (o *outputFlags) export(a *app, result *checker.Result) (err error) {
	c := runToSave(result)
	for i, path := range o.paths {
		if path != "" && c == nil {
			a.warn("there is no counterexample, so %s was not written", path)
			continue
		}
		err = errors.Join(err, save(path, c, func(w io.Writer, c *checker.Counterexample) error {
			err := o.formats[i].write(w, c)
			if errors.Is(err, errNoPackets) {
				a.warn("%v, so %s holds no packets", err, path)
				return nil
			}
			return err
		}))
	}
	return err
}

var errNoPackets = errors.New("no BPDU is sent in the counterexample")

func writeCapture(w io.Writer, c *checker.Counterexample) error {
	packets, err := reports.PCAP(w, c.Run)
	if err == nil && packets == 0 {
		return errNoPackets
	}
	return err
}

func writeTrace(w io.Writer, c *checker.Counterexample) error {
	data, err := c.Trace.Encode()
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

// save writes a value to a file, if one is named.
func save[T any](path string, value T, write func(io.Writer, T) error) error {
	if path == "" {
		return nil
	}
	var data bytes.Buffer
	if err := write(&data, value); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return writeFile(path, data.Bytes())
}

// runToSave returns the run behind the exit code: the fault's, or else the first counterexample or example.
func runToSave(result *checker.Result) *checker.Counterexample {
	if result.Fault != nil && result.Fault.Run != nil {
		return &checker.Counterexample{Run: result.Fault.Run}
	}
	c := result.FirstCounterexample()
	for _, p := range result.Properties {
		if c == nil && p.Example != nil {
			c = &checker.Counterexample{Run: p.Example}
		}
	}
	return c
}
