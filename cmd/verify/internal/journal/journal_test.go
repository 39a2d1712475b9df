package journal

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"pgregory.net/rapid"
)

func object(n int) []byte { return fmt.Appendf(nil, `{"n":%d,"text":"%s"}`, n, strings.Repeat("x", n)) }

type opener func(string, func(Line) error) (*Journal, error)

// load returns each line's object, or "damaged".
func load(t rapid.TB, open opener, path string) (j *Journal, lines []string) {
	t.Helper()
	j, err := open(path, func(line Line) error {
		if line.Scrap != nil {
			return nil
		}
		if line.Object == nil {
			lines = append(lines, "damaged")
			return nil
		}
		again, err := line.Read()
		lines = append(lines, string(again))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return j, lines
}

func read(t rapid.TB, path string) []string {
	t.Helper()
	j, lines := load(t, Open, path)
	must(t, j.Close())
	return lines
}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func sample(lines int) (text []byte, objects []string) {
	for n := range lines {
		text, objects = appendSealed(text, object(n)), append(objects, string(object(n)))
	}
	return text, objects
}

func TestAJournalCutAtAnyByteGoesOn(t *testing.T) {
	text, objects := sample(3)
	path := filepath.Join(t.TempDir(), "j")
	for size := range len(text) + 1 {
		must(t, os.WriteFile(path, text[:size], 0o644))
		whole := objects[:bytes.Count(text[:min(size+1, len(text))], []byte("\n"))]
		j, lines := load(t, OpenToAppend, path)
		places, err := j.Append(object(7))
		must(t, err)
		added, err := places[0].Read()
		must(t, errors.Join(err, j.Close()))
		if after := read(t, path); !slices.Equal(lines, whole) || !slices.Equal(after, slices.Concat(whole, []string{string(added)})) {
			t.Fatalf("cut at %d: read %q, and after an append %q", size, lines, after)
		}
	}
}

func TestAChangedByteNeverGivesAnotherObject(t *testing.T) {
	path := filepath.Join(t.TempDir(), "j")
	rapid.Check(t, func(t *rapid.T) {
		text, objects := sample(4)
		text[rapid.IntRange(0, len(text)-1).Draw(t, "at")] ^= rapid.ByteRange(1, 255).Draw(t, "bits")
		must(t, os.WriteFile(path, text, 0o644))
		lines := slices.DeleteFunc(read(t, path), func(line string) bool { return line == "damaged" })
		if len(lines) < 2 || slices.ContainsFunc(lines, func(line string) bool { return !slices.Contains(objects, line) }) {
			t.Fatalf("read %q", lines)
		}
	})
}

func TestAJournalOutlivesAWindowsEditor(t *testing.T) {
	text, objects := sample(3)
	path := filepath.Join(t.TempDir(), "j")
	must(t, os.WriteFile(path, []byte("\uFEFF"+strings.ReplaceAll(string(text), "\n", "\r\n")+"\r\n"), 0o644))
	if lines := read(t, path); !slices.Equal(lines, objects) {
		t.Errorf("read %q", lines)
	}
}

// smallDisk writes what fits, as a real one does. Some file systems only complain at the sync.
type smallDisk struct {
	file
	room      int64
	late      bool
	overdrawn bool
}

func (d *smallDisk) WriteAt(text []byte, offset int64) (int, error) {
	fits := min(int64(len(text)), d.room-offset)
	n, err := d.file.WriteAt(text[:fits], offset)
	if d.overdrawn = n < len(text); d.overdrawn && !d.late {
		err = &os.PathError{Op: "write", Path: "j", Err: syscall.ENOSPC}
	}
	return n, err
}

func (d *smallDisk) Sync() error {
	if d.overdrawn {
		return syscall.ENOSPC
	}
	return nil
}

func TestAFullDiskLeavesTheJournalAsItWas(t *testing.T) {
	for _, late := range []bool{false, true} {
		text, objects := sample(2)
		path := filepath.Join(t.TempDir(), "j")
		must(t, os.WriteFile(path, text, 0o644))
		j, _ := load(t, OpenToAppend, path)
		disk := &smallDisk{file: j.file, room: int64(len(text)) + 60, late: late}
		j.file = disk
		_, err := j.Append(object(2), object(3))
		if now, _ := os.ReadFile(path); !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), path) || !bytes.Equal(now, text) {
			t.Fatalf("got %v, and the file holds %s", err, now)
		}
		disk.room = 1000
		_, err = j.Append(object(2))
		must(t, errors.Join(err, j.Close()))
		if lines := read(t, path); !slices.Equal(lines, append(objects, string(object(2)))) {
			t.Errorf("with room again: %q", lines)
		}
	}
}

func TestOnlyOneWriterAtATime(t *testing.T) {
	path := filepath.Join(t.TempDir(), "j")
	first, _ := load(t, OpenToAppend, path)
	_, err := first.Append(object(1))
	must(t, err)
	if _, err := OpenToAppend(path, nil); !errors.Is(err, errBusy) {
		t.Errorf("a second writer got %v", err)
	}
	if lines := read(t, path); len(lines) != 1 {
		t.Errorf("a reader got %q", lines)
	}
	must(t, first.Close())
	second, _ := load(t, OpenToAppend, path)
	must(t, second.Close())
}
