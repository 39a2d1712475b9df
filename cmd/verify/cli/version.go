package cli

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/loopfree/loopfree/reports"
)

const modulePath = "github.com/loopfree/loopfree"

// Go records nothing of a build without a repository. So "COMMIT VERSION" is filled in for it: the
// first by the linker in .ci/release, and the second by git archive.
var (
	releaseStamp string
	//go:embed version.txt
	archiveStamp string
)

// buildVersion says which loopfree a program holds. What is not known is empty.
type buildVersion struct {
	Schema  int    `json:"schema"`
	Version string `json:"version"`
	Commit  string `json:"commit,omitempty"`
	Dirty   bool   `json:"dirty"`
	// Sum identifies a downloaded module, of which Go knows no commit if it is tagged.
	Sum string `json:"sum,omitempty"`
	// ReplacedBy is what a user's go.mod puts in loopfree's place.
	ReplacedBy string `json:"replaced_by,omitempty"`
	// Program is a user's own main, with its version.
	Program  string `json:"program,omitempty"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

func runningVersion() buildVersion {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = new(debug.BuildInfo)
	}
	return newBuildVersion(info, cmp.Or(releaseStamp, archiveStamp))
}

var commitInPseudoVersion = regexp.MustCompile(`\d{14}-([0-9a-f]{12})$`)

func newBuildVersion(info *debug.BuildInfo, stamp string) buildVersion {
	v := buildVersion{Schema: 1, Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	if info.Path != modulePath+"/cmd/verify" {
		v.Program = strings.TrimSpace(info.Path + " " + info.Main.Version)
	}
	switch commit, version, _ := strings.Cut(strings.TrimSpace(stamp), " "); {
	case !strings.HasPrefix(commit, "$Format"):
		// The stamp comes first: an archive may have been unpacked in somebody else's repository.
		v.Commit, v.Version, v.Dirty = commit, version, strings.HasSuffix(version, "+dirty")
	case info.Main.Path == modulePath:
		v.readMain(info)
	default:
		v.readDependency(info)
	}
	if match := commitInPseudoVersion.FindStringSubmatch(v.Version); match != nil {
		v.Commit = cmp.Or(v.Commit, match[1])
	}
	v.Version = cmp.Or(v.Version, "(devel)")
	return v
}

func (v *buildVersion) readMain(info *debug.BuildInfo) {
	v.Version, v.Sum = info.Main.Version, info.Main.Sum
	for _, setting := range info.Settings {
		switch setting.Key {
		case "vcs.revision":
			v.Commit = setting.Value
		case "vcs.modified":
			v.Dirty = setting.Value == "true"
		}
	}
}

// readDependency leaves the build's settings alone, since their commit is the user's and not ours.
func (v *buildVersion) readDependency(info *debug.BuildInfo) {
	for _, module := range info.Deps {
		if module.Path != modulePath {
			continue
		}
		if module.Replace != nil {
			module, v.ReplacedBy = module.Replace, module.Replace.Path
		}
		v.Version, v.Sum = module.Version, module.Sum
	}
}

func writeVersionText(w io.Writer, v buildVersion) error {
	commit := v.Commit
	if v.Dirty {
		commit += ", with uncommitted changes"
	}
	if commit == "" && v.Version == "(devel)" {
		commit = "not recorded by this build"
	}
	text := "verify version " + reports.Printable(v.Version) + "\n"
	for _, field := range [][2]string{
		{"commit:", commit}, {"sum:", v.Sum}, {"source:", v.ReplacedBy}, {"program:", v.Program}, {"go:", v.Go + " " + v.Platform},
	} {
		if field[1] != "" {
			text += fmt.Sprintf("%-9s%s\n", field[0], reports.Printable(field[1]))
		}
	}
	_, err := io.WriteString(w, text)
	return err
}

func writeVersionJSON(w io.Writer, v buildVersion) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(v)
}
