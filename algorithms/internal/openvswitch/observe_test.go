package openvswitch

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/loopfree/loopfree/algorithms/rstp"
	"github.com/loopfree/loopfree/checker"
	"github.com/loopfree/loopfree/checker/switches"
	"github.com/loopfree/loopfree/internal/device"
	"github.com/loopfree/loopfree/invariants"
	"github.com/loopfree/loopfree/model"
)

// record makes one random run of a trial on Open vSwitch, in which all its failures happen.
func record(t *testing.T, tr trial) []byte {
	job := checker.Job{
		Machine: configured(t, rstp.Definition()), Topology: tr.Topology, Scenario: tr.failures(),
		Properties: invariants.Catalogue{invariants.Converges()},
	}
	job.Scenario.Queue = 8 // Without a hold count, BPDUs multiply while a large network counts to infinity.
	var run bytes.Buffer
	fuzzed, err := switches.Fuzz(t.Context(), checker.FuzzJob{Job: job, Runs: 1}, switches.Options{On: "ovs", ReplyTimeout: patience, Record: &run})
	if errors.Is(err, device.ErrMissing) {
		t.Skip("missing program: ovs-vswitchd")
	}
	if err != nil {
		t.Fatal(err)
	}
	if fuzzed.Coverage.Converged != 1 {
		t.Fatalf("Open vSwitch does not converge\n%s", describe(t, tr.Topology, tr.failures()))
	}
	return run.Bytes()
}

// observe returns what a recorded run of a trial converges to, before its failures and after.
func observe(t *testing.T, tr trial, recorded []byte) []observation {
	var run struct {
		Start map[string]device.Status
		Steps []struct {
			Bridge string
			Then   *device.Status
		}
	}
	if err := json.Unmarshal(recorded, &run); err != nil {
		t.Fatal(err)
	}
	before, after, failures := trees{}, trees{}, tr.failures()
	for bridge, status := range run.Start {
		before[bridge], after[bridge] = placeOf(status), placeOf(status)
	}
	for _, step := range run.Steps {
		if step.Then != nil {
			after[step.Bridge] = placeOf(*step.Then)
		}
	}
	for _, bridge := range failures.FailBridges {
		delete(after, bridge)
	}
	return []observation{{links: tr.Topology, trees: before}, {tr.Topology, failures, after}}
}

func placeOf(status device.Status) place {
	here := place{status.Root, *status.Cost, map[model.Port]portStatus{}}
	for port, text := range status.Ports {
		role, state, _ := strings.Cut(text, " ")
		here.Ports[port] = portStatus{role, state}
	}
	return here
}
