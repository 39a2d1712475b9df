package convergence

import (
	"cmp"
	"math"
	"slices"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/model/topology"
)

// Report is the outcome of a [Job].
type Report struct {
	Topology *topology.Topology
	Timing   Timing
	Seed     uint64
	// Runs counts the runs of each protocol, which is less than Planned if the job was stopped.
	Runs, Planned int
	Results       []Result
}

// Result holds one protocol's runs, apart by what failed.
type Result struct {
	Protocol       measure.Protocol
	Links, Bridges Outcomes
}

// Figure names something that is measured in a run.
type Figure string

// The figures. Times are in seconds.
const (
	// Converge is the time from the failure to the last change of any view.
	Converge Figure = "converge"
	// CutOff is the most time in all for which frames fail to get from one bridge to another that is still connected to it.
	CutOff Figure = "cut-off"
	// Loop is the time in all for which the property loop-free is violated.
	Loop Figure = "loop"
	// Triggered counts the messages that the failure causes.
	Triggered Figure = "triggered"
	// Periodic counts the messages of one hello time, once the network has settled.
	Periodic Figure = "periodic"
	// Routes, Neighbours and Instances count the most that one bridge's view lists at any time.
	Routes     Figure = "routes"
	Neighbours Figure = "neighbours"
	Instances  Figure = "instances"
)

// Figures lists them all.
func Figures() []Figure {
	return []Figure{Converge, CutOff, Loop, Triggered, Periodic, Routes, Neighbours, Instances}
}

// IsTime reports whether the figure is in seconds.
func (f Figure) IsTime() bool { return f == Converge || f == CutOff || f == Loop }

// Outcome is what came of one run.
type Outcome struct {
	// Failure names the link or bridge.
	Failure string
	// Figures holds +Inf for a pair that stays cut off or a loop that stays. All are NaN if the run never settles.
	Figures map[Figure]float64
	// From and To name the pair that was cut off for longest, if any was.
	From, To string
	// Limit names a setting, such as "levels=6", that the network has outgrown in the end.
	Limit string
}

// Outcomes are runs, in the order in which they were drawn.
type Outcomes []Outcome

// Median returns the middle figure, or the worse of two. It is NaN if there are no runs.
func (all Outcomes) Median(f Figure) float64 {
	if len(all) == 0 {
		return math.NaN()
	}
	return slices.SortedFunc(slices.Values(all), f.compare)[len(all)/2].Figures[f]
}

// Worst returns the first run with the highest figure. There must be a run.
func (all Outcomes) Worst(f Figure) Outcome { return slices.MaxFunc(all, f.compare) }

// compare takes a run that never settles as the worst of all.
func (f Figure) compare(a, b Outcome) int { return cmp.Compare(-b.Figures[f], -a.Figures[f]) }

func (report *Report) add(t *trial) {
	report.Runs++
	for i, outcome := range t.outcomes {
		if r := &report.Results[i]; t.failure.Bridges == nil {
			r.Links = append(r.Links, outcome)
		} else {
			r.Bridges = append(r.Bridges, outcome)
		}
	}
}
