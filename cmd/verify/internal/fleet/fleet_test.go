package fleet

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model/network"
)

var allHold = checker.Counts{Holds: sweepJobs}

// outsider is a client of the test's own, which looks into the queues.
func (r *rig) outsider(url string) *link {
	l, err := r.options.connect(r.Context(), url)
	r.must(err)
	r.Cleanup(l.conn.Close)
	return l
}

func (r *rig) queued(l *link) int {
	stream, err := l.js.Stream(r.Context(), l.stream(jobs))
	if err != nil {
		return -1
	}
	return int(stream.CachedInfo().State.Msgs)
}

func TestWorkersShareTheJobsAndThenLeave(t *testing.T) {
	r := newRig(t)
	g, url := r.gate(), r.cluster(nil).ClientURL()
	first, _ := r.work(url) // It comes before the coordinator.
	outcome, _ := r.coordinate(r.options.Use(url, time.Minute))
	r.await(g)
	second, _ := r.work(url)
	l := r.outsider(url)
	r.until("only the triangle is left", func() bool { return r.queued(l) == 1 })
	g.open()
	r.wantCounts(outcome, allHold)
	byFirst, errFirst := first()
	bySecond, errSecond := second()
	if r.must(errors.Join(errFirst, errSecond)); byFirst != 4 || bySecond != sweepJobs-4 {
		t.Errorf("the workers did %d and %d", byFirst, bySecond)
	}
	for name := range l.js.StreamNames(t.Context()).Name() {
		t.Errorf("%s is left on the server", name)
	}
}

func TestAJobMayOutlastItsLease(t *testing.T) {
	const lease = time.Second
	r := newRig(t)
	g := r.gate()
	outcome, _ := r.coordinate(r.options.Serve("0", lease))
	r.work(r.announcedURL())
	r.work(r.announcedURL())
	r.await(g)
	time.Sleep((mostAttempts + 1) * lease)
	if len(g.reached) > 0 {
		t.Error("the job was given to a second worker")
	}
	g.open()
	r.wantCounts(outcome, allHold)
}

func TestAnAnswerMayPassTheServersPayloadLimit(t *testing.T) {
	const limit = 2048
	r := newRig(t)
	summary := strings.Repeat("long ", limit)
	r.visit = func(s *network.Snapshot) *invariants.Violation {
		if len(s.Working) == 6 {
			panic(summary)
		}
		return nil
	}
	url := r.cluster(func(o *server.Options) { o.MaxPayload = limit }).ClientURL()
	outcome, _ := r.coordinate(r.options.Use(url, time.Minute))
	r.work(url)
	if result := r.wantCounts(outcome, checker.Counts{Holds: sweepJobs - 1, Unknown: 1}); !strings.Contains(result.Fault.Err.Error(), summary) {
		t.Errorf("got %.100v", result.Fault.Err)
	}
}

func TestAServerMayLoseEverything(t *testing.T) {
	r := newRig(t)
	g, first := r.gate(), r.cluster(nil)
	outcome, _ := r.coordinate(r.options.Use(first.ClientURL(), time.Minute))
	worker, _ := r.work(first.ClientURL())
	r.await(g)
	port := portOf(first)
	first.close()
	r.cluster(func(o *server.Options) { o.Port = port })
	r.until("the loss is noticed", func() bool { return strings.Contains(r.noted(), "queued again") })
	g.open()
	r.wantCounts(outcome, allHold)
	_, err := worker()
	r.must(err)
}

func TestAnswersWaitForACoordinatorThatIsAway(t *testing.T) {
	r := newRig(t)
	g, url := r.gate(), r.cluster(nil).ClientURL()
	outcome, stop := r.coordinate(r.options.Use(url, time.Minute))
	worker, stopWorker := r.work(url)
	r.await(g)
	stop()
	if interrupted, err := outcome(); err != nil || interrupted.Verdict != checker.Unknown {
		t.Fatalf("got %+v, %v", interrupted.Result, err)
	}
	g.open()
	l := r.outsider(url)
	r.until("all jobs are answered", func() bool { return r.queued(l) == 0 })
	stopWorker()
	_, _ = worker()
	outcome, _ = r.coordinate(r.options.Use(url, time.Minute))
	r.wantCounts(outcome, allHold) // There is no worker left to do any.
}

// silentWorker takes the first job as often as it comes, and never answers.
func (r *rig) silentWorker(l *link) (attempts uint64) {
	r.until("the jobs are queued", func() bool { return r.queued(l) == sweepJobs })
	queue, err := l.js.Consumer(r.Context(), l.stream(jobs), consumer)
	r.must(err)
	for attempts < mostAttempts {
		message, err := queue.Next()
		r.must(err)
		meta, err := message.Metadata()
		r.must(errors.Join(err, message.Nak()))
		attempts = meta.NumDelivered
	}
	return attempts
}

func TestAJobThatUsesUpItsAttemptsIsUnknown(t *testing.T) {
	for _, name := range []string{"with JetStream's advisory", "without it"} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			url := r.cluster(func(o *server.Options) {
				if deaf := (&server.Permissions{Subscribe: &server.SubjectPermission{Deny: []string{"$JS.EVENT.>"}}}); name == "without it" {
					o.Users, o.NoAuthUser = []*server.User{{Username: "all", Password: "all", Permissions: deaf}}, "all"
				}
			}).ClientURL()
			outcome, _ := r.coordinate(r.options.Use(url, time.Minute))
			r.silentWorker(r.outsider(url))
			r.work(url)
			result := r.wantCounts(outcome, checker.Counts{Holds: sweepJobs - 1, Unknown: 1})
			if reason := result.Properties[0].Reason; result.Verdict != checker.Unknown || !strings.Contains(reason, "3 workers in turn died") {
				t.Errorf("got %s: %s", result.Verdict, reason)
			}
		})
	}
}

func TestAWorkerOfAnotherBuildCostsNoAttempt(t *testing.T) {
	r := newRig(t)
	outcome, _ := r.coordinate(r.options.Serve("0", time.Minute))
	url, stranger := r.announcedURL(), r.host()
	stranger.Build = "other"
	for range sweepJobs*mostAttempts + 1 {
		_, err := r.options.Work(t.Context(), url, stranger)
		r.wantError(err, "use the same build")
	}
	r.work(url)
	r.wantCounts(outcome, allHold)
}

func TestAWorkerThatIsStoppedGivesItsJobBack(t *testing.T) {
	r := newRig(t)
	g := r.gate()
	outcome, _ := r.coordinate(r.options.Serve("0", time.Hour))
	leaver, stop := r.work(r.announcedURL())
	r.await(g)
	stop()
	g.open()
	if done, err := leaver(); !errors.Is(err, context.Canceled) || done != 3 {
		t.Errorf("it did %d and said %v", done, err)
	}
	r.work(r.announcedURL())
	r.wantCounts(outcome, allHold)
}

func TestALastAttemptIsMadeAlone(t *testing.T) {
	r := newRig(t)
	url := r.cluster(nil).ClientURL()
	outcome, _ := r.coordinate(r.options.Use(url, time.Minute))
	l := r.outsider(url)
	r.until("the jobs are queued", func() bool { return r.queued(l) == sweepJobs })
	queue, err := l.js.Consumer(t.Context(), l.stream(jobs), consumer)
	r.must(err)
	for range mostAttempts - 1 {
		message, err := queue.Next()
		r.must(err)
		r.must(errors.Join(message.Nak(), l.conn.Flush()))
		time.Sleep(50 * time.Millisecond) // The server takes refusals in on another goroutine.
	}
	events := make(chan int, 1000)
	r.visit = func(s *network.Snapshot) *invariants.Violation {
		if len(s.Bridges) == 2 {
			time.Sleep(300 * time.Millisecond) // Others would overtake it.
		}
		events <- len(s.Bridges)
		return nil
	}
	host := r.host()
	host.Limits.Workers = 4
	_, err = r.options.Work(t.Context(), url, host)
	r.must(err)
	r.wantCounts(outcome, allHold)
	if first := <-events; first != 2 {
		t.Errorf("a job of %d bridges ran beside the suspect", first)
	}
}

func TestTwoCampaignsNeedTwoNames(t *testing.T) {
	r := newRig(t)
	url := r.cluster(nil).ClientURL()
	first, _ := r.coordinate(r.options.Use(url, time.Minute))
	l := r.outsider(url)
	r.until("the jobs are queued", func() bool { return r.queued(l) == sweepJobs })
	r.folder = t.TempDir()
	clash, _ := r.coordinate(r.options.Use(url, time.Minute))
	_, err := clash()
	r.wantError(err, "another coordinator")
	for _, name := range []string{"second", "test"} {
		r.options.Name = name
		outcome := first
		if name == "second" {
			outcome, _ = r.coordinate(r.options.Use(url, time.Minute))
		}
		r.work(url)
		r.wantCounts(outcome, allHold)
	}
}

func TestNobodyWaitsForEver(t *testing.T) {
	r := newRig(t)
	r.options.Patience = 300 * time.Millisecond
	s := r.cluster(nil)
	if _, err := r.options.Work(t.Context(), s.ClientURL(), r.host()); !errors.Is(err, ErrGone) {
		t.Errorf("a worker without a coordinator got %v", err)
	}
}

func TestAServerWithoutJetStreamIsNamed(t *testing.T) {
	r := newRig(t)
	outcome, _ := r.coordinate(r.options.Use(r.cluster(func(o *server.Options) { o.JetStream = false }).ClientURL(), time.Minute))
	_, err := outcome()
	r.wantError(err, "needs JetStream")
}
