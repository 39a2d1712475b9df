package fleet

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const testToken = "0123456789abcdef"

// Only the options are made, so nothing listens.
func TestBeyondLoopbackATokenIsDemanded(t *testing.T) {
	r := newRig(t)
	for address, host := range map[string]string{
		"4333": "127.0.0.1", ":4333": "127.0.0.1", "localhost:4333": "127.0.0.1", "[::1]:4333": "::1", "nats://127.0.0.2:4333": "127.0.0.2",
	} {
		if options, err := r.options.serverOptions(address); err != nil || options.Host != host || options.Port != 4333 {
			t.Errorf("%s: got %v", address, err)
		}
	}
	for _, address := range []string{"0.0.0.0:4333", "[::]:4333", "192.0.2.1:4333", "localhost.example:4333", "0:4333"} {
		for _, r.options.Token = range []string{"", "short"} {
			_, err := r.options.serverOptions(address)
			r.wantError(err, "needs a token")
		}
		r.options.Token = testToken
		if options, err := r.options.serverOptions(address); err != nil || options.Authorization != testToken || !strings.Contains(r.noted(), "without TLS") {
			t.Errorf("%s: got %v", address, err)
		}
	}
	for _, address := range []string{"", "localhost", "70000", "-1", "a:b:c", "secret@localhost:4333"} {
		_, err := r.options.serverOptions(address)
		if r.wantError(err, "PORT or HOST:PORT"); err != nil && strings.Contains(err.Error(), "secret") {
			t.Error(err)
		}
	}
}

func TestAWorkerWithoutTheTokenIsRefused(t *testing.T) {
	r := newRig(t)
	r.options.Token = testToken
	outcome, _ := r.coordinate(r.options.Serve("0", time.Minute))
	url, stranger := r.announcedURL(), r.options
	for _, stranger.Token = range []string{"wrong", ""} {
		_, err := stranger.Work(t.Context(), url, r.host())
		r.wantError(err, "the token is missing or wrong")
	}
	_, err := stranger.Work(t.Context(), strings.Replace(url, "//", "//hush@", 1), r.host())
	if r.wantError(err, "refused"); err != nil && strings.Contains(err.Error()+r.noted(), "hush") {
		t.Errorf("the token is shown: %v", err)
	}
	r.work(url)
	r.wantCounts(outcome, allHold)
}

// Only the URLs are read, so nothing is dialled.
func TestAURLThatWouldBeMisreadIsRefused(t *testing.T) {
	for _, urls := range []string{"", " ,", "nats://", "nats://u:hush/x@host:1", "nats://hush/x@host", "nats://u:hush,x@host", "hush#x@host", "u:hush x@host", "hush@"} {
		if err := validateURLs(urls); err == nil || strings.Contains(err.Error(), "hush") {
			t.Errorf("%q: got %v", urls, err)
		}
	}
	for urls, shown := range map[string]string{"host": "host", "tls://u:hush%2F@a:1, nats://hush@b": "tls://a:1, nats://b", "[::1]:1,b": "[::1]:1,b"} {
		if err := validateURLs(urls); err != nil || withoutSecrets(urls) != shown {
			t.Errorf("%q is shown as %q: %v", urls, withoutSecrets(urls), err)
		}
	}
}

// selfSigned writes a certificate for loopback, which is its own authority.
func (r *rig) selfSigned() (certificate, key string) {
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	r.must(err)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true,
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	public, errPublic := x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	secret, errSecret := x509.MarshalPKCS8PrivateKey(private)
	certificate, key = filepath.Join(r.TempDir(), "cert.pem"), filepath.Join(r.TempDir(), "key.pem")
	r.must(errors.Join(errPublic, errSecret,
		os.WriteFile(certificate, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: public}), 0o600),
		os.WriteFile(key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}), 0o600)))
	return certificate, key
}

func TestTLSChecksBothEnds(t *testing.T) {
	r := newRig(t)
	r.options.Patience = 2 * time.Second
	head, member := r.options, r.options
	head.Certificate, head.Key = r.selfSigned()
	member.Certificate, member.Key = r.selfSigned()
	head.CA, member.CA = member.Certificate, head.Certificate
	outcome, _ := r.coordinate(head.Serve("0", time.Minute))
	url := r.announcedURL()

	distrustful, anonymous := member, r.options
	distrustful.CA, anonymous.CA = member.Certificate, head.Certificate
	_, err := distrustful.Work(t.Context(), url, r.host())
	r.wantError(err, "certificate")
	if done, err := anonymous.Work(t.Context(), url, r.host()); err == nil || done > 0 {
		t.Errorf("a worker without a certificate did %d jobs", done)
	}
	member.Patience = time.Minute
	_, err = member.Work(t.Context(), url, r.host())
	r.must(err)
	r.wantCounts(outcome, allHold)
}

func TestAWorkerThatWantsTLSAcceptsNothingLess(t *testing.T) {
	r := newRig(t)
	url := r.cluster(nil).ClientURL()
	r.options.CA, _ = r.selfSigned()
	_, err := r.options.Work(t.Context(), url, r.host())
	r.wantError(err, "secure connection not available")
}

func TestABusyPortIsNamed(t *testing.T) {
	r := newRig(t)
	outcome, _ := r.coordinate(r.options.Serve(r.cluster(nil).ClientURL(), time.Minute))
	_, err := outcome()
	r.wantError(err, "cannot serve")
}
