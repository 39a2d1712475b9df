package cli

import (
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
)

func TestVersionOfEachWayToInstall(t *testing.T) {
	const commit, pseudo, unfilled = "0123456789abcdef0123456789abcdef01234567", "v0.0.0-20260102030405-0123456789ab", "$Format:%H$\n"
	vcs := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{{Key: "vcs.revision", Value: commit}, {Key: "vcs.modified", Value: modified}}
	}
	ours := func(version, sum string, settings []debug.BuildSetting) *debug.BuildInfo {
		return &debug.BuildInfo{Path: modulePath + "/cmd/verify", Main: debug.Module{Path: modulePath, Version: version, Sum: sum}, Settings: settings}
	}
	theirs := func(replace *debug.Module) *debug.BuildInfo {
		return &debug.BuildInfo{
			Path: "example.com/ring/cmd", Main: debug.Module{Path: "example.com/ring", Version: "v9.0.0+dirty"}, Settings: vcs("true"),
			Deps: []*debug.Module{{Path: "example.com/other", Version: "v8.0.0"}, {Path: modulePath, Version: "v1.2.0", Sum: "h1:a", Replace: replace}},
		}
	}
	for _, c := range []struct {
		way         string
		info        *debug.BuildInfo
		stamp, want string
	}{
		{"release archive", ours("(devel)", "", nil), commit + " v1.2.0", "v1.2.0 commit: " + commit},
		{"release with edits", ours("(devel)", "", nil), commit + " v1.2.0+dirty", "v1.2.0+dirty commit: " + commit + ", with uncommitted changes"},
		{"untagged source archive in a repository", ours("v7.0.0+dirty", "", vcs("true")), "abc \n", "(devel) commit: abc"},
		{"checkout", ours(pseudo, "", vcs("false")), unfilled, pseudo + " commit: " + commit},
		{"checkout with edits", ours("v1.2.0+dirty", "", vcs("true")), unfilled, "v1.2.0+dirty commit: " + commit + ", with uncommitted changes"},
		{"go run", ours("(devel)", "", nil), unfilled, "(devel) commit: not recorded by this build"},
		{"go install @tag", ours("v1.2.0", "h1:a", nil), unfilled, "v1.2.0 sum: h1:a"},
		{"go install @commit", ours(pseudo, "h1:a", nil), unfilled, pseudo + " commit: 0123456789ab sum: h1:a"},
		{"a user's main", theirs(nil), unfilled, "v1.2.0 sum: h1:a program: example.com/ring/cmd v9.0.0+dirty"},
		{"a user's main on a local copy", theirs(&debug.Module{Path: "../loopfree", Version: "(devel)"}), unfilled,
			"(devel) commit: not recorded by this build source: ../loopfree program: example.com/ring/cmd v9.0.0+dirty"},
	} {
		var text strings.Builder
		err := writeVersionText(&text, newBuildVersion(c.info, c.stamp))
		want := "verify version " + c.want + " go: " + runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH
		if got := strings.Join(strings.Fields(text.String()), " "); got != want || err != nil {
			t.Errorf("%s (%v):\n got %s\nwant %s", c.way, err, got, want)
		}
	}
}
