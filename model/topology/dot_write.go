package topology

import (
	"fmt"
	"strings"
)

func writeDOT(t *Topology) []byte {
	out := fmt.Appendf(nil, "graph %s {\n", quote(t.Name))
	for _, b := range t.Bridges {
		attributes := b.attributes()
		// Graphviz would draw "&lt;" in a name as "<".
		if strings.Contains(b.Name, "&") {
			attributes = append(attributes, attribute{"label", strings.ReplaceAll(b.Name, "&", "&amp;")})
		}
		out = fmt.Appendf(out, "  %s [%s];\n", quote(b.Name), joinAttributes(attributes, "%s=%s"))
	}
	for _, l := range t.Links {
		var ends, labels [2]string
		for side, end := range l.ends() {
			ends[side] = quote(t.Bridges[end.Bridge].Name)
			if end.Label != "" && !plainNumber.MatchString(end.Label) && !compassPoint.MatchString(end.Label) {
				ends[side], labels[side] = ends[side]+":"+quote(end.Label), end.Label
			}
		}
		out = fmt.Appendf(out, "  %s -- %s [%s];\n", ends[0], ends[1], joinAttributes(l.attributes(labels), "%s=%s"))
	}
	return append(out, "}\n"...)
}
