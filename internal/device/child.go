package device

import (
	"bufio"
	"cmp"
	"os"
	"os/exec"
	"sync"
	"time"
)

// child is a program, in a process group of its own, that is to end when its standard input does.
type child struct {
	cmd    *exec.Cmd
	stdin  *os.File
	stdout *os.File
	lines  *bufio.Reader
	stderr tail
	// ended is closed once cmd has its ProcessState.
	ended chan struct{}
}

func startChild(cmd *exec.Cmd) (*child, error) {
	// The pipes of package exec close at the program's end, and would lose its last words.
	itsInput, stdin, errInput := os.Pipe()
	stdout, itsOutput, errOutput := os.Pipe()
	c := &child{cmd: cmd, stdin: stdin, stdout: stdout, lines: bufio.NewReader(stdout), ended: make(chan struct{})}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = itsInput, itsOutput, &c.stderr
	cmd.SysProcAttr, cmd.WaitDelay = inGroupOf(0), time.Second
	err := cmp.Or(errInput, errOutput)
	if err == nil {
		err = cmd.Start()
	}
	closeAll(itsInput, itsOutput)
	if err != nil {
		closeAll(stdin, stdout)
		return nil, err
	}
	go func() {
		_ = cmd.Wait() // The ProcessState says how it ended.
		killGroup(cmd.Process)
		close(c.ended)
	}()
	return c, nil
}

func closeAll(files ...*os.File) {
	for _, file := range files {
		_ = file.Close() // Nothing that was written is kept.
	}
}

// endsWithin reports whether the program has ended, or does so soon enough.
func (c *child) endsWithin(limit time.Duration) bool {
	select {
	case <-c.ended:
		return true
	case <-time.After(limit):
		return false
	}
}

func (c *child) close() {
	closeAll(c.stdin)
	c.endsWithin(2 * time.Second)
	c.kill()
}

func (c *child) kill() {
	select {
	case <-c.ended:
	default:
		killGroup(c.cmd.Process)
		<-c.ended
	}
	closeAll(c.stdin, c.stdout)
}

func (c *child) log() string { return c.stderr.String() }

// tail keeps the end of what is written to it.
type tail struct {
	mutex sync.Mutex
	text  []byte
}

func (t *tail) Write(data []byte) (int, error) {
	const kept = 2000
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.text = append(t.text, data...)
	t.text = t.text[max(0, len(t.text)-kept):]
	return len(data), nil
}

func (t *tail) String() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return string(t.text)
}
