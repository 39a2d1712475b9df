// Package journal keeps JSON objects in a file that only grows, a line each. Every line carries a
// checksum, so a crash or a full disk can cost only the lines that were being written.
package journal

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"
)

// Journal is an open file of lines.
type Journal struct {
	Path string
	file file
	// lock is set if the journal is open for appending.
	lock *flock.Flock
	// size is where the last whole line ends.
	size int64
}

// file is an [os.File], or in tests one on a disk that fills up.
type file interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
}

// Place is where a line is.
type Place struct {
	Journal *Journal
	offset  int64
	length  int
}

// Line is a line as it is read.
type Line struct {
	Place
	// Number counts from 1.
	Number int
	// Object is nil if the line is damaged.
	Object []byte
	// Scrap is the text of a last line that is still being written, or never was finished. The
	// next line that is appended takes its place.
	Scrap []byte
}

var errBusy = errors.New("another process is writing to it")

// Open opens a journal for reading, and shows visit each line that is not blank. An error of
// visit's is returned with the file and the line.
func Open(path string, visit func(Line) error) (*Journal, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	j := &Journal{Path: path, file: f}
	if err := j.scan(visit); err != nil {
		return nil, errors.Join(err, j.Close())
	}
	return j, nil
}

// OpenToAppend is [Open] for the one process that may add lines. It makes the file if need be.
func OpenToAppend(path string, visit func(Line) error) (_ *Journal, err error) {
	// The lock is on a file of its own, because on Windows it would keep readers out.
	lock := flock.New(filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".lock"), flock.SetPermissions(0o666))
	locked, err := lock.TryLock()
	switch {
	case errors.Is(err, errors.ErrUnsupported): // Some clusters' file systems have no locks.
	case err != nil:
		return nil, writeError(path, err)
	case !locked:
		return nil, writeError(path, errBusy)
	}
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, errors.Join(writeError(path, err), lock.Unlock())
	}
	j := &Journal{Path: path, file: f, lock: lock}
	if err := j.scan(visit); err != nil {
		return nil, errors.Join(err, j.Close())
	}
	syncFolder(filepath.Dir(path))
	return j, nil
}

// syncFolder makes a new file's name outlast a power cut, on the systems that can.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_, _ = folder.Sync(), folder.Close()
	}
}

func writeError(path string, err error) error {
	if inner, ok := errors.AsType[*os.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func (j *Journal) scan(visit func(Line) error) error {
	reader := bufio.NewReader(io.NewSectionReader(j.file, 0, 1<<62))
	for number, last := 1, false; !last; number++ {
		text, err := reader.ReadBytes('\n')
		last = errors.Is(err, io.EOF)
		if err != nil && !last {
			return err
		}
		line := Line{Place: Place{j, j.size, len(text)}, Number: number, Object: unseal(text)}
		if last && line.Object == nil {
			line.Scrap = text
		} else {
			j.size += int64(len(text))
		}
		if len(bytes.TrimSpace(text)) > 0 {
			if err := visit(line); err != nil {
				return fmt.Errorf("%s:%d: %w", j.Path, number, err)
			}
		}
	}
	return nil
}

// Read returns the object in a line that was whole.
func (p Place) Read() ([]byte, error) {
	text := make([]byte, p.length)
	_, err := p.Journal.file.ReadAt(text, p.offset)
	if object := unseal(text); err == nil && object != nil {
		return object, nil
	}
	return nil, errors.Join(fmt.Errorf("%s has changed while it was in use", p.Journal.Path), err)
}

// Append adds objects after the last whole line, and returns once they are on the disk. Each must
// be one line of JSON with at least one field. If it fails, the journal is as it was.
func (j *Journal) Append(objects ...[]byte) ([]Place, error) {
	var text []byte
	if j.endsMidLine() {
		text = []byte("\n")
	}
	places := make([]Place, len(objects))
	for i, object := range objects {
		before := len(text)
		text = appendSealed(text, object)
		places[i] = Place{j, j.size + int64(before), len(text) - before}
	}
	err := j.file.Truncate(j.size)
	if err == nil {
		_, err = j.file.WriteAt(text, j.size)
	}
	if err == nil {
		err = j.file.Sync()
	}
	if err != nil {
		_ = j.file.Truncate(j.size) // If this fails too, readers pass over the piece.
		return nil, writeError(j.Path, err)
	}
	j.size += int64(len(text))
	return places, nil
}

// endsMidLine reports whether the last line is whole but for its line feed.
func (j *Journal) endsMidLine() bool {
	var last [1]byte
	_, err := j.file.ReadAt(last[:], j.size-1)
	return err == nil && last[0] != '\n'
}

// Close closes the file, and lets another process append to it.
func (j *Journal) Close() error {
	err := j.file.Close()
	if j.lock != nil {
		err = errors.Join(err, j.lock.Unlock())
	}
	return err
}

// The checksum is the object's last field, so that a line is still plain JSON.
const sealFormat, sealLength = `,"crc32":"%08x"}`, len(`,"crc32":"12345678"}`)

func appendSealed(text, object []byte) []byte {
	return fmt.Appendf(append(text, object[:len(object)-1]...), sealFormat+"\n", crc32.ChecksumIEEE(object))
}

func unseal(line []byte) (object []byte) {
	line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\uFEFF")))
	end := len(line) - sealLength
	if end <= 0 {
		return nil
	}
	object = slices.Concat(line[:end], []byte("}"))
	if string(line[end:]) != fmt.Sprintf(sealFormat, crc32.ChecksumIEEE(object)) {
		return nil
	}
	return object
}
