package campaign

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"
)

const stockCommand = "github.com/loopfree/loopfree/cmd/verify"

// ThisBuild identifies the running program. A stock verify from a published version or a clean
// checkout is known by its sources, so that its builds for different systems can work together.
// Any other program is known by its own bytes. A release archive's build has a stamp, "COMMIT VERSION".
func ThisBuild(stamp string) (string, error) {
	if info, ok := debug.ReadBuildInfo(); ok {
		if build, ok := buildFromSources(info, stamp); ok {
			return build, nil
		}
	}
	sum, err := hashExecutable()
	if err != nil {
		return "", fmt.Errorf("cannot tell which build this is: %w", err)
	}
	return fmt.Sprintf("binary-%.6x", sum), nil
}

func buildFromSources(info *debug.BuildInfo, stamp string) (string, bool) {
	setting := map[string]string{}
	for _, s := range info.Settings {
		setting[s.Key] = s.Value
	}
	version, known := info.Main.Version, info.Main.Sum != "" || setting["vcs.revision"] != "" && setting["vcs.modified"] == "false"
	if stamp != "" {
		_, version, _ = strings.Cut(stamp, " ")
		known = !strings.HasSuffix(version, "+dirty")
	}
	unpinned := func(m *debug.Module) bool { return m.Sum == "" || m.Replace != nil }
	if info.Path != stockCommand || !known || slices.ContainsFunc(info.Deps, unpinned) {
		return "", false
	}
	sources := []string{stamp, info.Main.Sum, setting["vcs.revision"], setting["-tags"], setting["-ldflags"], setting["-gcflags"]}
	return strings.Trim(version, "()") + "-" + digest(sources)[:8], true
}

func hashExecutable() ([]byte, error) {
	// On Linux this is the running program even if a new build has taken its place.
	file, err := os.Open("/proc/self/exe")
	if err != nil {
		path, err := os.Executable()
		if err != nil {
			return nil, err
		}
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
	}
	defer file.Close() //nolint:errcheck // It was only read.
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hash.Sum(nil), err
}
