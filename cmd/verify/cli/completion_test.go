package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/loopfree/loopfree/cmd/verify/cli"
	"github.com/loopfree/loopfree/examples/ring"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// complete asks as a shell does. The last line of the answer is a [cobra.ShellCompDirective].
func complete(t *testing.T, line string) []string {
	var stdout, stderr strings.Builder
	extras := cli.Extras{Protocols: []model.Definition{ring.Definition()}, Properties: []invariants.Property{ring.OneBlock()}}
	args := append([]string{cobra.ShellCompNoDescRequestCmd}, strings.Split(line, " ")...)
	if code := cli.Run(t.Context(), extras, args, strings.NewReader("a-b"), &stdout, &stderr); code != 0 {
		t.Errorf("%q: exit %d: %s", line, code, &stderr)
	}
	return strings.Split(strings.TrimSpace(stdout.String()), "\n")
}

func TestCompletion(t *testing.T) {
	t.Chdir(t.TempDir())
	putFile(t, "abroad.yaml", "links: [[Oslo, Rome], [Rome, Riga]]")
	putFile(t, "ours.yaml", claimsWithTheorems)
	const words, unfinished, files, folders = " :4", " :6", ":0", ":16"
	for line, want := range map[string]string{
		"che":                                         "check" + words,
		"help sw":                                     "sweep" + words,
		"completion z":                                "zsh" + words,
		"check tr":                                    "tre tre+" + words,
		"sweep ri":                                    "ring" + words,
		"sweep ring ":                                 ":4",
		"check rstp ab":                               "abilene abroad.yaml" + words,
		"fuzz rstp me":                                "mesh:" + unfinished,
		"measure wa":                                  "waxman:" + unfinished,
		"topology ../":                                files,
		"check rstp abilene ":                         ":4",
		"certify ":                                    files,
		"certify a.json el":                           "elect" + words,
		"step --from ":                                files,
		"replay ":                                     files,
		"check ring ring:3 --set ":                    "ties=" + unfinished,
		"check rstp ring:3 --set epochs=e":            "epochs=eager" + words,
		"check rstp ring:3 --set max-age=":            "max-age=20" + words,
		"check rstp ring:3 --set 1":                   "1:" + unfinished,
		"check rstp ring:3 --set 1:epochs=e":          "1:epochs=eager" + words,
		"check rstp ring:3 --set=sy":                  "sync=" + unfinished,
		"check rstp ring:3 --set nonce":               ":4",
		"replay a.json --set non":                     "nonce=" + unfinished,
		"check rstp ring:3 --property one":            "one-block" + words,
		"sweep rstp --property converges,conv":        "converges,converged-loop-free" + words,
		"check rstp ring:3 --start ":                  "converged cold" + words,
		"check rstp ring:3 --fail-only ":              "cross tree" + words,
		"claims --engine s":                           "symbolic" + words,
		"topology ring:3 --to c":                      "containerlab" + words,
		"show rstp abroad.yaml --root R":              "Rome Riga" + words,
		"show rstp abroad.yaml --fail-link O":         "Oslo,Rome" + words,
		"show rstp - --fail-bridge ":                  ":4",
		"check rstp ring:3 --html ":                   files,
		"fuzz rstp --failures ":                       folders,
		"fuzz rstp --runs ":                           ":4",
		"measure abilene --protocol hurp,tb":          "hurp,tbtp" + words,
		"measure abilene --protocol tp,tre:reach=a":   "tp,tre:reach=any" + words,
		"measure --paper --table letter,journal-3":    "letter,journal-3" + words,
		"claims tre-no-circle tre-no-":                "tre-no-counting" + words,
		"claims --file ours.yaml other-p":             "other-protocol other-property" + words,
		"prove tre-f":                                 "tre-feasible" + words,
		"check rstp ring:3 --html a --svg a --u-turn": "--u-turns" + words,
	} {
		if got := strings.Join(complete(t, line), " "); got != want {
			t.Errorf("%q: got %q, want %q", line, got, want)
		}
	}
}

func TestEveryGeneratorIsOffered(t *testing.T) {
	offered := complete(t, "topology ")
	var refusal strings.Builder
	cli.Run(t.Context(), cli.Extras{}, []string{"topology", "nothing-like-it:3"}, nil, &refusal, &refusal)
	_, choices, _ := strings.Cut(refusal.String(), "choose from ")
	for name := range strings.FieldsSeq(strings.ReplaceAll(choices, " or ", " ")) {
		if name = strings.Trim(name, `",`); !slices.Contains(offered, name+":") {
			t.Errorf("%s is not in %q", name, offered)
		}
	}
	if choices == "" {
		t.Errorf("no generators in: %s", &refusal)
	}
}

func TestCompletionScriptsAnswerToTheProgramsName(t *testing.T) {
	program := strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		if script := expectRun(t, "completion "+shell, 0, "for "+program); strings.Contains(script, cobra.ShellCompNoDescRequestCmd) {
			t.Errorf("the script for %s asks for no descriptions", shell)
		}
		expectRun(t, "completion "+shell+" --no-descriptions", 0, cobra.ShellCompNoDescRequestCmd)
	}
}

func TestBashCompletesTheNextItemOfAList(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("missing program: bash")
	}
	// The first two functions stand in for the program and for the bash-completion package.
	bash := exec.CommandContext(t.Context(), "bash", "--norc", "-s", strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe"))
	bash.Stdin = strings.NewReader(expectRun(t, "completion bash", 0) + `
program() { printf 'loop-free,connectivity\twhat it is\n:4\n'; }
_get_comp_words_by_ref() { words=(program --property loop-free,conn) cword=2 cur=loop-free,conn; }
"__start_$1" 2>/dev/null
echo "${COMPREPLY[@]}"`)
	if out, err := bash.CombinedOutput(); string(out) != "loop-free,connectivity\n" {
		t.Errorf("got %q (%v)", out, err)
	}
}
