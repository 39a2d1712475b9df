package portfolio

import (
	"math/big"
	"slices"

	"github.com/loopfree/loopfree/checker/internal/explicit"
	"github.com/loopfree/loopfree/checker/internal/local"
	"github.com/loopfree/loopfree/checker/internal/random"
	"github.com/loopfree/loopfree/checker/internal/search"
	"github.com/loopfree/loopfree/checker/internal/symbolic"
)

// engine is one way to search. They take their turns in this order.
type engine int

const (
	localEngine engine = iota
	explicitEngine
	symbolicEngine
	randomEngine
)

var engines = [...]struct {
	name   string
	search search.Engine
}{
	localEngine: {"local", local.Search}, explicitEngine: {"explicit", explicit.Search},
	symbolicEngine: {"symbolic", symbolic.Search}, randomEngine: {"random", random.Search},
}

func (e engine) String() string { return engines[e].name }

const auto = "auto"

// Names lists the engines that can be asked for. The first stands for all of them.
func Names() []string {
	return []string{auto, explicitEngine.String(), symbolicEngine.String(), localEngine.String()}
}

// enginesOf returns the engines that one of [Names] stands for.
func enginesOf(name string) []engine {
	return slices.DeleteFunc([]engine{localEngine, explicitEngine, symbolicEngine, randomEngine}, func(e engine) bool {
		return name != auto && name != e.String()
	})
}

// Effort is counted in states of the explicit engine, never in time, so the engines take the same
// turns in every run and with any number of workers.
const (
	// firstEffort is the effort of the first pass. Most searches need no more.
	firstEffort = 20_000
	// shortestEffort is what "auto" spends, over all slices, on the shortest witness once it has some witness.
	shortestEffort = 400_000
)

// sixteenths is each engine's budget, as a share of a part's effort.
type sixteenths [len(engines)]uint64

var (
	// exactOnly is for the first pass over the whole system, so that a small one gets a count of its states.
	exactOnly = sixteenths{explicitEngine: 16, symbolicEngine: 16}
	// exactFirst is for the rest of a search that is not split. The local engine seldom decides a cold start.
	exactFirst = sixteenths{localEngine: 4, explicitEngine: 16, symbolicEngine: 16, randomEngine: 2}
	// localFirst is for one failure, or for races, as long as the local engine may still prove all that is open.
	localFirst = sixteenths{localEngine: 16, explicitEngine: 1, symbolicEngine: 8, randomEngine: 2}
	// localAhead is for a slice, once the local engine has proved a hard one of the same failure.
	localAhead = sixteenths{localEngine: 16, symbolicEngine: 2, randomEngine: 1}
	// afterLocal follows once it has given something up, and onCandidate if that was for a violation in its sets.
	afterLocal  = sixteenths{localEngine: 16, explicitEngine: 8, symbolicEngine: 16, randomEngine: 2}
	onCandidate = sixteenths{localEngine: 16, explicitEngine: 4, symbolicEngine: 16, randomEngine: 8}
)

// budget returns an engine's MaxStates at the part's effort. Zero keeps it waiting.
func (p *part) budget(a *attempt, known knowledge) uint64 {
	const leastTurn, longSearch, penalty = firstEffort / 8, 2_000_000, 3
	effort := p.effort
	if len(p.engines) == 1 || p.onlyShortens {
		return effort
	}
	// The symbolic engine gets less while it is behind in a long search, as it is where routes count
	// to infinity and diagrams compress nothing.
	if a.engine == symbolicEngine && effort > longSearch && a.answer.States != nil && a.answer.States.Cmp(new(big.Int).SetUint64(effort)) < 0 {
		effort = max(longSearch, effort/penalty)
	}
	if budget := effort / 16 * p.shares(known)[a.engine]; budget >= leastTurn {
		return budget
	}
	return 0
}

func (p *part) shares(known knowledge) sixteenths {
	if p.failure == nil && !p.racing {
		if p.effort <= firstEffort {
			return exactOnly
		}
		return exactFirst
	}
	shares := localFirst
	if p.trustsLocal {
		shares = localAhead
	}
	for i, f := range p.working.findings {
		switch {
		case !p.open(i, known):
		case f.Suspected:
			return onCandidate
		case f.Unproved != "" || f.proved:
			shares = afterLocal
		}
	}
	return shares
}
