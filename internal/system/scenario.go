package system

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// Scenario bounds what the network may do to a protocol. Budgets count over a whole run.
type Scenario struct {
	LinkFailures   int `json:"link_failures"`
	BridgeFailures int `json:"bridge_failures"`
	// Repairs counts links and bridges that come back.
	Repairs int `json:"repairs"`
	// FailOnly spends LinkFailures only on "cross" or "tree" links of the first converged tree.
	FailOnly string `json:"fail_only,omitempty"`
	// FailLinks ("A,B" or "A:PORT") and FailBridges may each fail once, on top of the budgets.
	FailLinks   []string `json:"fail_links,omitempty"`
	FailBridges []string `json:"fail_bridges,omitempty"`

	// Cold starts at power-on, not converged.
	Cold bool `json:"cold"`
	// Queue is how many snapshots of one stream can wait on a link. 0 is unbounded.
	Queue int `json:"queue"`
	// QueueCap is the longest queue that is followed. 0 means [DefaultQueueCap].
	QueueCap int `json:"queue_cap,omitempty"`
	// Unordered lets any waiting message be delivered. Reorders allows that a number of times.
	Unordered  bool `json:"unordered"`
	Reorders   int  `json:"reorders"`
	Losses     int  `json:"losses"`
	Duplicates int  `json:"duplicates"`
	// Hellos is how many hellos may fire outside a round. AnyHellos lets any number do so.
	Hellos    int  `json:"hellos"`
	AnyHellos bool `json:"any_hellos,omitempty"`
	// EagerTimers lets slow timers tick at any moment, any number of times.
	EagerTimers bool `json:"eager_timers"`
	// FullRounds delivers a round's hellos one step at a time even where they change nothing.
	FullRounds bool `json:"full_rounds"`
	// DropUTurns makes bridges drop a frame that would leave by the port it came in on.
	DropUTurns bool `json:"drop_u_turns"`
}

// DefaultQueueCap is the longest queue that a search follows unless told otherwise.
const DefaultQueueCap = 64

// DefaultScenario is one link failure from a converged start, with queues of two snapshots.
func DefaultScenario() Scenario { return Scenario{LinkFailures: 1, Queue: 2} }

// Validate reports a budget or choice that makes no sense.
func (s Scenario) Validate() error {
	const most = 10_000
	for _, field := range []struct {
		name  string
		value int
	}{
		{"link-failures", s.LinkFailures}, {"bridge-failures", s.BridgeFailures}, {"repairs", s.Repairs},
		{"queue", s.Queue}, {"queue-cap", s.QueueCap}, {"reorders", s.Reorders}, {"losses", s.Losses},
		{"duplicates", s.Duplicates}, {"hellos", s.Hellos},
	} {
		if field.value < 0 || field.value > most {
			return fmt.Errorf("%s must be from 0 to %d, not %d", field.name, most, field.value)
		}
	}
	if s.FailOnly != "" && s.FailOnly != "cross" && s.FailOnly != "tree" {
		return model.UnknownName("value for fail-only", s.FailOnly, []string{"cross", "tree"})
	}
	return nil
}

// HasExtraHellos reports whether any hello may fire outside a round.
func (s Scenario) HasExtraHellos() bool { return s.AnyHellos || s.Hellos > 0 }

func (s Scenario) queueCap() int { return cmp.Or(s.QueueCap, DefaultQueueCap) }

// Bounds describes the scenario in short phrases, for printing beside a verdict.
func (s Scenario) Bounds() []string {
	bounds := append([]string{pick(s.Cold, "cold start", "converged start")}, s.Faults()...)
	bounds = append(bounds,
		pick(s.Queue == 0, "no merging in queues", fmt.Sprintf("queue %d", s.Queue)),
		fmt.Sprintf("queue cap %d", s.queueCap()),
		pick(s.Unordered, "unordered delivery", "delivery in order"))
	bounds = appendCount(bounds, s.Reorders, "reordering")
	bounds = appendCount(bounds, s.Losses, "lost message")
	bounds = appendCount(bounds, s.Duplicates, "duplicate")
	if s.AnyHellos {
		bounds = append(bounds, "hellos at any moment")
	} else {
		bounds = appendCount(bounds, s.Hellos, "extra hello")
	}
	return append(bounds,
		pick(s.EagerTimers, "slow timers at any moment", "timers only when quiet"),
		pick(s.FullRounds, "rounds bridge by bridge", "rounds bridge by bridge with idle hellos taken at once"),
		pick(s.DropUTurns, "U-turns dropped", "U-turns allowed"))
}

// Faults describes the failures and repairs that the scenario allows.
func (s Scenario) Faults() []string {
	var faults []string
	faults = appendCount(faults, s.LinkFailures, strings.TrimPrefix(s.FailOnly+"-link failure", "-"))
	faults = appendCount(faults, s.BridgeFailures, "bridge failure")
	for _, link := range s.FailLinks {
		faults = append(faults, "link "+link+" may fail")
	}
	for _, bridge := range s.FailBridges {
		faults = append(faults, "bridge "+bridge+" may fail")
	}
	if len(faults) == 0 {
		return []string{"no failures"}
	}
	return appendCount(faults, s.Repairs, "repair")
}

func appendCount(phrases []string, n int, noun string) []string {
	if n == 0 {
		return phrases
	}
	return append(phrases, fmt.Sprintf("up to %d %s%s", n, noun, pick(n == 1, "", "s")))
}

func pick[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}
