package system

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/internal/option"
	"github.com/loopfree/loopfree/model"
)

// Scenario bounds what the network may do to a protocol. Budgets count over a whole run.
// Each field has a row in [ScenarioOptions].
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

	// Events is how many of the protocol's own [model.Info.Events] may happen. Each of NamedEvents may
	// happen once more, at any bridge.
	Events      int      `json:"events,omitempty"`
	NamedEvents []string `json:"named_events,omitempty"`
	// EachTurn makes a step of each turn of a round that changes or sends anything, whether or not a view
	// shows it. The checker sets it for a property that reads private states.
	EachTurn bool `json:"each_turn,omitempty"`
	// MaxRounds and MaxDepth, if set, cut runs after so many rounds or steps. Constraints, such as "seqno<=3"
	// or "len(log)<=2", cut them where a field of a bridge's state would pass a limit.
	MaxRounds   int      `json:"max_rounds,omitempty"`
	MaxDepth    int      `json:"max_depth,omitempty"`
	Constraints []string `json:"constraints,omitempty"`

	// Each of these mishaps may strike once, at any moment, and then lasts. They are spelt as their flags are.
	OneWay         []string `json:"one_way,omitempty"`
	DropBPDUs      []string `json:"drop_bpdus,omitempty"`
	StuckPorts     []string `json:"stuck_ports,omitempty"`
	NoSTP          []string `json:"no_stp,omitempty"`
	ChangePriority []string `json:"change_priority,omitempty"`
	ChangeCost     []string `json:"change_cost,omitempty"`
	PlugIn         []string `json:"plug_in,omitempty"`
}

// ScenarioOptions spells a scenario for flags, claims files, commands and printed bounds. A new field
// needs only a row here, and `omitempty` so that stored settings keep their bytes.
var ScenarioOptions = slices.Concat(failureOptions, MishapOptions, networkOptions)

var failureOptions = option.Table[Scenario]{
	// The failures' bounds depend on each other, so [Scenario.FailureBounds] words them.
	budgetOption("link-failures", "links that may fail (default 1 from a converged start with no other failure flag)",
		func(s *Scenario) *int { return &s.LinkFailures }, ""),
	{
		Name: "fail-only", Usage: "spend --link-failures only on `cross|tree` links",
		Value: func(s *Scenario) option.Value { return (*option.Text)(&s.FailOnly) },
	},
	budgetOption("bridge-failures", "bridges that may fail", func(s *Scenario) *int { return &s.BridgeFailures }, ""),
	budgetOption("repairs", "failed links and bridges that may come back", func(s *Scenario) *int { return &s.Repairs }, ""),
	{
		Name: "fail-link", Usage: "a link, `A,B` or A:PORT, that may fail (repeatable)",
		Value: func(s *Scenario) option.Value { return (*option.List)(&s.FailLinks) },
	},
	{
		Name: "fail-bridge", Usage: "a `bridge` that may fail (repeatable)",
		Value: func(s *Scenario) option.Value { return (*option.List)(&s.FailBridges) },
	},
}

var networkOptions = option.Table[Scenario]{
	{
		Name: "start", Usage: "where the search begins",
		Value: func(s *Scenario) option.Value { return option.Choice{Flag: &s.Cold, No: "converged", Yes: "cold"} },
	},
	{
		Name: "queue", Usage: "snapshots of one kind that can wait on a link; 0 is unbounded",
		Value: func(s *Scenario) option.Value { return (*option.Count)(&s.Queue) },
		Bound: func(s Scenario) string {
			return pick(s.Queue == 0, "no merging in queues", fmt.Sprint("queue ", s.Queue))
		},
	},
	{
		Name: "queue-cap", Usage: "longest queue to follow; a longer one makes the result unknown",
		Value: func(s *Scenario) option.Value { return (*option.Count)(&s.QueueCap) },
		Bound: func(s Scenario) string { return fmt.Sprint("queue cap ", s.queueCap()) },
	},
	{
		Name: "delivery", Usage: "order of delivery on a link",
		Value: func(s *Scenario) option.Value { return option.Choice{Flag: &s.Unordered, No: "fifo", Yes: "unordered"} },
		Bound: func(s Scenario) string { return pick(s.Unordered, "unordered delivery", "delivery in order") },
	},
	budgetOption("reorders", "messages that may overtake others", func(s *Scenario) *int { return &s.Reorders }, "reordering"),
	budgetOption("losses", "messages that may be lost", func(s *Scenario) *int { return &s.Losses }, "lost message"),
	budgetOption("duplicates", "messages that may be duplicated", func(s *Scenario) *int { return &s.Duplicates }, "duplicate"),
	{
		Name: "hellos", Usage: "hellos that may fire at any moment (default none, and then any as far as effort allows)",
		Value: func(s *Scenario) option.Value {
			return option.CountOrAny{Count: (*option.Count)(&s.Hellos), Any: &s.AnyHellos}
		},
		Bound: func(s Scenario) string {
			return pick(s.AnyHellos, "hellos at any moment", upTo(s.Hellos, "extra hello"))
		},
	},
	{
		Name: "timers", Usage: "when slow timers may tick",
		Value: func(s *Scenario) option.Value { return option.Choice{Flag: &s.EagerTimers, No: "quiet", Yes: "eager"} },
		Bound: func(s Scenario) string {
			return pick(s.EagerTimers, "slow timers at any moment", "timers only when quiet")
		},
	},
	{
		Name: "rounds", Usage: "full lets failures come among hellos that change nothing",
		Value: func(s *Scenario) option.Value { return option.Choice{Flag: &s.FullRounds, No: "brief", Yes: "full"} },
		Bound: func(s Scenario) string {
			return pick(s.FullRounds || s.EachTurn, "rounds bridge by bridge", "rounds bridge by bridge with idle hellos taken at once")
		},
	},
	{
		Name: "u-turns", Usage: "what becomes of a frame that would leave by its arrival port",
		Value: func(s *Scenario) option.Value { return option.Choice{Flag: &s.DropUTurns, No: "allow", Yes: "drop"} },
		Bound: func(s Scenario) string { return pick(s.DropUTurns, "U-turns dropped", "U-turns allowed") },
	},
	budgetOption("events", "events of the protocol's own that may happen", func(s *Scenario) *int { return &s.Events }, "event"),
	{
		Name: "event", Usage: "an `event` of the protocol's own that may happen once (repeatable)",
		Value: func(s *Scenario) option.Value { return (*option.List)(&s.NamedEvents) },
		Bound: func(s Scenario) string { return each("event ", s.NamedEvents, " may happen") },
	},
	{
		Name: "turns", Usage: "each makes a step of every turn of a round that changes or sends anything",
		Value: func(s *Scenario) option.Value { return option.Choice{Flag: &s.EachTurn, No: "visible", Yes: "each"} },
		Bound: func(s Scenario) string { return pick(s.EachTurn, "each turn a step", "") },
	},
	budgetOption("max-rounds", "cut runs after so many rounds; 0 is no limit", func(s *Scenario) *int { return &s.MaxRounds }, "round"),
	budgetOption("max-depth", "cut runs after so many steps; 0 is no limit", func(s *Scenario) *int { return &s.MaxDepth }, "step"),
	{
		Name: "constraint", Usage: "cut runs where a field of a bridge's state would break this `limit`, such as 'seqno<=3' (repeatable)",
		Value: func(s *Scenario) option.Value { return (*option.List)(&s.Constraints) },
		Bound: func(s Scenario) string { return each("only states with ", s.Constraints, "") },
	},
}

// each words the items of a list, or returns "" if there are none.
func each(before string, items []string, after string) string {
	return pick(len(items) == 0, "", before+strings.Join(items, after+"; "+before)+after)
}

// budgetOption is the option for how often something may happen. If it has a noun, the bounds count that.
func budgetOption(name, usage string, field func(*Scenario) *int, noun string) option.Option[Scenario] {
	return option.Option[Scenario]{
		Name: name, Usage: usage,
		Value: func(s *Scenario) option.Value { return (*option.Count)(field(s)) },
		Bound: func(s Scenario) string { return pick(noun == "", "", upTo(*field(&s), noun)) },
	}
}

// DefaultQueueCap is the longest queue that a search follows unless told otherwise.
const DefaultQueueCap = 64

// DefaultScenario is one link failure from a converged start, with queues of two snapshots.
func DefaultScenario() Scenario { return Scenario{LinkFailures: 1, Queue: 2} }

// Validate reports a budget or choice that makes no sense.
func (s Scenario) Validate() error {
	const most = 10_000
	for _, o := range ScenarioOptions {
		if count, ok := o.Value(&s).(interface{ Int() int }); ok && (count.Int() < 0 || count.Int() > most) {
			return fmt.Errorf("%s must be from 0 to %d, not %d", o.Name, most, count.Int())
		}
	}
	if s.FailOnly != "" && s.FailOnly != "cross" && s.FailOnly != "tree" {
		return model.UnknownName("value for fail-only", s.FailOnly, []string{"cross", "tree"})
	}
	_, err := resolve(s.Constraints, parseConstraint)
	return err
}

func (s Scenario) restartsBridges() bool {
	return s.Repairs > 0 && s.BridgeFailures+len(s.FailBridges) > 0
}

// HasExtraHellos reports whether any hello may fire outside a round.
func (s Scenario) HasExtraHellos() bool { return s.AnyHellos || s.Hellos > 0 }

func (s Scenario) queueCap() int { return cmp.Or(s.QueueCap, DefaultQueueCap) }

// Bounds describes the scenario in short phrases, for printing beside a verdict.
func (s Scenario) Bounds() []string {
	start := []string{pick(s.Cold, "cold start", "converged start")}
	return slices.Concat(start, s.FailureBounds(), ScenarioOptions.Bounds(s))
}

// FailureBounds describes the failures, mishaps and repairs that the scenario allows.
func (s Scenario) FailureBounds() []string {
	bounds := []string{upTo(s.LinkFailures, strings.TrimPrefix(s.FailOnly+"-link failure", "-")), upTo(s.BridgeFailures, "bridge failure")}
	for _, link := range s.FailLinks {
		bounds = append(bounds, "link "+link+" may fail")
	}
	for _, bridge := range s.FailBridges {
		bounds = append(bounds, "bridge "+bridge+" may fail")
	}
	for _, mishap := range NamedMishaps(s) {
		bounds = append(bounds, mishap+" at any moment")
	}
	if strings.Join(bounds, "") == "" {
		return []string{"no failures"}
	}
	return slices.DeleteFunc(append(bounds, upTo(s.Repairs, "repair")), func(bound string) bool { return bound == "" })
}

// upTo words a budget, or returns "" if there is none.
func upTo(n int, noun string) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf("up to %d %s%s", n, noun, pick(n == 1, "", "s"))
}

func pick[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}
