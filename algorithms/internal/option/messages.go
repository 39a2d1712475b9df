package option

// Messages returns the kinds of RSTP's messages and then some more, for [model.Info.Messages].
func Messages(more ...string) []string {
	return append([]string{"BPDU", "proposal", "agreement", "topology change"}, more...)
}
