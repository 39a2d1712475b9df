package openvswitch

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// patience bounds each wait for a daemon. It only ends a hung test, and decides no result.
const patience = 2 * time.Minute

// daemons is a private ovsdb-server and ovs-vswitchd. All their files and sockets are in dir.
type daemons struct {
	t   *testing.T
	dir string
}

// startDaemons returns a switch whose clock stands still. It lasts until the test ends.
func startDaemons(t *testing.T) daemons {
	d := daemons{t, t.TempDir()}
	database, socket := d.path("conf.db"), d.path("db.sock")
	d.run("ovsdb-tool", "create", database)
	d.start("ovsdb-server", database, "--remote=punix:"+socket)
	d.configure("--no-wait", "init", "--", "set", "open_vswitch", ".", "other_config:n-revalidator-threads=1")
	d.start("ovs-vswitchd", "unix:"+socket, "--enable-dummy=override", "--disable-system", "--disable-system-route")
	d.ask("time/stop")
	return d
}

func (d daemons) path(name string) string { return filepath.Join(d.dir, name) }

// findProgram also looks where Debian puts the daemons, which is not on an ordinary user's path.
func findProgram(t *testing.T, name string) string {
	for _, candidate := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	t.Skipf("missing program: %s (Debian's openvswitch-switch)", name)
	return ""
}

func (d daemons) command(program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(d.t.Context(), findProgram(d.t, program), args...)
	cmd.Dir, cmd.SysProcAttr = d.dir, endWithParent()
	cmd.Env = append(os.Environ(), "OVS_SYSLOG_METHOD=null",
		"OVS_RUNDIR="+d.dir, "OVS_DBDIR="+d.dir, "OVS_LOGDIR="+d.dir, "OVS_SYSCONFDIR="+d.dir)
	return cmd
}

func (d daemons) run(program string, args ...string) {
	if output, err := d.command(program, args...).CombinedOutput(); err != nil {
		d.t.Fatalf("%s: %v\n%s", program, err, output)
	}
}

// start runs a daemon as a child, which the end of the test kills, and waits until it answers.
func (d daemons) start(program string, args ...string) {
	control := d.path(program + ".ctl")
	cmd := d.command(program, append(args, "--unixctl="+control, "--verbose=console:err")...)
	cmd.Stderr = d.t.Output()
	if err := cmd.Start(); err != nil {
		d.t.Fatal(err)
	}
	var exit error
	ended := make(chan struct{})
	go func() {
		exit = cmd.Wait()
		close(ended)
	}()
	d.t.Cleanup(func() { <-ended })
	for deadline := time.After(patience); ; {
		if _, err := call(control, "version"); err == nil {
			return
		}
		select {
		case <-ended:
			d.t.Fatalf("%s ended at once: %v", program, exit)
		case <-deadline:
			d.t.Fatalf("%s does not answer", program)
		case <-time.After(10 * time.Millisecond):
		}
	}
}

// configure changes the database, and waits until the switch has applied the change.
func (d daemons) configure(args ...string) {
	d.run("ovs-vsctl", append([]string{"--db=unix:" + d.path("db.sock"), fmt.Sprint("--timeout=", patience.Seconds())}, args...)...)
}

// ask gives the switch a control command.
func (d daemons) ask(command string, args ...string) string {
	answer, err := call(d.path("ovs-vswitchd.ctl"), command, args...)
	if err != nil {
		d.t.Fatalf("%s %q: %v", command, args, err)
	}
	return answer
}

// call is ovs-appctl without a process for each command. A daemon accepts connections once in each
// turn of its main loop, so with a new connection it has done a turn's work since the last call.
func call(socket, command string, args ...string) (string, error) {
	conn, err := net.Dial("unix", socket)
	if err != nil {
		return "", err
	}
	defer conn.Close() //nolint:errcheck // The answer is in hand.
	if err := conn.SetDeadline(time.Now().Add(patience)); err != nil {
		return "", err
	}
	request := map[string]any{"id": 1, "method": command, "params": append([]string{}, args...)}
	if err := json.NewEncoder(conn).Encode(request); err != nil {
		return "", err
	}
	var reply struct{ Result, Error string }
	if err := json.NewDecoder(conn).Decode(&reply); err != nil {
		return "", err
	}
	if reply.Error != "" {
		return "", errors.New(reply.Error)
	}
	return reply.Result, nil
}
