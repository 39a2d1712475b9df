package published_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/loopfree/loopfree/algorithms"
	"github.com/loopfree/loopfree/checker/measure/published"
	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/model/network"
)

func reproduceRow(t *testing.T, table corpus.PublishedTable, row corpus.PublishedRow, sample published.Sample) []published.Figure {
	t.Helper()
	table.Rows = []corpus.PublishedRow{row}
	r, err := published.Reproduce(t.Context(), algorithms.All(), []corpus.PublishedTable{table}, sample)
	if err != nil {
		t.Fatal(err)
	}
	return r.Tables[0].Figures[0]
}

func TestFiguresAreJudgedToThePrintedDigits(t *testing.T) {
	table := corpus.PublishedTable{Metric: "prohibited_turns", Networks: 1, Columns: []string{"rstp", "rstp", "rstp", "rstp / updown", "hurp"}}
	row := corpus.PublishedRow{Network: "hypercube:3 hypercube:4", Values: []string{"0.77", "0.770", "0.7", "3.08", ""}}
	want := []published.Agreement{published.Agrees, published.Near, published.Differs, published.Agrees, ""}
	for i, f := range reproduceRow(t, table, row, published.Sample{}) {
		if f.Agreement != want[i] {
			t.Errorf("%s, printed as %q: got %+v, want %s", table.Columns[i], row.Values[i], f, want[i])
		}
	}
}

func TestTheIntervalIsStudents(t *testing.T) {
	table := corpus.PublishedTable{Metric: "throughput", Percent: true, Networks: 40, Columns: []string{"hurp"}}
	row := corpus.PublishedRow{Network: "waxman:20,4", Values: []string{"80"}}
	one := reproduceRow(t, table, row, published.Sample{Networks: 1})[0]
	two := reproduceRow(t, table, row, published.Sample{Networks: 2, Workers: 1})[0]
	// The first network is the same in both, and the standard error of two is half their difference.
	if want := 12.7062 * math.Abs(two.Ours-one.Ours); !math.IsNaN(one.Margin) || want == 0 || math.Abs(two.Margin/want-1) > 1e-4 {
		t.Errorf("one network gives %+v and two %+v, want the margin %v", one, two, want)
	}
	if again := reproduceRow(t, table, row, published.Sample{Networks: 2, Workers: 4})[0]; !reflect.DeepEqual(again, two) {
		t.Errorf("four workers give %+v, and one %+v", again, two)
	}
}

func TestEveryPublishedFigureIsMeasured(t *testing.T) {
	tables, err := corpus.PublishedTables()
	if err != nil {
		t.Fatal(err)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for ctx, measured := range map[context.Context]bool{t.Context(): true, stopped: false} {
		r, err := published.Reproduce(ctx, algorithms.All(), tables, published.Sample{Networks: 1, Roots: 1})
		if !errors.Is(err, ctx.Err()) || r.Stopped == measured {
			t.Fatalf("got %+v and %v", r, err)
		}
		for _, table := range r.Tables {
			for i, row := range table.Rows {
				for column, f := range table.Figures[i] {
					if row.Values[column] != "" && (f.Ours > 0 != measured || f.Agreement == published.NotMeasured == measured) {
						t.Errorf("%s, %s, %s: got %+v", table.ID, row.Network, table.Columns[column], f)
					}
				}
			}
		}
	}
}

func TestAPanicWhileMeasuringIsAFault(t *testing.T) {
	tables, _ := corpus.PublishedTables()
	_, err := published.Reproduce(t.Context(), algorithms.All(), tables, published.Sample{Networks: 1, Roots: 1, Progress: func(float64) { panic("oh") }})
	if _, faulty := errors.AsType[*network.Fault](err); !faulty {
		t.Errorf("got %v", err)
	}
}
