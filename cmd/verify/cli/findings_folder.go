package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/loopfree/loopfree/model/network"
)

// failureFolder holds traces, a file each. What a file holds decides when it is played, not its
// name. The empty name is no folder.
type failureFolder string

// read makes the folder if it is not there, so that a bad path shows before the runs.
func (folder failureFolder) read(ctx context.Context, a *app) ([]*network.Trace, error) {
	if folder == "" {
		return nil, nil
	}
	if err := os.MkdirAll(string(folder), 0o755); err != nil {
		return nil, fmt.Errorf("cannot keep failures in %s: %w", folder, err)
	}
	entries, err := os.ReadDir(string(folder))
	if err != nil {
		return nil, err
	}
	var traces []*network.Trace
	for _, entry := range entries {
		if entry.IsDir() || filepath.Ext(entry.Name()) != ".json" {
			continue
		}
		trace, err := parseInput(ctx, a, filepath.Join(string(folder), entry.Name()), network.ParseTrace)
		if err != nil {
			return nil, err
		}
		traces = append(traces, trace)
	}
	return traces, nil
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9+_-]+`)

// save names a trace after its content, so that no failure replaces another. The private states do not
// count, so that a run keeps its name when they change.
func (folder failureFolder) save(a *app, trace *network.Trace) error {
	if folder == "" {
		return nil
	}
	public := *trace
	public.Steps = slices.Clone(trace.Steps)
	for i := range public.Steps {
		public.Steps[i].State = nil
	}
	identity, errPublic := public.Encode()
	data, err := trace.Encode()
	if err := cmp.Or(err, errPublic); err != nil {
		return err
	}
	what := cmp.Or(trace.Property, "fault")
	name := fmt.Sprintf("%.80s-%.4x.json", unsafeInName.ReplaceAllString(trace.Protocol+"-"+what, "_"), sha256.Sum256(identity))
	path := filepath.Join(string(folder), name)
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := writeFile(path, data); err != nil {
		return err
	}
	a.warn("saved %s", path)
	return nil
}
