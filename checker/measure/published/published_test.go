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
	table := corpus.PublishedTable{Metric: "path_length", Networks: 40, Columns: []string{"hurp"}}
	row := corpus.PublishedRow{Network: "waxman:20,4", Values: []string{"2.2"}}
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

func TestThroughputIsTheInverseOfTheMeanQuotient(t *testing.T) {
	table := corpus.PublishedTable{Metric: "throughput", Networks: 40, Columns: []string{"hurp", "rstp", "hurp / rstp"}}
	row := corpus.PublishedRow{Network: "brite-waxman:20,4", Values: []string{"1", "1", "1"}}
	one := reproduceRow(t, table, row, published.Sample{Networks: 1})
	two := reproduceRow(t, table, row, published.Sample{Networks: 2})
	// The quotients' interval is Student's, and the inverse has the same relative error.
	if want := 12.7062 * math.Abs(two[1].Ours/one[1].Ours-1) * two[1].Ours; want == 0 || math.Abs(two[1].Margin/want-1) > 1e-4 {
		t.Errorf("one network gives %+v and two %+v, want the margin %v", one[1], two[1], want)
	}
	if math.Abs(two[2].Ours-two[0].Ours/two[1].Ours) > 1e-9 {
		t.Errorf("the ratio is not that of the two figures: %+v", two)
	}
}

// The figures are those of the 2008 paper's Table IV, and of the letter's Table 2.
func TestEachDepartureFromTheMethodLosesAPublishedFigure(t *testing.T) {
	for _, c := range []struct {
		metric, column, network, printed string
		departure                        published.Method
	}{
		{"prohibited_turns", "updown", "brite-waxman:120,8", "0.202", published.Method{Shuffled: true}},
		{"prohibited_turns", "hurp", "brite-waxman:120,8", "0.193", published.Method{OwnTies: true}},
		{"throughput", "tre+ / rstp", "brite-waxman:128,6", "8.1", published.Method{WholeLinks: true}},
	} {
		table := corpus.PublishedTable{Metric: c.metric, Networks: 40, WellConnectedRoots: c.metric == "throughput", Columns: []string{c.column}}
		row := corpus.PublishedRow{Network: c.network, Values: []string{c.printed}}
		ours := reproduceRow(t, table, row, published.Sample{Roots: 8})[0]
		other := reproduceRow(t, table, row, published.Sample{Roots: 8, Method: c.departure})[0]
		if ours.Agreement == published.Differs || other.Agreement != published.Differs {
			t.Errorf("%+v: our method gives %+v, and the other %+v", c, ours, other)
		}
	}
}

func TestShufflingKeepsTheLinks(t *testing.T) {
	table := corpus.PublishedTable{Metric: "path_length", Networks: 2, Columns: []string{"shortest", "rstp"}}
	row := corpus.PublishedRow{Network: "brite-ba:30,4", Values: []string{"1", "1"}}
	grown := reproduceRow(t, table, row, published.Sample{})
	shuffled := reproduceRow(t, table, row, published.Sample{Method: published.Method{Shuffled: true}})
	if grown[0] != shuffled[0] || grown[1] == shuffled[1] {
		t.Errorf("only the tree should change, but got %+v and %+v", grown, shuffled)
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
