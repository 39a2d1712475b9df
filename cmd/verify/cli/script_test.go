package cli_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

var rewriteScripts = flag.Bool("rewrite", false, "rewrite the expected output in testdata/scripts")

var timings = regexp.MustCompile(`in\s+\d+\.\d\d\s+s|"seconds": [\d.e-]+`)

// extrasOf has the protocols that some scripts add to the built-in ones.
var extrasOf = map[string]cli.Extras{"designs.txt": designs()}

// A script is a list of "$ verify …" lines, each followed by what it prints and its exit code.
// Lines that start with # are comments. It runs in a scratch copy of testdata/frozen.
func TestScripts(t *testing.T) {
	scripts, _ := filepath.Glob("testdata/scripts/*.txt")
	if len(scripts) == 0 {
		t.Fatal("there are no scripts")
	}
	for _, script := range scripts {
		t.Run(filepath.Base(script), func(t *testing.T) {
			path, _ := filepath.Abs(script)
			want, err := os.ReadFile(path)
			scratch := t.TempDir()
			if err != nil || os.CopyFS(scratch, os.DirFS("testdata/frozen")) != nil {
				t.Fatal("cannot set the script up:", err)
			}
			t.Chdir(scratch)
			t.Setenv("GITHUB_ACTIONS", "")
			got := playScript(t, extrasOf[filepath.Base(script)], string(want))
			if *rewriteScripts {
				if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			} else if got != string(want) {
				t.Errorf("the output has changed; run with -rewrite and read the diff. It is now:\n%s", got)
			}
		})
	}
}

func playScript(t *testing.T, extras cli.Extras, script string) string {
	var transcript strings.Builder
	for line := range strings.Lines(script) {
		command, isCommand := strings.CutPrefix(line, "$ verify")
		if isCommand || strings.HasPrefix(line, "#") {
			transcript.WriteString(line)
		}
		if isCommand {
			var stdout, stderr bytes.Buffer
			code := cli.Run(t.Context(), extras, strings.Fields(command), strings.NewReader(""), &stdout, &stderr)
			transcript.WriteString(timings.ReplaceAllString(stdout.String(), "(timing)"))
			for line := range strings.Lines(stderr.String()) {
				if strings.HasPrefix(line, "verify: ") { // Progress lines depend on the machine.
					transcript.WriteString("stderr: " + line)
				}
			}
			fmt.Fprintf(&transcript, "[exit %d]\n\n", code)
		}
	}
	return transcript.String()
}
