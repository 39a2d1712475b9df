package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var (
	// writtenFlags are those besides the [exports].
	writtenFlags = []string{"html", "junit", "baseline", "certificate", "csv", "output", "record"}
	readFlags    = []string{"file", "token-file", "creds", "tls-cert", "tls-key", "tls-ca", "failures", "results", "into", "from", "script"}
	// inFolder says which files of a folder count. A folder that only grows is listed as read.
	inFolder = map[string]string{
		"TOPOLOGY": ".toml", "--output": ".toml", "--failures": ".json", "FOLDER": ".jsonl", "--results": ".jsonl", "--into": ".jsonl",
	}
)

// fileUse is one use that a command makes of a file or folder.
type fileUse struct {
	// role is a flag, an argument's name in the usage line, or a standard stream.
	role, name string
	// path is where the name leads. A stream has none.
	path    string
	written bool
	// info is nil if there is no such file yet.
	info os.FileInfo
}

// refuseSharedFiles keeps an output from replacing an input or another output.
func (a *app) refuseSharedFiles(cmd *cobra.Command, args []string) error {
	return refuseShared(a.fileUses(cmd, args))
}

func refuseShared(uses []fileUse) error {
	for i, first := range uses {
		for _, second := range uses[i+1:] {
			switch {
			case !first.written && !second.written, first.role == second.role:
			case !first.sameFile(second) && !first.wouldRead(second) && !second.wouldRead(first):
			case first.written && second.written:
				return fmt.Errorf("%s is named for two outputs, %s and %s", second.name, first.role, second.role)
			case first.written:
				return fmt.Errorf("%s would overwrite %s, which is read as %s", first.role, second.name, second.role)
			default:
				return fmt.Errorf("%s would overwrite %s, which is read as %s", second.role, first.name, first.role)
			}
		}
	}
	return nil
}

func (a *app) fileUses(cmd *cobra.Command, args []string) (uses []fileUse) {
	addStream := func(role, name string, stream any, written bool) {
		if file, ok := stream.(*os.File); ok {
			if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
				uses = append(uses, fileUse{role, name, "", written, info})
			}
		}
	}
	add := func(role, name string, written bool) {
		switch {
		case name == "" || name == "-" && role == "--csv" || name == "/dev/stdout" || name == "/dev/fd/1":
		case name == "-" && !written:
			addStream(role, "the file on standard input", a.stdin, false)
		default:
			uses = append(uses, usesOfPath(role, name, written)...)
		}
	}
	addStream("standard output", "", a.stdout, true)
	roles := placeholders(cmd, len(args))
	for i, arg := range args {
		role := roles[min(i, len(roles)-1)]
		if _, err := os.Stat(arg); role != "PROTOCOL" && (err == nil || arg == "-") {
			add(strings.Replace(role, "ID", "the claims", 1), arg, false)
		}
	}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		written := slices.Contains(writtenFlags, flag.Name) || slices.ContainsFunc(exports, func(e export) bool { return e.flag == flag.Name })
		if written || slices.Contains(readFlags, flag.Name) {
			add("--"+flag.Name, flag.Value.String(), written)
		}
	})
	return uses
}

// usesOfPath lists a file, or a folder and those of its files that count.
func usesOfPath(role, name string, written bool) []fileUse {
	useOf := func(name string) fileUse {
		info, _ := os.Stat(name)
		return fileUse{role, name, followLinks(name), written, info}
	}
	uses := []fileUse{useOf(name)}
	switch info := uses[0].info; {
	case info == nil || info.Mode().IsRegular():
		return uses
	case !info.IsDir():
		return nil // A device or a pipe takes one after the other.
	}
	entries, _ := os.ReadDir(name)
	for _, entry := range entries {
		if !strings.EqualFold(filepath.Ext(entry.Name()), inFolder[role]) {
			continue
		}
		if use := useOf(name + string(filepath.Separator) + entry.Name()); use.info != nil && use.info.Mode().IsRegular() {
			uses = append(uses, use)
		}
	}
	return uses
}

// sameFile reports whether two uses are of one file, by any names.
func (u fileUse) sameFile(other fileUse) bool {
	if u.info == nil && other.info == nil {
		return u.path == other.path
	}
	return os.SameFile(u.info, other.info)
}

// wouldRead reports whether another file would pass for results in this folder.
func (u fileUse) wouldRead(other fileUse) bool {
	return inFolder[u.role] == ".jsonl" && filepath.Ext(other.path) == ".jsonl" && filepath.Dir(other.path) == u.path
}
