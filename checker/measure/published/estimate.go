package published

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/loopfree/loopfree/checker/measure"
	"github.com/loopfree/loopfree/corpus"
)

// estimate returns our figure for a cell: the greatest, if the row names several networks.
func (p *plan) estimate(table corpus.PublishedTable, row corpus.PublishedRow, column int) (best Figure) {
	for _, e := range p.behind(table, row) {
		var over, under []float64
		for _, report := range e.reports {
			if report != nil {
				x, y := cellTerms(report, table, row, column)
				over, under = append(over, x), append(under, y)
			}
		}
		if len(over) == 0 {
			continue
		}
		f := ratioOfMeans(over, under)
		if f.Networks == 1 && table.Networks > 1 {
			f.Margin = math.NaN()
		}
		if best.Networks == 0 || f.Ours > best.Ours {
			best = f
		}
	}
	return best
}

// ratioOfMeans takes its interval from the residuals, as is usual for a ratio estimator. Where all
// divisors are 1, that is the plain mean and its interval.
func ratioOfMeans(over, under []float64) Figure {
	n, divisor := float64(len(over)), stat.Mean(under, nil)
	f := Figure{Ours: stat.Mean(over, nil) / divisor, Networks: len(over)}
	if n > 1 {
		residuals := make([]float64, len(over))
		for i := range over {
			residuals[i] = (over[i] - f.Ours*under[i]) / divisor
		}
		f.Margin = distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stat.StdErr(stat.StdDev(residuals, nil), n)
	}
	return f
}

// cellTerms returns what one network adds to a cell's dividend and to its divisor.
func cellTerms(report *measure.Report, table corpus.PublishedTable, row corpus.PublishedRow, column int) (over, under float64) {
	protocol, divisor, isRatio := strings.Cut(table.Columns[column], ratioSign)
	over, under = protocolTerms(report, protocol, table.Metric, row.Statistic)
	switch {
	case isRatio:
		x, y := protocolTerms(report, divisor, table.Metric, row.Statistic)
		return over * y, under * x
	case table.Percent:
		return 100 * over, under
	}
	return over, under
}

func protocolTerms(report *measure.Report, protocol, metric, statistic string) (over, under float64) {
	i := slices.IndexFunc(report.Results, func(r measure.Result) bool { return r.Protocol.String() == protocol })
	if i < 0 {
		return math.NaN(), 1
	}
	r := report.Results[i]
	if metric == "throughput" && statistic == "" {
		// The papers define the quotient with the protocol's flows on top, and print its inverse.
		return 1, r.Bottleneck.Mean
	}
	s := map[string]measure.Spread{"path_length": r.PathLength, "throughput": r.Throughput, "prohibited_turns": r.ProhibitedTurns}[metric]
	return map[string]float64{"": s.Mean, "min": s.Min, "max": s.Max}[statistic], 1
}
