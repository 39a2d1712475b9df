package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/natefinch/atomic"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/internal/crash"
)

// interruptibly reads input that may never end, such as a pipe. At an interrupt it leaves read running.
func interruptibly[T any](ctx context.Context, read func() (T, error)) (none T, _ error) {
	const grace = 100 * time.Millisecond // An ordinary file is still read, so that there is a report.
	var value T
	done := crash.Go(func() (err error) {
		value, err = read()
		return err
	})
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return value, err
	case <-time.After(grace):
		return none, checker.ErrInterrupted
	}
}

// parseInput reads a file, or standard input for "-", and parses it.
func parseInput[T any](ctx context.Context, a *app, name string, parse func(name string, data []byte) (T, error)) (none T, err error) {
	var data []byte
	if name == "-" {
		data, err = interruptibly(ctx, func() ([]byte, error) { return io.ReadAll(a.stdin) })
	} else {
		data, err = readFile(ctx, name)
	}
	if err != nil {
		return none, err
	}
	return parse(name, data)
}

func readFile(ctx context.Context, name string) ([]byte, error) {
	data, err := interruptibly(ctx, func() ([]byte, error) { return os.ReadFile(name) })
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot read %s: %w", name, failed.Err)
	}
	return data, err
}

// followLinks returns the absolute path, free of links, at which a file is or would be made.
func followLinks(path string) string {
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(strings.TrimRight(filepath.FromSlash(path), string(filepath.Separator)))
		if resolved, err := filepath.EvalSymlinks(cmp.Or(folder, ".")); err == nil {
			folder = resolved
		} else if folder != "" && len(folder) < len(path) {
			folder = followLinks(folder)
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	if here, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		here, _ = filepath.EvalSymlinks(here)
		return filepath.Join(here, path)
	}
	return path
}

// checkWritable finds a mistyped output path before a long search, not after it.
func checkWritable(paths ...string) error {
	for _, path := range paths {
		if path == "" {
			continue
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return fmt.Errorf("cannot write %s: it is a folder", path)
		}
		if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
			return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
		}
	}
	return nil
}

// writeFile replaces a file at one stroke, so that a failure leaves the old one whole.
func writeFile(path string, data []byte) error {
	info, err := os.Stat(path)
	isNew := errors.Is(err, fs.ErrNotExist)
	if err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o644) // A device or a pipe cannot be replaced.
	}
	if err := atomic.WriteFile(followLinks(path), bytes.NewReader(data)); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	if isNew {
		return os.Chmod(path, 0o644) // It began as a private temporary file.
	}
	return nil
}
