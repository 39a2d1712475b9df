package topology

// topic is something that a file may give cause to say many times, and that is said once.
// Its format takes a count of its noun, then the first few cases.
type topic struct{ noun, format string }

var (
	ignoredAttributes = topic{"attribute", `ignored %s that the tree may depend on: %s; call a link's "cost", an end's "a_cost" or "b_cost", and a bridge's "priority"`}
	ignoredCaptions   = topic{"label", `did not take %s for a cost: %s; if it is one, write it as "cost 4"`}
	unknownStates     = topic{"unknown state", `took %s for working: %s; write "down" for a cable that is not`}
	unusedCables      = topic{"cable", "skipped %s that no frames are bridged over: %s"}
	mergedNames       = topic{"name", "merged %s with another spelling of the device: %s"}
	mergedPorts       = topic{"port name", "merged %s with another spelling of the port: %s"}
	foundHosts        = topic{"end host", "found %s by role, kind or capabilities: %s"}
)

const mstpWarning = "MSTP regions and instances are out of scope, so the network is read as one spanning tree"

// notebook holds the cases of each topic, in the order in which they came up.
type notebook struct {
	topics []topic
	notes  map[topic][]string
	seen   map[[2]string]bool
}

// note records a case of a topic, unless it has been recorded.
func (n *notebook) note(about topic, instance string) {
	if n.notes == nil {
		n.notes, n.seen = map[topic][]string{}, map[[2]string]bool{}
	}
	if n.notes[about] == nil {
		n.topics = append(n.topics, about)
	}
	if key := [2]string{about.format, instance}; !n.seen[key] {
		n.notes[about], n.seen[key] = append(n.notes[about], instance), true
	}
}

func (d *draft) warnOfNotes() {
	for _, about := range d.topics {
		d.warnOf(d.notes[about], about.noun, about.format)
	}
	if d.hasMSTP {
		d.warn(mstpWarning)
	}
}
