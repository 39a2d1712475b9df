package drawing

import (
	"encoding/xml"
	"math"
	"strings"
	"testing"
)

func TestAPlotKeepsNamesAsTextAndLeavesOutWhatIsNoNumber(t *testing.T) {
	svg := Plot("<a>", []string{"<b>"}, []string{"<c>"}, []Dot{{Value: 2, Low: -9, High: 3}, {Value: math.NaN()}, {Value: math.Inf(1)}})
	if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil || strings.Count(svg, "&lt;") != 3 || strings.Count(svg, `class="dot"`) != 1 {
		t.Errorf("%v in %s", err, svg)
	}
}

func TestAnAxisHasThreeToEightSteps(t *testing.T) {
	for most := 0.01; most < 1e6; most *= 1.07 {
		if steps := most / tickStep(most); steps < 3 || steps > 8 {
			t.Errorf("%v steps up to %v", steps, most)
		}
	}
}
