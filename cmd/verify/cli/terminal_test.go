package cli_test

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/clipperhouse/displaywidth"
	"github.com/creack/pty"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

// The names are long with spaces, long without, and of characters that take two columns.
var awkwardNames = strings.NewReplacer(
	"$A", "the distribution switch on the third floor of the east building of the old campus",
	"$B", strings.Repeat("sw-0123456789.", 9), "$C", strings.Repeat("東京都千代田区", 8), "$D", "🙂 é")

func TestAllOutputFitsTheLine(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("GITHUB_ACTIONS", "")
	putFile(t, "wide.yaml", awkwardNames.Replace(`{name: "$C $B", links: [["$A", "$B"], ["$B", "$C"], ["$C", "$D"], ["$D", e], [e, "$A"]]}`))
	var links []string
	for i := range 30 {
		links = append(links, fmt.Sprintf("%d-%d", i, (i+1)%30))
	}
	putFile(t, "claims.yaml", awkwardNames.Replace(`claims:
  - {id: "$B", source: "$C", claim: "$A", recorded: holds, checks: [{protocol: tre+, property: [loop-free], topology: "ring:5", link-failures: 1, fail-only: cross}]}
  - {id: plain, source: "$A", checks: [{protocol: rstp, property: [loop-free], topology: "`+strings.Join(links, ",")+`"}]}`))
	for _, command := range []string{
		"list", "--version",
		"topology wide.yaml", "topology complete:40", "topology " + strings.Join(links, ","),
		"show tre+ wide.yaml", "show hurp wide.yaml --certificate ranks.json", "show amstp wide.yaml", "show abridges two-registrars",
		"show hurp mesh:5x5", "show cstp line:22 --set levels=30 --set max-age=30",
		"check tre+ wide.yaml --fail-only cross --trace loop.json", "replay loop.json", "replay loop.json --set feasible=on",
		"check rstp complete:6 --timeout 1ms", "check elect wide.yaml --start cold --property loop-free --certificate states.json",
		"certify states.json", "certify ranks.json", "certify ranks.json rstp",
		"fuzz tre+ wide.yaml --fail-only cross --runs 20", "fuzz rstp " + strings.Join(links, ",") + " --runs 1 --property loop-free",
		"sweep tre+ --bridges 5 --max-links 5 --fail-only cross --property loop-free",
		"claims --file claims.yaml", "claims --file claims.yaml plain " + awkwardNames.Replace("$B"), "claims hurp-pseudocode",
		"measure wide.yaml", "measure abilene --protocol hurp:k=0.5:order=numeric:extra-turns=destination:neighbour-shortcut=on",
		"measure --paper --table journal-1 --networks 2 --roots 1", "measure --paper --timeout 1ms",
		"prove --timeout 1ms", "prove tre-nonce tre-feasible --timeout 1ms",
	} {
		var stdout, stderr strings.Builder
		if code := cli.Run(t.Context(), cli.Extras{}, strings.Fields(command), nil, &stdout, &stderr); code == 2 || code == 4 {
			t.Errorf("%s: exit %d: %s", command, code, &stderr)
		}
		for line := range strings.SplitSeq(stdout.String(), "\n") {
			if isCommand := strings.HasPrefix(line, "    verify "); displaywidth.String(line) > 80 && !isCommand {
				t.Errorf("%s: too wide:\n%s", command, line)
			}
		}
	}
}

// onTerminal runs a command on a pseudo-terminal, and interrupts it once it has printed a cue.
func onTerminal(t *testing.T, columns uint16, command, cue string) string {
	screen, terminal, err := pty.Open()
	if err != nil {
		t.Skip("there is no pseudo-terminal:", err)
	}
	defer screen.Close() //nolint:errcheck // only read
	if err := pty.Setsize(screen, &pty.Winsize{Cols: columns, Rows: 24}); err != nil {
		t.Fatal(err)
	}
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	go func() {
		cli.Run(ctx, cli.Extras{}, strings.Fields(command), nil, terminal, terminal)
		_ = terminal.Close()
	}()
	var shown strings.Builder
	for err == nil { // A terminal that is closed reads as an error.
		if _, err = io.CopyN(&shown, screen, 1); strings.HasSuffix(shown.String(), cue) {
			interrupt()
		}
	}
	return strings.ReplaceAll(shown.String(), "\r\n", "\n")
}

const longSearch = "check rstp complete:6 --engine explicit --workers 1 --property converged-loop-free --memory 2GB"

func TestProgressOnATerminalIsOneLineWithoutEscapeCodes(t *testing.T) {
	t.Setenv("TERM", "xterm-256color")
	const columns = 20
	for _, noColor := range []string{"", "1"} {
		t.Setenv("NO_COLOR", noColor)
		shown := onTerminal(t, columns, longSearch, "s: ")
		progress := strings.Split(shown[:max(0, strings.LastIndex(shown, "\r"))], "\r")
		if strings.Contains(shown, "\x1b") || len(progress) < 3 || !strings.HasSuffix(shown, "Verdict: unknown\n") {
			t.Fatalf("want progress, a report and no escape code: %q", shown)
		}
		for i, line := range progress[1:] {
			if len(line) >= columns || len(line) < len(strings.TrimSpace(progress[i])) {
				t.Errorf("%q wraps, or does not cover %q", line, progress[i])
			}
		}
		if last := progress[len(progress)-1]; strings.TrimSpace(last) != "" {
			t.Errorf("%q is left on the screen", last)
		}
	}
}

func TestADumbTerminalIsNeverRewritten(t *testing.T) {
	t.Setenv("TERM", "dumb")
	if shown := onTerminal(t, 80, longSearch+" --timeout 600ms", "Verdict"); strings.ContainsAny(shown, "\r\x1b") || !strings.Contains(shown, "Verdict") {
		t.Errorf("%q", shown)
	}
}
