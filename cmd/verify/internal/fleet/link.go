package fleet

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Options are those of both a coordinator and a worker.
type Options struct {
	// Name tells apart the campaigns that share a cluster.
	Name string
	// Token is what a client shows and an embedded server demands. Credentials is a NATS .creds file.
	Token, Credentials string
	// Certificate and Key are this end's PEM files, and CA has what the other end's must be signed by.
	Certificate, Key, CA string
	// Patience is how long to wait for a server or a coordinator that has gone.
	Patience time.Duration
	// Note is told what happens, from any goroutine.
	Note func(format string, args ...any)
}

var validName = regexp.MustCompile(`^[A-Za-z0-9-]{1,64}$`)

func (o Options) validate() error {
	switch {
	case !validName.MatchString(o.Name):
		return fmt.Errorf("a fleet's name has up to 64 letters, digits and hyphens, unlike %q", o.Name)
	case (o.Certificate == "") != (o.Key == ""):
		return errors.New("a TLS certificate and its key must be given together")
	case o.Patience <= 0:
		return fmt.Errorf("the time to wait must be more than 0, not %v", o.Patience)
	}
	return nil
}

// subject is where one kind of message goes, and stream is what keeps it.
func (o Options) subject(kind string) string { return "loopfree." + o.Name + "." + kind }
func (o Options) stream(kind string) string  { return "loopfree_" + o.Name + "_" + kind }

// The kinds of message. Only jobs, answers and files are kept in streams.
const (
	jobs    = "jobs"
	answers = "answers"
	// files is an object store, for the manifest and for answers that pass the server's max_payload.
	files = "files"
	// calls are answered by the coordinator, and dismissal tells the workers that it has finished.
	calls     = "calls"
	dismissal = "dismissal"
)

const (
	// Each stream has one consumer, of this name.
	consumer = "loopfree"
	// manifestFile holds the plan. Each job has its digest in manifestHeader.
	manifestFile, manifestHeader = "manifest", "Loopfree-Manifest"
	// leaseHeader has the time within which a worker must show that it still has the job.
	leaseHeader = "Loopfree-Lease"
	// fileHeader names the file that holds an answer.
	fileHeader = "Loopfree-File"
	// mostAttempts is how many workers may die of one job.
	mostAttempts = 3

	requestTimeout = 10 * time.Second
	retryPause     = 250 * time.Millisecond
)

// link is a connection that mends itself, until the server refuses it.
type link struct {
	Options
	conn *nats.Conn
	js   jetstream.JetStream
}

// dial connects once. An embedded server is reached through extra.
func (o Options) dial(url string, extra ...nats.Option) (*link, error) {
	options := append([]nats.Option{
		nats.Name("loopfree"), nats.MaxReconnects(-1), nats.ReconnectWait(retryPause),
		nats.ReconnectJitter(retryPause, 4*retryPause), nats.PingInterval(requestTimeout), nats.Timeout(requestTimeout),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { o.Note("%v", err) }),
	}, extra...)
	if o.Token != "" {
		options = append(options, nats.Token(o.Token))
	}
	conn, err := nats.Connect(url, options...)
	if err != nil {
		return nil, explainRefusal(url, err)
	}
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(requestTimeout), jetstream.WithPublishAsyncTimeout(requestTimeout))
	if err != nil {
		conn.Close()
		return nil, err
	}
	return &link{o, conn, js}, nil
}

// closed returns why the connection will not come back, if it will not.
func (l *link) closed() error {
	if !l.conn.IsClosed() {
		return nil
	}
	return explainRefusal("the server", errors.Join(l.conn.LastError(), nats.ErrConnectionClosed))
}

func digest(manifest []byte) string { return fmt.Sprintf("%.8x", sha256.Sum256(manifest)) }

func pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(retryPause):
	}
}
