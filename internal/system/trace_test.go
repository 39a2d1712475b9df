package system_test

import (
	"bytes"
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/system"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func savedTrace(t testing.TB) []byte {
	data, ok := corpus.Counterexample("tre-shortcuts")
	if !ok {
		t.Fatal("the sample is missing")
	}
	return data
}

func TestATraceReadsAlikeHoweverItWasSaved(t *testing.T) {
	data := bytes.ReplaceAll(savedTrace(t), []byte(`"4"`), []byte(`"Zürich"`))
	data = bytes.ReplaceAll(data, []byte(`,4"`), []byte(`,Zürich"`))
	want := must(system.ParseTrace("t.json", data))
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		saved := must(e.NewEncoder().Bytes(bytes.ReplaceAll(data, []byte("\n"), []byte("\r\n"))))
		if got, err := system.ParseTrace("t.json", saved); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%v: %v", e, err)
		}
	}
}

func TestAnUnreadableTraceSaysWhereAndWhy(t *testing.T) {
	edited := func(old, text string) string { return strings.Replace(string(savedTrace(t)), old, text, 1) }
	for want, text := range map[string]string{
		"t.json: not a trace":                      "[1]",
		"t.json:4: the text is not UTF-8":          edited("tre+", "tr\xe9+"),
		"t.json: line 8 of the topology: priority": edited("32768", "-1"),
		`t.json:3: "version" is the text "1"`:      edited(`"version": 1`, `"version": "1"`),
	} {
		if _, err := system.ParseTrace("t.json", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// interruptedLater is cancelled once it has been asked a number of times.
type interruptedLater struct {
	context.Context
	patience int
}

func (c *interruptedLater) Err() error {
	c.patience--
	if c.patience < 0 {
		return context.Canceled
	}
	return nil
}

func TestAReplayCanBeInterruptedAtAnyStep(t *testing.T) {
	trace, lengths := must(system.ParseTrace("t.json", savedTrace(t))), map[int]bool{}
	for patience := 0; ; patience++ {
		run, err := trace.Replay(&interruptedLater{t.Context(), patience}, algorithms.All(), nil)
		if err == nil {
			break
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		if run != nil {
			lengths[len(run.Actions)] = true
		}
	}
	if len(lengths) != len(trace.Steps) {
		t.Errorf("it stopped after %v of %d steps", lengths, len(trace.Steps))
	}
}
