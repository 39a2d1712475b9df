package fleet

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// connect reaches a server in another process. It waits for one that is not up yet, but not for
// one that refuses.
func (o Options) connect(ctx context.Context, urls string) (*link, error) {
	if err := validateURLs(urls); err != nil {
		return nil, err
	}
	var options []nats.Option
	if o.Credentials != "" {
		options = append(options, nats.UserCredentials(o.Credentials))
	}
	if o.CA != "" {
		options = append(options, nats.RootCAs(o.CA))
	}
	if o.Certificate != "" {
		options = append(options, nats.ClientCert(o.Certificate, o.Key))
	}
	for began, first := time.Now(), true; ctx.Err() == nil; first = false {
		l, err := o.dial(urls, options...)
		trouble, _ := errors.AsType[*net.OpError](err)
		switch absent := errors.Is(err, nats.ErrNoServers) || errors.Is(err, io.EOF) || trouble != nil && trouble.Timeout(); {
		case !absent:
			return l, err
		case time.Since(began) > o.Patience:
			return nil, fmt.Errorf("%w after %v: %w", ErrGone, o.Patience, err)
		case first:
			o.Note("waiting up to %v for a server at %s", o.Patience, withoutSecrets(urls))
		}
		pause(ctx)
	}
	return nil, context.Cause(ctx)
}

// validateURLs refuses what the client would misread. It would take nothing for its default server,
// and a piece of a password for a host, which it would then look up and print.
func validateURLs(urls string) error {
	hasSecret := strings.Contains(urls, "@")
	for text := range strings.SplitSeq(urls, ",") {
		text = strings.TrimSpace(text)
		if !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		switch parsed, err := url.Parse(text); {
		case hasSecret && (err != nil || parsed.User == nil || strings.Count(text, "@") > 1):
			return errors.New("cannot read the URL; percent-encode its password or token, or give the token in LOOPFREE_TOKEN")
		case err != nil || parsed.Hostname() == "":
			return fmt.Errorf("%q is not a server's URL, such as nats://127.0.0.1:4222", withoutSecrets(urls))
		}
	}
	return nil
}

var secretInURL = regexp.MustCompile(`([a-z]+://)?[^/,\s"]*@`)

func withoutSecrets(text string) string { return secretInURL.ReplaceAllString(text, "$1") }

// refusal keeps its cause for errors.Is, and out of its text, where a URL's password may be.
type refusal struct {
	text  string
	cause error
}

func (r refusal) Error() string { return r.text }
func (r refusal) Unwrap() error { return r.cause }

func explainRefusal(server string, err error) error {
	text := fmt.Sprintf("cannot connect to %s: %v", server, err)
	if errors.Is(err, nats.ErrAuthorization) {
		text = server + " refused the connection: the token is missing or wrong"
	}
	return refusal{withoutSecrets(text), err}
}
