package reports

import (
	"math"
	"strconv"
	"strings"
)

// quantity is a number that may be missing, which NaN stands for. Ten digits hide the last bits,
// in which processors differ.
type quantity float64

func (q quantity) String() string {
	if math.IsNaN(float64(q)) {
		return ""
	}
	return strconv.FormatFloat(float64(q), 'g', 10, 64)
}

func (q quantity) MarshalJSON() ([]byte, error) {
	if text := q.String(); text != "" {
		return []byte(text), nil
	}
	return []byte("null"), nil
}

// textCell keeps a spreadsheet from running a cell as a formula.
func textCell(text string) string {
	text = Printable(text)
	if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		return "'" + text
	}
	return text
}
