// Package device steps a real implementation of RSTP, one event at a time. The caller is the wire and the
// clock. A [Request] and its [Reply] are also the lines that an adapter reads and writes, so their JSON is a
// versioned format.
package device

import (
	"cmp"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/loopfree/loopfree/model"
)

// Version is that of the requests and replies.
const Version = 1

// The kinds of request.
const (
	Hello    = "hello"
	Reset    = "reset"
	LinkUp   = "link-up"
	LinkDown = "link-down"
	Receive  = "receive"
	Second   = "second"
)

// Request is one thing for the implementation to do.
type Request struct {
	Op      string `json:"op"`
	Version int    `json:"version,omitempty"`
	// Bridges is for Reset, which powers them on with every link down.
	Bridges []Bridge `json:"bridges,omitempty"`
	// Bridge and Port say where a link changes, or where Frame arrives.
	Bridge string     `json:"bridge,omitempty"`
	Port   model.Port `json:"port,omitempty"`
	Frame  Frame      `json:"frame,omitempty"`
}

// Bridge is how one bridge is set up.
type Bridge struct {
	Name     string `json:"name"`
	Address  string `json:"address"`
	Priority int    `json:"priority"`
	MaxAge   int    `json:"max_age"`
	Ports    []Port `json:"ports"`
}

// Port is how one port is set up.
type Port struct {
	Port model.Port `json:"port"`
	Cost uint32     `json:"cost"`
}

// Reply comes once every machine is at rest.
type Reply struct {
	// Version and Name answer Hello.
	Version int    `json:"version,omitempty"`
	Name    string `json:"name,omitempty"`
	// Bridges holds, by name, the bridge of the request, or all if it names none.
	Bridges map[string]Report `json:"bridges,omitempty"`
	Error   string            `json:"error,omitempty"`
}

// Report is a bridge's status, and what it has sent since its last report.
type Report struct {
	Status
	Sent []Sent `json:"sent,omitempty"`
}

// Status is a bridge's place in the tree.
type Status struct {
	Root string `json:"root"`
	// Cost is nil if it was left out.
	Cost *uint32 `json:"root_path_cost"`
	// Ports holds each port's role and state, as in "root forwarding".
	Ports map[model.Port]string `json:"ports"`
}

// Sent is a frame and the port that it left by.
type Sent struct {
	Port  model.Port `json:"port"`
	Frame Frame      `json:"frame"`
}

// Frame holds the bytes of an Ethernet frame, without its checksum. In JSON they are in hexadecimal.
type Frame string

// MarshalJSON writes the frame in hexadecimal.
func (f Frame) MarshalJSON() ([]byte, error) { return json.Marshal(hex.EncodeToString([]byte(f))) }

// UnmarshalJSON reads a frame in hexadecimal.
func (f *Frame) UnmarshalJSON(data []byte) error {
	var text string
	notText := json.Unmarshal(data, &text)
	frame, notHex := hex.DecodeString(text)
	if notText != nil || notHex != nil {
		return fmt.Errorf("a frame is a string of pairs of hexadecimal digits, not %.40s", data)
	}
	*f = Frame(frame)
	return nil
}

// ErrMissing says that the implementation is not installed.
var ErrMissing = errors.New("it is not installed")

// Fault says that an implementation has hung, died or talked nonsense.
type Fault struct {
	On    string
	Cause error
	// Request and Reply are the last exchange, and Log the end of what it wrote to standard error.
	Request, Reply, Log string
}

func (f *Fault) Error() string {
	text := fmt.Sprintf("%s: %v", f.On, f.Cause)
	for _, part := range [][2]string{{"last request", f.Request}, {"its reply", f.Reply}, {"its log", f.Log}} {
		if part[1] != "" {
			text += fmt.Sprintf("\n  %s: %s", part[0], strings.ReplaceAll(strings.TrimSpace(part[1]), "\n", "\n    "))
		}
	}
	return text
}

// backEnd is one kind of implementation.
type backEnd interface {
	// accepts reports a bridge that it would not set up as asked.
	accepts(Bridge) error
	// do answers a request. What it returns as text is what it has read, if that is worth showing. It may
	// still be running when kill is called.
	do(Request) (_ Reply, text string, _ error)
	log() string
	// close lets it end in its own way. Kill ends it at once.
	close()
	kill()
}

// Device is a running implementation. It is not safe for concurrent use, and is of no use after a [Fault].
type Device struct {
	// On is as it was given to [Open], and Name is what the implementation calls itself.
	On, Name string

	backEnd  backEnd
	patience time.Duration
	request  Request
	reply    string
}

// Check reports a name that [Open] does not know.
func Check(on string) error {
	if program, isProgram := strings.CutPrefix(on, "exec:"); on == "ovs" || isProgram && strings.TrimSpace(program) != "" {
		return nil
	}
	return fmt.Errorf("there is no implementation %q; give ovs or exec:PROGRAM", on)
}

// Open starts "ovs" or "exec:PROGRAM", which then has so long for each reply.
func Open(ctx context.Context, on string, patience time.Duration) (_ *Device, err error) {
	if err := Check(on); err != nil {
		return nil, err
	}
	d := &Device{On: on, patience: patience}
	if command, isProgram := strings.CutPrefix(on, "exec:"); isProgram {
		d.backEnd, err = startAdapter(command)
	} else {
		d.backEnd, err = startOpenVSwitch()
	}
	if err != nil {
		return nil, err
	}
	reply, err := d.Do(ctx, Request{Op: Hello, Version: Version})
	switch {
	case err != nil || reply.Version == Version:
	case reply.Version == 0:
		err = d.Blame(fmt.Errorf(`its reply has no "version"; this release speaks version %d`, Version))
	default:
		err = d.Blame(fmt.Errorf("it speaks version %d, and this release speaks version %d", reply.Version, Version))
	}
	if err != nil {
		d.Close()
		return nil, err
	}
	d.Name = fmt.Sprintf("%.80s", cmp.Or(reply.Name, on))
	return d, nil
}

// Do makes one request. The error is a [*Fault], the context's, or for a bridge that cannot be set up.
func (d *Device) Do(ctx context.Context, request Request) (Reply, error) {
	for _, bridge := range request.Bridges {
		if err := d.backEnd.accepts(bridge); err != nil {
			return Reply{}, fmt.Errorf("bridge %q: %w", bridge.Name, err)
		}
	}
	if err := ctx.Err(); err != nil {
		return Reply{}, err
	}
	// Its end is what ends a read or a write that blocks.
	waiting, stop := context.WithTimeout(ctx, d.patience)
	defer stop()
	spare := context.AfterFunc(waiting, d.backEnd.kill)
	reply, text, err := d.backEnd.do(request)
	d.request, d.reply = request, text
	switch inTime := spare(); {
	case !inTime && ctx.Err() != nil:
		return Reply{}, ctx.Err()
	case !inTime:
		err = fmt.Errorf("no reply came within %v", d.patience)
	case err == nil && reply.Error != "":
		err = fmt.Errorf("it reports an error: %.500s", reply.Error)
	case err == nil:
		return reply, nil
	}
	return Reply{}, d.Blame(err)
}

// Blame returns the [*Fault] for something that is wrong with the last exchange.
func (d *Device) Blame(cause error) error {
	const longestShown = 1000
	request, _ := json.Marshal(d.request) // It holds nothing that JSON cannot.
	shorten := func(text string) string {
		if len(text) > longestShown {
			return strings.ToValidUTF8(text[:longestShown], "") + "…"
		}
		return text
	}
	d.backEnd.kill()
	return &Fault{On: d.On, Cause: cause, Request: shorten(string(request)), Reply: shorten(d.reply), Log: d.backEnd.log()}
}

// Close ends the implementation, and waits until its processes and files are gone.
func (d *Device) Close() { d.backEnd.close() }
