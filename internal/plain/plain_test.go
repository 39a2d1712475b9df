package plain

import (
	"bytes"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type padded struct {
	flag bool
	wide uint64
}

type sample struct {
	small  uint8
	padded [2]padded
	words  []string
	table  map[string][]int16
	next   *sample
	boxed  any
}

// Few values for each field, so that equal and nearly equal samples are common.
func drawSample(t *rapid.T, depth int) sample {
	s := sample{small: rapid.Uint8Range(0, 1).Draw(t, "small")}
	switch rapid.IntRange(0, 4).Draw(t, "field") {
	case 0:
		s.padded[1] = padded{rapid.Bool().Draw(t, "flag"), rapid.Uint64Range(0, 1).Draw(t, "wide")}
	case 1:
		s.words = rapid.SampledFrom([][]string{nil, {}, {""}, {"ab"}, {"a", "b"}, {"ab", ""}}).Draw(t, "words")
	case 2:
		s.table = rapid.MapOfN(rapid.SampledFrom([]string{"a", "b", "c"}), rapid.Just([]int16{1}), 0, 3).Draw(t, "table")
	case 3:
		s.boxed = rapid.SampledFrom([]any{
			nil, 0, uint(0), "", []int{0}, padded{}, &padded{}, &padded{wide: 1}, (*padded)(nil),
			struct{ p *int }{new(1)}, struct{ p *int }{new(2)}, struct{}{}, map[int]int{1: 1}, [1]*int{new(1)},
		}).Draw(t, "boxed")
	case 4:
		if depth > 0 {
			s.next = new(drawSample(t, depth-1))
		}
	}
	return s
}

func TestEncodingsAreEqualExactlyWhenValuesAre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var samples []sample
		for range 12 {
			samples = append(samples, drawSample(t, 2))
		}
		for _, a := range samples {
			for _, b := range samples {
				if same := bytes.Equal(Append(nil, a), Append(nil, Clone(b))); same != reflect.DeepEqual(a, b) {
					t.Fatalf("equal encodings is %v for %#v and %#v", same, a, b)
				}
			}
		}
	})
}

func TestCloneSharesNothing(t *testing.T) {
	original := sample{
		words: append(make([]string, 0, 4), "a"), table: map[string][]int16{"a": {1}},
		next: &sample{words: []string{"b"}}, boxed: []int{1},
	}
	before, clone := Append(nil, original), Clone(original)
	clone.words[0], clone.table["a"][0], clone.next.words[0], clone.boxed.([]int)[0] = "x", 2, "y", 2
	clone.table["new"] = nil
	if !bytes.Equal(before, Append(nil, original)) || cap(clone.words) != 1 {
		t.Errorf("changing the clone changed the original, or it has spare capacity: %+v", original)
	}
}

func TestWhatIsNotPlainDataIsNamed(t *testing.T) {
	cycle := &sample{}
	cycle.next = cycle
	for want, use := range map[string]func(){
		"func() is not plain data":   func() { Append(nil, sample{boxed: func() {}}) },
		"chan int is not plain data": func() { Append(nil, struct{ c chan int }{}) },
		"refers to itself, so":       func() { Append(nil, cycle) },
		"refers to itself":           func() { Clone(cycle) },
	} {
		t.Run(want, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %q", got)
				}
			}()
			use()
		})
	}
}
