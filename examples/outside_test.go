package examples_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/loopfree/loopfree"

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// outsideModule copies the example into a module of its own, which can import only what a user can.
func outsideModule(t *testing.T) string {
	t.Helper()
	checkout, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	// In a workspace, unlike under a replace directive, our packages come from the build cache.
	version := regexp.MustCompile(`(?m)^go .*\n`).FindString(read(t, "../go.mod"))
	files := map[string]string{
		"go.mod":  "module example.com/ring\n" + version,
		"go.work": version + "use .\nuse " + strconv.Quote(checkout) + "\n",
	}
	err = fs.WalkDir(os.DirFS("ring"), ".", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") {
			files[path] = strings.ReplaceAll(read(t, filepath.Join("ring", path)), module+"/examples/ring", "example.com/ring")
		}
		return err
	})
	folder := t.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		if err == nil {
			err = os.MkdirAll(filepath.Dir(path), 0o755)
		}
		if err == nil {
			err = os.WriteFile(path, []byte(text), 0o644)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestExampleWorksOutsideTheCheckout(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds a module")
	}
	// A workspace reads the go.mod of every module in the graph, and building the checkout fetches only some.
	if out, err := exec.CommandContext(t.Context(), "go", "mod", "graph").CombinedOutput(); err != nil {
		t.Fatalf("%v:\n%s", err, out)
	}
	folder := outsideModule(t)
	program := filepath.Join(folder, "verify-ring.exe")
	for _, c := range []struct {
		program, args string
		exit          int
		want          string
	}{
		{"go", "test -vet=off .", 0, "ok"},
		{"go", "build -buildvcs=false -o verify-ring.exe ./verify-ring", 0, ""},
		{program, "check ring ring:3 --link-failures 1 --repairs 1 --property loop-free --trace loop.json", 1, "broadcasts circle"},
		{program, "--version", 0, "program: example.com/ring/verify-ring"},
		{program, "completion fish", 0, "complete -c verify-ring "},
		{program, "replay loop.json", 1, "Reproduced"},
		{program, "fuzz ring ring:20 --runs 100 --property one-block", 1, "0 bridges hold the block"},
		{program, "check ring ring:4 --link-failures 1 --repairs 1 --set ties=by-id --property loop-free,one-block", 0, "Verdict: holds"},
	} {
		cmd := exec.CommandContext(t.Context(), c.program, strings.Fields(c.args)...)
		cmd.Dir, cmd.Env = folder, append(os.Environ(), "GOPROXY=off", "GOWORK="+filepath.Join(folder, "go.work"))
		out, err := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != c.exit || !strings.Contains(string(out), c.want) {
			t.Fatalf("%s: want exit %d and %q, got %v:\n%s", c.args, c.exit, c.want, err, out)
		}
	}
}
