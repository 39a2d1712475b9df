package topology

import (
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

const (
	graph6Header = ">>graph6<<"
	graph6Zero   = '?' // each character holds six bits, counted from this one
)

// readGraph6 reads McKay's graph6. gonum's decoder rescans the whole text for each pair of
// vertices, so this one does without it.
func (d *draft) readGraph6(text string) {
	graphs := strings.Fields(text)
	if len(graphs) > 1 {
		decode.Failf(0, severalGraphs, len(graphs))
	}
	n, matrix, ok := splitGraph6(strings.TrimSpace(text))
	if !ok {
		decode.Failf(0, "this is not graph6, or it is cut short; sparse6 and digraph6 must be converted first")
	}
	for v := range n {
		d.declare(strconv.Itoa(v), 0)
	}
	bit := 0
	for i, b := range d.bridges {
		for _, a := range d.bridges[:i] {
			if (matrix[bit/6]-graph6Zero)>>(5-bit%6)&1 == 1 {
				d.link(draftLink{a: draftEnd{key: a.key}, b: draftEnd{key: b.key}})
			}
			bit++
		}
	}
}

// splitGraph6 returns the number of vertices and the upper triangle of the adjacency matrix.
func splitGraph6(text string) (n int, matrix string, ok bool) {
	text = strings.TrimPrefix(text, graph6Header)
	if text == "" || strings.ContainsFunc(text, func(r rune) bool { return r < graph6Zero || r > '~' }) {
		return 0, "", false
	}
	size, matrix := text[:1], text[1:]
	if size == "~" && len(text) >= 4 {
		size, matrix = text[1:4], text[4:]
	}
	for _, digit := range size {
		n = n<<6 | int(digit-graph6Zero)
	}
	pairs := int64(n) * int64(n-1) / 2
	return n, matrix, int64(len(matrix)) == (pairs+5)/6
}
