package manual_test

import (
	"context"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/loopfree/loopfree/cmd/verify/cli"
)

// Each coordinator that the manual or a help text shows is run with each worker that could join it.
// They get a loopback port of their own, and small networks.
func TestTheFleetsCommandsRun(t *testing.T) {
	var coordinators, workers []shownCommand
	texts := manualPages(t)
	for _, name := range []string{"check", "sweep", "fuzz", "worker"} {
		texts[name] = "```\n" + examplesInHelp.FindString(shownCommand{args: []string{name, "--help"}}.run(t, patience).stdout) + "```\n"
	}
	for _, text := range texts {
		commands, _ := commandsInPage(text) // Another test reports the error.
		for _, c := range commands {
			if slices.Contains(c.args, "worker") {
				workers = append(workers, c)
			} else if slices.ContainsFunc(c.args, usesTheNetwork) {
				coordinators = append(coordinators, c)
			}
		}
	}
	ran := map[string]bool{}
	for _, coordinator := range coordinators {
		for _, worker := range workers {
			if slices.Contains(coordinator.args, "--tls-cert") == slices.Contains(worker.args, "--tls-ca") {
				ran[coordinator.String()], ran[worker.String()] = true, true
				t.Run("", func(t *testing.T) { runFleet(t, coordinator, worker) })
			}
		}
	}
	if all := slices.Concat(coordinators, workers); len(all) == 0 || slices.ContainsFunc(all, func(c shownCommand) bool { return !ran[c.String()] }) {
		t.Errorf("of %q, only these ran: %v", all, ran)
	}
}

func runFleet(t *testing.T, coordinator, worker shownCommand) {
	serve, bridges := slices.Index(coordinator.args, "--serve"), slices.Index(coordinator.args, "--bridges")
	if serve < 0 || bridges < 0 {
		t.Fatalf("%s needs --serve and --bridges to be run here", coordinator)
	}
	t.Chdir(t.TempDir())
	writeSecrets(t)
	args := slices.Clone(coordinator.args)
	args[serve+1], args[bridges+1] = "0", "2"

	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	var working sync.WaitGroup
	defer working.Wait()
	stderr := &announcementListener{heard: func(address string) {
		scheme, _, _ := strings.Cut(worker.args[1], "://")
		worker.args, worker.exit = slices.Concat([]string{"worker", scheme + "://" + address}, worker.args[2:]), 0
		working.Go(func() {
			o := worker.run(t, patience)
			if worker.judge(t, o); o.exit != 0 {
				cancel()
			}
		})
	}}
	if exit := cli.Run(ctx, cli.Extras{}, args, strings.NewReader(""), io.Discard, stderr); exit > 1 {
		t.Errorf("%s exits %d:\n%s", coordinator, exit, &stderr.text)
	}
}

type announcementListener struct {
	heard func(address string)
	text  strings.Builder
}

var announcement = regexp.MustCompile(`waiting for workers at \w+://(\S+)`)

func (l *announcementListener) Write(text []byte) (int, error) {
	if match := announcement.FindSubmatch(text); match != nil {
		l.heard(string(match[1]))
	}
	return l.text.Write(text)
}

// writeSecrets borrows the standard library's self-signed certificate for loopback.
func writeSecrets(t *testing.T) {
	const token = "a-token-for-the-manual"
	t.Setenv("LOOPFREE_TOKEN", token)
	server := httptest.NewTLSServer(nil)
	server.Close()
	key, err := x509.MarshalPKCS8PrivateKey(server.TLS.Certificates[0].PrivateKey)
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	for name, data := range map[string][]byte{
		"token": []byte(token + "\n"), "cert.pem": certificate, "ca.pem": certificate, "key.pem": pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}),
	} {
		if err != nil || os.WriteFile(name, data, 0o600) != nil {
			t.Fatal("cannot write", name, err)
		}
	}
}
