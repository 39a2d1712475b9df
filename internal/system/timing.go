package system

import (
	"errors"
	"fmt"
	"time"

	"github.com/loopfree/loopfree/internal/option"
)

// Timing says how long things take in a timed run. A search has no use for it.
type Timing struct {
	// LinkDelay is a message's time on a link, and Processing a bridge's time for one event.
	LinkDelay, Processing time.Duration
	// Detection is the time from a failure until the ends of its links notice.
	Detection time.Duration
	// Hello is the length of a round.
	Hello time.Duration
	// HoldCount is the Transmit Hold Count of IEEE 802.1D-2004 (17.13.12), or 0 for none.
	HoldCount int
	// Phases is how often each failure is run, each time with new random phases of the bridges' timers.
	Phases int
}

// DefaultTiming is a campus network with the default timers of IEEE 802.1D-2004.
func DefaultTiming() Timing {
	return Timing{
		LinkDelay: 100 * time.Microsecond, Processing: time.Millisecond, Detection: 10 * time.Millisecond,
		Hello: 2 * time.Second, HoldCount: 6, Phases: 3,
	}
}

// TimingOptions spells a timing for flags, claims files and commands.
var TimingOptions = option.Table[Timing]{
	timeOption("link-delay", "a message's time on a link", "link delay", func(t *Timing) *time.Duration { return &t.LinkDelay }),
	timeOption("processing", "a bridge's time for one event", "processing", func(t *Timing) *time.Duration { return &t.Processing }),
	timeOption("detection", "the time to notice a failure", "detection", func(t *Timing) *time.Duration { return &t.Detection }),
	timeOption("hello-time", "the time between hellos", "hello time", func(t *Timing) *time.Duration { return &t.Hello }),
	{
		Name: "hold-count", Usage: "BPDUs that a port may send in a burst; 0 is no limit",
		Value: func(t *Timing) option.Value { return (*option.Count)(&t.HoldCount) },
		Bound: func(t Timing) string {
			return pick(t.HoldCount == 0, "no hold count", fmt.Sprint("hold count ", t.HoldCount))
		},
	},
	{
		Name: "phases", Usage: "runs of each failure, with the timers' phases drawn anew",
		Value: func(t *Timing) option.Value { return (*option.Count)(&t.Phases) },
		Bound: func(t Timing) string {
			return fmt.Sprintf("%d run%s of each failure", t.Phases, pick(t.Phases == 1, "", "s"))
		},
	},
}

func timeOption(name, usage, noun string, field func(*Timing) *time.Duration) option.Option[Timing] {
	return option.Option[Timing]{
		Name: name, Usage: usage,
		Value: func(t *Timing) option.Value { return (*option.Duration)(field(t)) },
		Bound: func(t Timing) string { return fmt.Sprint(noun, " ", (*option.Duration)(field(&t))) },
	}
}

// Validate reports a time or count that makes no sense.
func (t Timing) Validate() error {
	const most = 1000
	// The hold count runs in seconds, and a run ends only once all timers are back where they were.
	fitsSeconds := t.Hello > 0 && (t.Hello%time.Second == 0 || time.Second%t.Hello == 0)
	switch {
	case min(t.LinkDelay, t.Processing) < 0 || max(t.LinkDelay, t.Processing) > time.Second:
		return errors.New("link-delay and processing must be from 0 to 1s")
	case t.Detection < 0 || t.Detection > 10*time.Minute:
		return errors.New("detection must be from 0 to 10m")
	case t.Hello < 10*time.Millisecond || t.Hello > 10*time.Second || !fitsSeconds:
		return errors.New("hello-time must be from 10ms to 10s, and be whole seconds or divide one")
	case t.HoldCount < 0 || t.HoldCount > most:
		return fmt.Errorf("hold-count must be from 0 to %d, not %d", most, t.HoldCount)
	case t.Phases < 1 || t.Phases > most:
		return fmt.Errorf("phases must be from 1 to %d, not %d", most, t.Phases)
	}
	return nil
}
