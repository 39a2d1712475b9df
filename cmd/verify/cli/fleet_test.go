package cli_test

import (
	"bytes"
	"encoding/json"
	"io"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

// workerStarter starts two workers once the coordinator says where it listens.
type workerStarter struct {
	*testing.T
	working sync.WaitGroup
}

func (w *workerStarter) Write(text []byte) (int, error) {
	if match := regexp.MustCompile(`waiting for workers at (\S+)`).FindSubmatch(text); match != nil {
		args := []string{"worker", string(match[1]), "--workers", "1", "--wait", "2s"}
		for range 2 {
			w.working.Go(func() { cli.Run(w.Context(), cli.Extras{}, args, nil, io.Discard, io.Discard) })
		}
	}
	return len(text), nil
}

func TestAServedCheckGivesThePlainVerdicts(t *testing.T) {
	type verdicts struct {
		Verdict    string
		Bounds     []string
		Properties []struct{ Name, Verdict string }
		Failures   []struct {
			Links   []string
			Verdict string
		}
	}
	run := func(command string, stderr io.Writer) (exit int, v verdicts) {
		var stdout bytes.Buffer
		exit = cli.Run(t.Context(), cli.Extras{}, strings.Fields(command), nil, &stdout, stderr)
		if err := json.Unmarshal(stdout.Bytes(), &v); err != nil {
			t.Fatalf("%s exits %d: %v", command, exit, err)
		}
		return exit, v
	}
	const check = "check rstp 0-1,1-2,1-3,2-3 --property loop-free --hellos 0 --each-failure --json"
	fleet := &workerStarter{T: t}
	defer fleet.working.Wait()
	wantExit, want := run(check, io.Discard)
	exit, got := run(check+" --serve 0", fleet)
	if exit != wantExit || !reflect.DeepEqual(got, want) || want.Verdict != "violated" || len(want.Failures) != 4 {
		t.Errorf("served, it exits %d with %+v\nplain, it exits %d with %+v", exit, got, wantExit, want)
	}
}
