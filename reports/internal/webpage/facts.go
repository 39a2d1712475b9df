package webpage

import (
	"github.com/loopfree/loopfree/reports/internal/words"
)

// Facts is what a reader can look up about each bridge and link of a run, as a first state and what each step
// changed. As JSON it is the type Facts of inspector.js.
type Facts struct {
	// Texts holds each text once. The first is empty.
	Texts   []string  `json:"texts"`
	Bridges []Subject `json:"bridges"`
	Links   []Subject `json:"links"`

	numbers map[string]int
}

// Subject is a bridge or a link.
type Subject struct {
	// Name is printable, and names it in the address.
	Name string `json:"name"`
	// Joins lists a bridge's links, or a link's bridges.
	Joins  []int   `json:"joins"`
	Topics []Topic `json:"topics"`
}

// Topic is the history of some facts.
type Topic struct {
	// Title and Omission index the texts. Omission says why nothing is known before the moment From.
	Title    int `json:"title"`
	Omission int `json:"omission,omitempty"`
	From     int `json:"from,omitempty"`
	// Rows holds each fact's name and link, and then pairs of a moment and the value from then on.
	Rows [][]int `json:"rows,omitempty"`

	rowOf map[int]int // by name
}

// Fact is a thing's value at one moment.
type Fact struct {
	Name, Value string
	// Link is the one that a bridge's fact is about, or [NoLink].
	Link int
}

// NoLink marks a fact that is about no link in particular.
const NoLink = -1

// Number returns a text's index.
func (f *Facts) Number(text string) int {
	if f.numbers == nil {
		f.Texts, f.numbers = []string{""}, map[string]int{"": 0}
	}
	if _, known := f.numbers[text]; !known {
		f.numbers[text], f.Texts = len(f.Texts), append(f.Texts, words.Printable(text))
	}
	return f.numbers[text]
}

// Record notes how all the facts of a topic stand at a moment, which is later than any before. Those that are not given are gone.
func (f *Facts) Record(t *Topic, moment int, facts []Fact) {
	if t.rowOf == nil {
		t.rowOf = map[int]int{}
	}
	values := map[int]int{} // by row
	for _, fact := range facts {
		name := f.Number(fact.Name)
		if _, known := t.rowOf[name]; !known {
			t.rowOf[name], t.Rows = len(t.Rows), append(t.Rows, []int{name, fact.Link})
		}
		values[t.rowOf[name]] = f.Number(fact.Value)
	}
	for i, row := range t.Rows {
		if len(row) == 2 || row[len(row)-1] != values[i] {
			t.Rows[i] = append(row, moment, values[i])
		}
	}
}
