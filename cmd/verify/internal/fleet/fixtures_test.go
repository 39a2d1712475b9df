package fleet

import (
	"context"
	"fmt"
	"net"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/cmd/verify/internal/campaign"
	"github.com/loopfree/loopfree/internal/job"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

// rig is a sweep of 15 jobs, with one coordinator's notes. Its property calls visit, if that is
// set, in each job that a worker does.
type rig struct {
	*testing.T
	options Options
	folder  string
	visit   func(*network.Snapshot) *invariants.Violation

	mutex sync.Mutex
	notes string
}

const sweepJobs = 15

func newRig(t *testing.T) *rig {
	t.Parallel()
	r := &rig{T: t, folder: t.TempDir()}
	r.options = Options{Name: "test", Patience: time.Minute, Note: func(format string, args ...any) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.notes += fmt.Sprintf(format, args...) + "\n"
	}}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(r.noted())
		}
	})
	return r
}

func (r *rig) noted() string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.notes
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) wantError(err error, text string) {
	r.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		r.Errorf("want an error with %q, got %v", text, err)
	}
}

func (r *rig) until(what string, happened func() bool) {
	r.Helper()
	for deadline := time.Now().Add(time.Minute); !happened(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.Fatalf("gave up waiting until %s", what)
		}
	}
}

var announcement = regexp.MustCompile(`waiting for workers at (\S+)`)

func (r *rig) announcedURL() string {
	r.until("the coordinator is up", func() bool { return announcement.MatchString(r.noted()) })
	return announcement.FindStringSubmatch(r.noted())[1]
}

func (r *rig) host() campaign.Host {
	probe := invariants.Property{Name: "probe", Check: func(s *network.Snapshot) *invariants.Violation {
		if r.visit == nil {
			return nil
		}
		return r.visit(s)
	}}
	return campaign.Host{Host: job.Host{Protocols: algorithms.All(), Properties: invariants.Catalogue{probe}, Limits: checker.Options{Workers: 1}}, Build: "test", Warn: r.options.Note}
}

func isTriangle(s *network.Snapshot) bool { return len(s.Bridges) == 3 && len(s.Working) == 3 }

// later runs work in the background, and returns a function that waits for it.
func later[T any](r *rig, work func(context.Context) (T, error)) (wait func() (T, error), stop func()) {
	ctx, stop := context.WithTimeout(r.Context(), 90*time.Second)
	wait = sync.OnceValues(func() (T, error) { return work(ctx) })
	go wait() //nolint:errcheck // The test asks again.
	r.Cleanup(func() {
		stop()
		if _, err := wait(); err != nil && r.Failed() {
			r.Log("in the background:", err)
		}
	})
	return wait, stop
}

func (r *rig) coordinate(execute campaign.Executor, err error) (wait func() (checker.Outcome, error), stop func()) {
	r.Helper()
	r.must(err)
	host := r.host()
	plan, err := host.Plan(job.Description{
		Protocol: "elect", Properties: host.Properties.Names(), Scenario: network.Scenario{Queue: 2}, Races: true,
		Sweep: &job.Sweep{Family: job.Family{MinBridges: 2, MaxBridges: 4}, KeepGoing: true},
	})
	r.must(err)
	return later(r, func(ctx context.Context) (checker.Outcome, error) {
		return plan.Run(ctx, campaign.Options{Folder: r.folder, Execute: execute})
	})
}

func (r *rig) work(url string) (wait func() (int, error), stop func()) {
	options, host := r.options, r.host()
	return later(r, func(ctx context.Context) (int, error) { return options.Work(ctx, url, host) })
}

func (r *rig) wantCounts(wait func() (checker.Outcome, error), want checker.Counts) *checker.SweepResult {
	r.Helper()
	outcome, err := wait()
	if r.must(err); outcome.Sweep.Counts != want || outcome.Sweep.Jobs.Recorded != sweepJobs {
		r.Errorf("got %+v and %+v", outcome.Sweep.Counts, outcome.Sweep.Jobs)
	}
	return outcome.Sweep
}

// cluster starts a server on loopback that stands for a user's own.
func (r *rig) cluster(change func(*server.Options)) *embedded {
	r.Helper()
	options, err := r.options.serverOptions("0")
	if r.must(err); change != nil {
		change(options)
	}
	s, err := r.options.serve(options)
	r.must(err)
	r.Cleanup(s.close)
	return s
}

func portOf(s *embedded) int { return s.Addr().(*net.TCPAddr).Port }

// gate holds the triangle's job until it is opened, and counts the attempts at it.
type gate struct {
	reached chan struct{}
	open    func()
}

func (r *rig) gate() gate {
	opened := make(chan struct{})
	g := gate{make(chan struct{}, 100), sync.OnceFunc(func() { close(opened) })}
	r.visit = func(s *network.Snapshot) *invariants.Violation {
		if isTriangle(s) {
			g.reached <- struct{}{}
			select {
			case <-opened:
			case <-r.Context().Done():
			}
		}
		return nil
	}
	return g
}

func (r *rig) await(g gate) {
	r.Helper()
	r.until("a worker has the triangle", func() bool { return len(g.reached) > 0 })
	<-g.reached
}
