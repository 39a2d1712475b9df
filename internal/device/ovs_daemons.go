package device

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"
)

// keeper is the parent of the daemons and the owner of their folder. It removes both, and then its whole process group,
// when a daemon ends or its standard input does, as that will even if our process is killed. Its arguments are the paths of the three programs.
const keeper = `
folder=$(mktemp -d "${TMPDIR:-/tmp}/loopfree-ovs.XXXXXX") && cd "$folder" || exit
folder=$PWD daemons=
trap 'trap "" HUP INT TERM PIPE; trap - CHLD; kill -9 $daemons 2>/dev/null; wait; cd /; rm -rf "$folder"; kill -9 0' EXIT
trap exit HUP INT TERM PIPE
export OVS_RUNDIR="$folder" OVS_DBDIR="$folder" OVS_LOGDIR="$folder" OVS_SYSCONFDIR="$folder" OVS_SYSLOG_METHOD=null
"$1" create conf.db >&2 || exit
trap exit CHLD
"$2" conf.db --remote=punix:db.sock --unixctl=db.ctl --verbose=console:err >&2 &
daemons=$!
echo "$folder"
read -r _ || exit
"$3" unix:db.sock --unixctl=switch.ctl --verbose=console:err --enable-dummy=override --disable-system --disable-system-route >&2 &
daemons="$daemons $!"
read -r _
`

// daemons is a private ovsdb-server and ovs-vswitchd, with dummy ports only and a clock that stands still.
type daemons struct {
	*child
	vsctl string
	// folder holds all their files and sockets. It is set by start.
	folder  atomic.Pointer[string]
	control net.Conn
	replies *json.Decoder
}

func startDaemons() (*daemons, error) {
	var paths []string
	for _, name := range []string{"ovs-vsctl", "ovsdb-tool", "ovsdb-server", "ovs-vswitchd"} {
		path := findProgram(name)
		if path == "" {
			return nil, fmt.Errorf("cannot run Open vSwitch: %w (there is no %s). "+
				"On Debian or Ubuntu, install the package openvswitch-switch; its service need not run", ErrMissing, name)
		}
		paths = append(paths, path)
	}
	cmd := exec.Command("/bin/sh", append([]string{"-c", keeper, "loopfree-ovs"}, paths[1:]...)...)
	cmd.Env = append(os.Environ(), "PATH=/usr/bin:/bin:"+os.Getenv("PATH"))
	c, err := startChild(cmd)
	if err != nil {
		return nil, fmt.Errorf("cannot run Open vSwitch: %w", err)
	}
	return &daemons{child: c, vsctl: paths[0]}, nil
}

// findProgram also looks where the daemons are installed, which is not on an ordinary user's path.
func findProgram(name string) string {
	for _, folder := range []string{"", "/usr/sbin/", "/usr/local/sbin/"} {
		if path, err := exec.LookPath(folder + name); err == nil {
			absolute, _ := filepath.Abs(path)
			return absolute
		}
	}
	return ""
}

func (d *daemons) path(name string) string { return filepath.Join(*d.folder.Load(), name) }

// start waits for the database, and only then has the switch started, which would otherwise pause before it tried again.
func (d *daemons) start() error {
	line, err := d.lines.ReadString('\n')
	if err != nil {
		return errors.New("it did not start")
	}
	d.folder.Store(new(strings.TrimSuffix(line, "\n")))
	database, err := d.dial("db.sock")
	if err != nil {
		return err
	}
	err = cmp.Or(database.Close(), d.configure("--no-wait", "init", "--", "set", "open_vswitch", ".", "other_config:n-revalidator-threads=1"))
	if err == nil {
		_, err = fmt.Fprintln(d.stdin)
	}
	if err == nil {
		d.control, err = d.dial("switch.ctl")
	}
	if err != nil {
		return err
	}
	d.replies = json.NewDecoder(d.control)
	_, err = d.ask([]string{"time/stop"})
	return err
}

// dial waits until a daemon listens.
func (d *daemons) dial(socket string) (net.Conn, error) {
	const longestAddress = 100
	address := d.path(socket)
	if len(address) > longestAddress {
		folder, err := os.Open(d.path("."))
		if err != nil {
			return nil, err
		}
		defer closeAll(folder)
		address = fmt.Sprintf("/proc/self/fd/%d/%s", folder.Fd(), socket)
	}
	for {
		conn, err := net.Dial("unix", address)
		if err == nil {
			return conn, nil
		}
		if d.endsWithin(5 * time.Millisecond) {
			return nil, errors.New("it did not start")
		}
	}
}

// configure changes the database, and waits until the switch has applied the change.
func (d *daemons) configure(args ...string) error {
	var output tail
	cmd := exec.Command(d.vsctl, append([]string{"--db=unix:" + d.path("db.sock")}, args...)...)
	cmd.Env = append(os.Environ(), "OVS_RUNDIR="+d.path("."), "OVS_SYSLOG_METHOD=null")
	cmd.Stderr, cmd.SysProcAttr = &output, inGroupOf(d.cmd.Process.Pid) // It would wait for ever for a database that is gone.
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("ovs-vsctl failed: %s", cmp.Or(strings.TrimSpace(output.String()), err.Error()))
	}
	return nil
}

// ask gives the switch some control commands in one write, and returns the answer to the last.
func (d *daemons) ask(commands ...[]string) (string, error) {
	var requests []byte
	for _, command := range commands {
		request, _ := json.Marshal(map[string]any{"id": 1, "method": command[0], "params": command[1:]}) // They are strings.
		requests = append(requests, request...)
	}
	_, err := d.control.Write(requests)
	var reply struct{ Result, Error string }
	for _, command := range commands {
		reply.Result = ""
		if err != nil || d.replies.Decode(&reply) != nil {
			return "", errors.New("one of its daemons has ended")
		}
		if reply.Error != "" {
			return "", fmt.Errorf("%s failed: %s", command[0], strings.TrimSpace(reply.Error))
		}
	}
	return reply.Result, nil
}

// kill leaves the work to the keeper, and does it only if the keeper does not.
func (d *daemons) kill() {
	d.child.close()
	if folder := d.folder.Load(); folder != nil {
		_ = os.RemoveAll(*folder) // There is nobody left to tell.
	}
}

func (d *daemons) close() {
	d.kill()
	if d.control != nil {
		_ = d.control.Close() // Its other end is gone.
	}
}
