package reports

import (
	"slices"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/model/network"
)

func TestAStepsPrivateChangesKeepToTheirRoom(t *testing.T) {
	huge := network.Difference{What: "table", To: strings.Repeat("é", 5000)}
	lines := stateLines(slices.Repeat([]network.Difference{huge}, 1000), 1000)
	if len(lines) != 3 || !strings.HasSuffix(lines[0], "é…") || !strings.HasPrefix(lines[2], "and 998 more") {
		t.Errorf("got %q", lines)
	}
}
