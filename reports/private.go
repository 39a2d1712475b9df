package reports

import (
	"fmt"

	"github.com/loopfree/loopfree/model/network"
	"github.com/loopfree/loopfree/reports/internal/drawing"
)

// foldState moves the private changes of a run's steps to where a web page can fold them away. A long
// run lists fewer for each step, so that they add little to the page.
func foldState(run *drawing.Run) {
	const bytesForRun, leastForStep = 100_000, 200
	room := max(leastForStep, bytesForRun/len(run.Steps))
	run.StateOpen = !run.System.Machine.Info.Terse
	for i, step := range run.Trace.Steps {
		run.Steps[i+1].Effects, run.Steps[i+1].State = effects(step, false), stateLines(step.State, room)
	}
}

// stateLines lists as many changes as fit into about so many bytes, and says how many are left.
func stateLines(changes []network.Difference, room int) (lines []string) {
	const longestLine = 300
	for i, change := range changes {
		if room <= 0 {
			return append(lines, fmt.Sprintf("and %d more, which --trace saves", len(changes)-i))
		}
		line := change.String()
		if runes := []rune(line); len(runes) > longestLine {
			line = string(runes[:longestLine]) + "…"
		}
		lines, room = append(lines, line), room-len(line)
	}
	return lines
}
