package topology

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/loopfree/loopfree/model/topology/internal/decode"
)

const stdinName = "stdin"

// Load returns the network that a user names: a file, a folder of ql2tpd configurations, "-" for
// stdin, inline links or a generator. The seed serves the random generators. If source is none of
// these, the error wraps [fs.ErrNotExist].
func Load(source string, stdin io.Reader, seed uint64) (*Topology, error) {
	if source == "-" {
		if stdin == nil {
			return nil, errors.New("there is no standard input to read a topology from")
		}
		data, err := readLimited(stdinName, stdin)
		if err != nil {
			return nil, err
		}
		return Read(stdinName, data)
	}
	info, err := os.Stat(source)
	switch {
	case err == nil && info.IsDir():
		return loadFolder(source)
	case err == nil || errors.Is(err, fs.ErrPermission):
		data, err := readFile(source)
		if err != nil {
			return nil, err
		}
		return Read(source, data)
	case looksLikePath(source):
		return nil, missingError(fmt.Sprintf("no such file or folder: %q", source))
	case !isGenerator(source) && !strings.ContainsAny(source, "-,"):
		return nil, missingError(fmt.Sprintf("no such file or folder: %q; nor is it links (0-1,1-2) or a generator (ring:5)", source))
	}
	t, err := parse(source, seed)
	if err == nil && hyphenatedWord.MatchString(source) {
		t.Warnings = append(t.Warnings, fmt.Sprintf("there is no file %q, so it was read as one link between two bridges", source))
	}
	return t, err
}

var (
	fileExtension  = regexp.MustCompile(`^[^,]*\.[A-Za-z][A-Za-z0-9]*$`)
	hyphenatedWord = regexp.MustCompile(`^(\pL{2}\w*-\w+|\w+-\pL{2}\w*)$`)
)

// looksLikePath keeps a missing "my-net.yaml" from being read as a link from "my" to "net.yaml".
func looksLikePath(source string) bool {
	return strings.ContainsAny(source, `/\`) || fileExtension.MatchString(source)
}

type missingError string

func (e missingError) Error() string { return string(e) }

func (missingError) Unwrap() error { return fs.ErrNotExist }

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	return readLimited(path, file)
}

func readLimited(filename string, r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxFileSize+1))
	if len(data) > maxFileSize {
		err = errFileTooLarge
	}
	return data, inFile(filename, err)
}

// Read returns the network in a file's contents, in any format that this package knows. The file's
// name helps to tell the format, appears in errors, and names a network that has no name of its own.
func Read(filename string, data []byte) (*Topology, error) {
	if len(data) > maxFileSize {
		return nil, inFile(filename, errFileTooLarge)
	}
	t, err := build(func(d *draft) {
		d.file = filename
		refuseBinary(data)
		text := decode.Text(data, d.warn)
		if strings.TrimSpace(text) == "" {
			decode.Failf(0, "the file is empty")
		}
		readerFor(filename, text)(d, text)
		d.name = cmp.Or(d.name, baseName(filename))
		if d.settings != nil {
			d.places.file = filename
		}
	})
	return t, inFile(filename, err)
}

func baseName(path string) string {
	base := filepath.Base(path)
	return strings.TrimSuffix(base, filepath.Ext(base))
}

// inFile puts a file's name, and the line if that is known, before an error.
func inFile(filename string, err error) error {
	if err == nil {
		return nil
	}
	filename = decode.Printable(filename)
	if placed, ok := errors.AsType[*decode.LineError](err); ok {
		return fmt.Errorf("%s:%d: %w", filename, placed.Line, placed.Err)
	}
	return fmt.Errorf("%s: %w", filename, err)
}
