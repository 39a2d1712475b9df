package cli

import (
	"strings"
	"testing"
)

func TestEveryHelpHasExamplesAndFitsTheLine(t *testing.T) {
	for _, cmd := range everyCommand() {
		path := strings.Fields(cmd.CommandPath())[1:]
		for _, args := range [][]string{append([]string{"help"}, path...), append(path, "--help")} {
			var help strings.Builder
			code := Run(t.Context(), Extras{}, args, strings.NewReader(""), &help, &help)
			if _, examples, _ := strings.Cut(help.String(), "\nExamples:\n"); code != exitHolds || !strings.Contains(examples, cmd.CommandPath()+" ") {
				t.Errorf("%q: exit %d, or no example of it:\n%s", args, code, &help)
			}
			for line := range strings.SplitSeq(help.String(), "\n") {
				if len([]rune(line)) > lineWidth {
					t.Errorf("%q: too wide: %s", args, line)
				}
			}
		}
	}
}
