package system

// Damage returns a string that is equal for states with the same failures.
//
// Deprecated: use [Pieces.Failed].
func (p *Pieces) Damage(s State) string { return p.Failed(s) }

// Faults is [Scenario.FailureBounds].
//
// Deprecated: a fault is a bug in code.
func (s Scenario) Faults() []string { return s.FailureBounds() }

// Duty is [Runner.Obligation].
//
// Deprecated: that is the usual word for what fairness demands.
func (r *Runner) Duty(s State, a Action) uint64 { return r.Obligation(s, a) }

// Recipients appends the ends that the latest delivery sent to, even where that changed no queue.
//
// Deprecated: use [Runner.Sends].
func (r *Runner) Recipients(ends []int) []int {
	for end := range r.Sends {
		ends = append(ends, end)
	}
	return ends
}
