package cli_test

import (
	"strings"
	"testing"
)

func TestManyTreesAreShownByRootPort(t *testing.T) {
	// In a grid of 10 by 11, the corner's neighbours are 1 and 11, and the lower wins every tie.
	shown := expectRun(t, "show amstp mesh:10x11", 0, "--json has them", "IN THE TREES OF (COST)", "1 (1), 2 (2), 3 (3)", "11 (1), 22 (2), 33 (3)")
	if strings.Contains(shown, "TREE OF") {
		t.Error("every port of every tree is listed too")
	}
	expectRun(t, "show amstp mesh:3x3", 0, "TREE OF")
}

func TestShowingOnlyFailedBridgesGivesAnEmptyObject(t *testing.T) {
	expectRun(t, "show rstp 0-1 --fail-bridge 0 --fail-bridge 1 --json", 0, `"bridges": {}`)
}
