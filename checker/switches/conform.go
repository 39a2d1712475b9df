package switches

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/loopfree/loopfree/internal/stamp"
	"github.com/loopfree/loopfree/internal/system"
	"github.com/loopfree/loopfree/model"
)

// Conformance says how far a model agrees with recorded runs.
type Conformance struct {
	Machine *model.Machine `json:"-"`
	Runs    int            `json:"runs"`
	// Agreeing counts the runs that have no departure.
	Agreeing int `json:"agreeing"`
	// Steps counts those in which a bridge takes an event. After SameStates of them every bridge has the model's
	// root, cost, roles and states. In SameBPDUs of them the bridge sends what the model does.
	Steps      int `json:"steps"`
	SameStates int `json:"same_states"`
	SameBPDUs  int `json:"same_bpdus"`
	// Departures holds the first of each run that has one.
	Departures []Departure `json:"departures"`
}

// Departure is where a model parts from a recorded run.
type Departure struct {
	// Name is that of the run, which is on that Line of the file.
	Name string `json:"name"`
	Line int    `json:"line"`
	// Step counts from 1, and is 0 for the start.
	Step   int    `json:"step"`
	Reason string `json:"reason"`
}

// Conform gives a model the events of recorded runs, and compares its states and BPDUs with theirs. The model is
// rstp, or another protocol whose messages are of the type rstp.BPDU. It hears the recorded frames, not its own, and is
// never corrected. The file's name is for errors.
func Conform(ctx context.Context, m *model.Machine, filename string, data []byte) (*Conformance, error) {
	text, err := stamp.Text(filename, data)
	if err != nil {
		return nil, err
	}
	c, number := &Conformance{Machine: m, Departures: []Departure{}}, 0
	for line := range bytes.Lines(text) {
		number++
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		if err := c.add(ctx, number, line); errors.Is(err, errNotRSTP) {
			return nil, fmt.Errorf("%s %w", m.Info.Name, err)
		} else if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", filename, number, err)
		}
	}
	if c.Runs == 0 {
		return nil, fmt.Errorf("%s: there is no run in it", filename)
	}
	return c, nil
}

var errNotRSTP = errors.New("does not send RSTP's BPDUs, which are all that a recording holds")

func (c *Conformance) add(ctx context.Context, number int, line []byte) error {
	r, err := parseRecording(line)
	if err != nil {
		return err
	}
	run, err := r.read()
	if err != nil {
		return err
	}
	if own := int(c.Machine.Settings.Number("max-age")); r.MaxAge != 0 && own != 0 && r.MaxAge != own {
		return fmt.Errorf("the run has a max age of %d, and the model has %d; give --set max-age=%[1]d", r.MaxAge, own)
	}
	stepper, err := system.NewStepper(ctx, system.Setup{Machine: c.Machine, Topology: run.topology, Sampling: true})
	if err != nil {
		return err
	}
	t := &twin{
		recordedRun: run, Conformance: c, model: stepper, working: run.working(),
		differs: map[int]bool{}, seconds: map[int]int{}, silent: map[int]int{},
	}
	departure, err := t.compare(ctx)
	if err != nil {
		return err
	}
	c.Runs++
	if departure.Reason == "" {
		c.Agreeing++
		return nil
	}
	departure.Name, departure.Line = cmp.Or(r.Name, fmt.Sprint("line ", number)), number
	c.Departures = append(c.Departures, departure)
	return nil
}
