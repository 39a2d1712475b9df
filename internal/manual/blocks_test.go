package manual_test

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/shlex"
)

// shownCommand is a command in the manual or in a help text, with what the text says of it.
type shownCommand struct {
	args []string
	// example is set for the main of one of the examples.
	example bool
	// redirect is the file after a >.
	redirect string
	// exit is the code in a comment such as "# exits 1", or -1.
	exit int
	// output is a text block that follows the command's block at once.
	output string
	// leftOut is the reason in a "<!-- not run: reason -->" just above the command's block.
	leftOut string
}

func (c shownCommand) String() string { return "verify " + strings.Join(c.args, " ") }

var (
	codeBlock = regexp.MustCompile(`(?m)(?:^ *<!-- not run: (.+?) -->\n+)?` +
		"(?:^ *```(\\w*)\n((?s:.*?))^ *```\n(?:\n*```text\n((?s:.*?))^```\n)?|((?:^    .*\n)+))")
	invocation = regexp.MustCompile(`(?:^|[(|;&]|\bdo )\s*(?:\$ |\w+=\S* )*` +
		`(verify|go tool verify|go run \./cmd/verify|go run \./examples/\w+/verify-\w+)((?: [^|;&>)#]*)?)(?:$|>\s*([\w.-]+)|[|;&>)#])`)
	variable   = regexp.MustCompile(`\$\{\{.*?\}\}|\$\{\w+\}|\$\w+`)
	statedExit = regexp.MustCompile(`#.*\b[Ee]xits? (\d)\b`)
)

// commandsInPage finds those in sh blocks, in blocks that name no language, and in indented blocks.
func commandsInPage(page string) (commands []shownCommand, err error) {
	for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		reason, language, script, output := block[1], block[2], block[3]+block[5], block[4]
		if !slices.Contains([]string{"", "sh", "bash", "shell"}, language) {
			continue
		}
		found, err := commandsInScript(script)
		if err != nil {
			return nil, err
		}
		for i := range found {
			if found[i].leftOut = reason; i == len(found)-1 {
				found[i].output = output
			}
		}
		commands = append(commands, found...)
	}
	return commands, nil
}

// commandsInScript takes every variable to be 1, which serves for a shard, a seed or a name.
func commandsInScript(script string) (commands []shownCommand, err error) {
	for line := range strings.SplitSeq(variable.ReplaceAllString(strings.ReplaceAll(script, "\\\n", " "), "1"), "\n") {
		code, _, _ := strings.Cut(" "+line, " #")
		for _, match := range invocation.FindAllStringSubmatch(code, -1) {
			c := shownCommand{example: strings.Contains(match[1], "/examples/"), redirect: match[3], exit: -1}
			if c.args, err = shlex.Split(match[2]); err != nil {
				return nil, fmt.Errorf("%s: %w", line, err)
			}
			if stated := statedExit.FindStringSubmatch(line); stated != nil {
				c.exit, _ = strconv.Atoi(stated[1])
			}
			commands = append(commands, c)
		}
	}
	return commands, nil
}

func TestCommandsAreFoundInEveryKindOfBlock(t *testing.T) {
	page := strings.ReplaceAll(`Prose about verify list.
~~~sh
go install ./cmd/verify   # then; verify nothing
go run ./cmd/verify/internal/figures
source <(verify completion bash)
for i in 1 2; do verify sweep rstp --shard $i/2; done
go run ./cmd/verify check rstp \
  --root 'New York' > out.txt # exits 1
~~~

~~~text
Verdict: violated
~~~
~~~yaml
    verify: no
~~~
<!-- not run: it takes a night -->
~~~
verify claims --thorough
~~~

    verify prove --smt | z3 -in
`, "~~~", "```")
	commands, err := commandsInPage(page)
	var got []string
	for _, c := range commands {
		got = append(got, fmt.Sprintf("%q %s|%d|%s|%s", c.args, c.redirect, c.exit, c.output, c.leftOut))
	}
	want := []string{
		`["completion" "bash"] |-1||`,
		`["sweep" "rstp" "--shard" "1/2"] |-1||`,
		`["check" "rstp" "--root" "New York"] out.txt|1|Verdict: violated` + "\n|",
		`["claims" "--thorough"] |-1||it takes a night`,
		`["prove" "--smt"] |-1||`,
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got (%v):\n%s", err, strings.Join(got, "\n"))
	}
}
