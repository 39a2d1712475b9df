package cli_test

import (
	"bytes"
	"encoding/base64"
	"encoding/csv"
	"encoding/xml"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

// measurePage runs measure on standard input, and returns what it prints and its web page.
func measurePage(t *testing.T, input string, args ...string) (printed, page string) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	file := filepath.Join(t.TempDir(), "page.html")
	code := cli.Run(t.Context(), cli.Extras{}, append([]string{"measure", "--html", file}, args...), strings.NewReader(input), &stdout, &stderr)
	written, err := os.ReadFile(file)
	if code != 0 || err != nil {
		t.Fatalf("exit %d, %v: %s", code, err, &stderr)
	}
	return stdout.String(), html.UnescapeString(strings.ReplaceAll(string(written), "&lt;", "‹"))
}

func TestMeasureKeepsNamesAsText(t *testing.T) {
	const network = `{"name": "=1+<b>", "links": [{"a": "x", "b": "y"}]}`
	for _, flags := range []string{"--simulate", "--convergence"} {
		printed, page := measurePage(t, network, "-", "--csv", "-", flags)
		if lines, err := csv.NewReader(strings.NewReader(printed)).ReadAll(); err != nil || lines[1][0] != "'=1+<b>" {
			t.Errorf("%v in:\n%s", err, printed)
		}
		if strings.Contains(page, "<b>") || !strings.Contains(page, "‹b>") {
			t.Error("the name is not text in the page")
		}
	}
}

func TestMeasurePagesHoldTheirPlots(t *testing.T) {
	for args, want := range map[string]int{
		"ring:4": 3, "line:1": 3, "--paper --table 2008-v,journal-4 --networks 1 --roots 1": 2,
		"ring:4 --convergence --protocol hurp:max-age=2": 4, "line:1 --convergence": 4,
	} {
		_, page := measurePage(t, "", strings.Fields(args)...)
		plots := regexp.MustCompile(`src="(.*?),(.*?)"`).FindAllStringSubmatch(page, -1)
		if len(plots) != want {
			t.Errorf("%s: %d plots, want %d", args, len(plots), want)
		}
		for _, plot := range plots {
			svg, err := base64.StdEncoding.DecodeString(plot[2])
			if err != nil || plot[1] != "data:image/svg+xml;base64" || xml.Unmarshal(svg, new(struct{})) != nil ||
				!bytes.Contains(svg, []byte(">hurp")) || bytes.Contains(svg, []byte("NaN")) {
				t.Errorf("%s: a plot is broken: %.200s", args, svg)
			}
		}
	}
}
