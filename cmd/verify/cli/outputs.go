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

// outputFlags name the files that a result is saved in.
type outputFlags struct {
	html, trace, svg, dot, mermaid, itf, pcap string
}

func addOutputFlags(flags *pflag.FlagSet) *outputFlags {
	o := new(outputFlags)
	addHTMLFlag(flags, &o.html)
	addTraceFlag(flags, &o.trace)
	flags.StringVar(&o.svg, "svg", "", "draw its last state in this SVG `file`")
	flags.StringVar(&o.dot, "dot", "", "save its last state in this Graphviz `file`")
	flags.StringVar(&o.mermaid, "mermaid", "", "save it in this `file` as a Mermaid sequence chart")
	flags.StringVar(&o.itf, "itf", "", "save it in this `file` in Apalache's trace format")
	flags.StringVar(&o.pcap, "pcap", "", "save its BPDUs in this capture `file`")
	return o
}

func addTraceFlag(flags *pflag.FlagSet, path *string) {
	flags.StringVar(path, "trace", "", "save the first counterexample in this `file`, for replay")
}

func addHTMLFlag(flags *pflag.FlagSet, path *string) {
	flags.StringVar(path, "html", "", "write a report for the browser to this `file`")
}

func (o *outputFlags) check() error {
	return checkWritable(o.html, o.trace, o.svg, o.dot, o.mermaid, o.itf, o.pcap)
}

// export writes the files that hold one run. One that fails does not cost the user the others.
func (o *outputFlags) export(a *app, result *checker.Result) (err error) {
	writeCapture := func(w io.Writer, c *checker.Counterexample) error {
		packets, err := reports.PCAP(w, c.Run)
		if err == nil && packets == 0 {
			a.warn("no BPDU is sent in the counterexample, so %s holds no packets", o.pcap)
		}
		return err
	}
	c := runToSave(result)
	for _, file := range []struct {
		path  string
		write func(io.Writer, *checker.Counterexample) error
	}{
		{o.trace, writeTrace}, {o.svg, reports.SVG}, {o.dot, reports.DOT},
		{o.mermaid, reports.Mermaid}, {o.itf, reports.ITF}, {o.pcap, writeCapture},
	} {
		if c != nil {
			err = errors.Join(err, save(file.path, c, file.write))
		} else if file.path != "" {
			a.warn("there is no counterexample, so %s was not written", file.path)
		}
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

// runToSave returns the run behind the exit code: the fault's, or else the first counterexample.
func runToSave(result *checker.Result) *checker.Counterexample {
	if result.Fault != nil && result.Fault.Run != nil {
		return &checker.Counterexample{Run: result.Fault.Run}
	}
	return result.FirstCounterexample()
}
