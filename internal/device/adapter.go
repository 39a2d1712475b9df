package device

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/loopfree/loopfree/internal/stamp"
)

// adapter is a user's program that reads a line for each request, and writes one for each reply.
type adapter struct{ *child }

// startAdapter runs a file, or else a command that is split at spaces. No shell reads it.
func startAdapter(command string) (backEnd, error) {
	words := strings.Fields(command)
	if info, err := os.Stat(command); err == nil && info.Mode().IsRegular() {
		words = []string{command}
		if filepath.Base(command) == command { // A bare name would be sought on PATH alone.
			words[0] = "." + string(filepath.Separator) + command
		}
	}
	c, err := startChild(exec.Command(words[0], words[1:]...))
	if err != nil {
		return nil, fmt.Errorf("cannot run %s: %w", command, err)
	}
	return adapter{c}, nil
}

func (adapter) accepts(Bridge) error { return nil }

func (a adapter) do(request Request) (reply Reply, text string, err error) {
	_ = json.NewEncoder(a.stdin).Encode(request) // If it has ended, the read says so, and has its last words.
	line, err := a.readLine()
	text = string(line)
	switch {
	case errors.Is(err, errEndless):
	case err != nil && a.endsWithin(2*time.Second):
		err = fmt.Errorf("it ended without a reply (%v)", a.cmd.ProcessState)
	case err != nil:
		err = errors.New("it closed its standard output")
	case a.lines.Buffered() > 0:
		more, _ := a.lines.Peek(a.lines.Buffered())
		text, err = text+string(more), errors.New("it wrote more than one line for one request; its log belongs on standard error")
	case !bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")):
		err = errors.New("the reply is not a JSON object; its log belongs on standard error")
	default:
		err = decodeReply(line, request, &reply)
	}
	return reply, text, err
}

func decodeReply(line []byte, request Request, reply *Reply) error {
	// Another version may have other fields, and is refused for what it is.
	if request.Op == Hello && json.Unmarshal(line, reply) == nil && reply.Version != Version {
		return nil
	}
	if err := stamp.DecodeLine(line, reply); err != nil {
		return fmt.Errorf("the reply cannot be read: %w", err)
	}
	return nil
}

var errEndless = errors.New("the reply is a line of more than 64 MB")

func (a adapter) readLine() (line []byte, _ error) {
	for len(line) < 64e6 {
		part, err := a.lines.ReadSlice('\n')
		line = append(line, part...)
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, err
		}
	}
	return line, errEndless
}
