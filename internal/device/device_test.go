//go:build unix

package device_test

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/loopfree/loopfree/internal/device"
)

// patience only ends a hung test.
const patience = time.Minute

const greets = `read -r _; echo '{"version":1,"name":"mine"}'; `

// script returns the name of an adapter that is a shell script, in a path with a space.
func script(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "my adapter")
	// A file that is open for writing while another test starts a program cannot be run.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+text+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	return "exec:" + path
}

var linkUp = device.Request{Op: device.LinkUp, Bridge: "A", Port: 1}

// These lines are version 1, which adapters rely on.
func TestTheLinesOfVersion1(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	d, err := device.Open(t.Context(), script(t, `read -r line; echo "$line" >`+log+`; echo '{"version":1,"name":"mine"}'
		while read -r line; do
			echo "$line" >>`+log+`
			echo '{"bridges":{"A":{"root":"02:00:00:00:00:00","root_path_cost":4,"ports":{"1":"root forwarding"},"sent":[{"port":1,"frame":"01Ff"}]}}}'
		done`), patience)
	if err != nil || d.Name != "mine" {
		t.Fatal(d, err)
	}
	for _, request := range []device.Request{
		{Op: device.Reset, Bridges: []device.Bridge{{Name: "A", Address: "02:00:00:00:00:01", MaxAge: 20, Ports: []device.Port{{Port: 1, Cost: 4}}}}},
		linkUp, {Op: device.LinkDown, Bridge: "A", Port: 1}, {Op: device.Receive, Bridge: "A", Port: 1, Frame: "\x01\xff"}, {Op: device.Second},
	} {
		reply, err := d.Do(t.Context(), request)
		if a := reply.Bridges["A"]; err != nil || *a.Cost != 4 || a.Ports[1] != "root forwarding" || a.Sent[0].Frame != "\x01\xff" {
			t.Fatal(reply, err)
		}
	}
	d.Close()
	const want = `{"op":"hello","version":1}
{"op":"reset","bridges":[{"name":"A","address":"02:00:00:00:00:01","priority":0,"max_age":20,"ports":[{"port":1,"cost":4}]}]}
{"op":"link-up","bridge":"A","port":1}
{"op":"link-down","bridge":"A","port":1}
{"op":"receive","bridge":"A","port":1,"frame":"01ff"}
{"op":"second"}
`
	if got, _ := os.ReadFile(log); string(got) != want {
		t.Errorf("the adapter read\n%s", got)
	}
}

func TestABrokenAdapterGetsAnErrorWithTheLastExchange(t *testing.T) {
	request, _ := json.Marshal(linkUp)
	for text, want := range map[string][]string{
		`echo oops >&2; exit 7`:                      {"ended without a reply (exit status 7)", "its log: oops"},
		`read -r _; printf '{"brid'; kill -9 $$`:     {"(signal: killed)", `its reply: {"brid`},
		`read -r _; echo starting up`:                {"not a JSON object", "its reply: starting up"},
		`read -r _; printf '{}\n{}\n'`:               {"more than one line"},
		`read -r _; echo '{} {}'`:                    {"cannot be read"},
		`read -r _; echo '{"bridge":{}}'`:            {`unknown field "bridge"`},
		`read -r _; echo '{"bridges":[]}'`:           {`"bridges" cannot be a JSON array`},
		`read -r _; echo '{"error":"no such port"}'`: {"it reports an error: no such port"},

		`read -r _; echo '{"bridges":{"A":{"sent":[{"frame":"0g"}]}}}'`: {"hexadecimal"},
	} {
		d, err := device.Open(t.Context(), script(t, greets+text), patience)
		if err != nil {
			t.Fatal(err)
		}
		_, err = d.Do(t.Context(), linkUp)
		d.Close()
		expectFault(t, err, append(want, "last request: "+string(request))...)
	}
}

func expectFault(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if _, fault := errors.AsType[*device.Fault](err); !fault || !strings.Contains(err.Error(), part) {
			t.Errorf("want a fault with %q, got %v", part, err)
		}
	}
}

func TestAnotherVersionIsRefused(t *testing.T) {
	_, err := device.Open(t.Context(), script(t, `read -r _; echo '{"version":2,"features":[]}'`), patience)
	expectFault(t, err, "speaks version 2")
}

func TestAHungAdapterIsEnded(t *testing.T) {
	// The error comes only once the shell has ended, and its child, which holds the same pipes.
	_, err := device.Open(t.Context(), script(t, `sleep 600; true`), 50*time.Millisecond)
	expectFault(t, err, "no reply came within 50ms", `last request: {"op":"hello"`)
}

func TestAnInterruptIsNoFault(t *testing.T) {
	d, err := device.Open(t.Context(), script(t, greets+`sleep 600`), patience)
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := d.Do(ctx, linkUp); !errors.Is(err, context.DeadlineExceeded) {
		t.Error(err)
	}
}

func TestOpenVSwitchRefusesWhatItWouldChange(t *testing.T) {
	folder := filepath.Join(t.TempDir(), strings.Repeat("too long for a socket ", 6))
	t.Setenv("TMPDIR", folder)
	if err := os.Mkdir(folder, 0o755); err != nil {
		t.Fatal(err)
	}
	d, err := device.Open(t.Context(), "ovs", patience)
	if errors.Is(err, device.ErrMissing) {
		t.Skip("missing program: ovs-vswitchd")
	}
	if err != nil {
		t.Fatal(err)
	}
	for want, change := range map[string]func(*device.Bridge){
		"multiple of 4096": func(b *device.Bridge) { b.Priority = 100 },
		"cannot be 0":      func(b *device.Bridge) { b.Address = "00:00:00:00:00:00" },
		"from 6 to 28":     func(b *device.Bridge) { b.MaxAge = 40 },
		"costs at most":    func(b *device.Bridge) { b.Ports[0].Cost = 200_000_001 },
		"":                 func(*device.Bridge) {},
	} {
		b := device.Bridge{Name: "--", Address: "02:00:00:00:00:01", MaxAge: 20, Ports: []device.Port{{Port: 4095, Cost: 200_000_000}}}
		change(&b)
		reply, err := d.Do(t.Context(), device.Request{Op: device.Reset, Bridges: []device.Bridge{b}})
		if want == "" && reply.Bridges["--"].Ports[4095] != "disabled discarding" || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("want %q, got %v and %v", want, reply, err)
		}
	}
	d.Close()
	if left, err := os.ReadDir(folder); len(left) > 0 || err != nil {
		t.Errorf("it left %v (%v)", left, err)
	}
}
