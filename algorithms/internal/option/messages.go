package option

// Messages returns the kinds of RSTP's messages and then some more, for [model.Info.Messages].
func Messages(more ...string) []string {
	return append([]string{"BPDU", "proposal", "agreement", "topology change"}, more...)
}

// RSTPOrder is the [model.Info.Bounds] of a protocol that runs RSTP's machines. The standard leaves open which of
// two transitions goes first, and a pass covers one order.
func RSTPOrder() []string { return []string{"RSTP's transitions in the order of like=none"} }
