// Package published measures what the papers' tables print, and says of each figure whether ours
// agrees with it.
package published

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/corpus"
	"github.com/loopfree/loopfree/internal/crash"
	"github.com/loopfree/loopfree/model"
)

// Sample says how much of the papers' experiments is repeated, and how.
type Sample struct {
	// Networks limits the random networks for each row, and Roots the roots for each of those.
	// With 0 there are as many as in the paper.
	Networks, Roots int
	Seed            uint64
	Method          Method
	// Workers and Progress are as in [measure.Job].
	Workers  int
	Progress func(done float64)
}

// Reproduction holds our figures for the published tables.
type Reproduction struct {
	Sample Sample
	// Stopped says that the sample was cut short.
	Stopped bool
	Tables  []Table
}

// Table is a published table, with our figures by row and column.
type Table struct {
	corpus.PublishedTable
	Figures [][]Figure
}

// Figure is our estimate of a published value. It is zero where the paper prints none.
type Figure struct {
	Published, Ours float64
	// Margin is half the 95% confidence interval, by Student's t over the networks. It is 0 for a
	// fixed network, and NaN for a single random one.
	Margin    float64
	Networks  int
	Agreement Agreement
}

// Agreement says how a figure compares with the published one.
type Agreement string

// The degrees of agreement.
const (
	// Agrees means that rounding and the sampling error of both figures explain the difference.
	Agrees Agreement = "agrees"
	// Near means that they do not, but that ours is within 5% of the published figure.
	Near        Agreement = "near"
	Differs     Agreement = "differs"
	NotMeasured Agreement = "not-measured"
)

const nearShare = 0.05

// Reproduce measures what the tables print. If ctx ends it returns the error, and with it the
// figures from the networks that were finished.
func Reproduce(ctx context.Context, catalogue model.Catalogue, tables []corpus.PublishedTable, sample Sample) (*Reproduction, error) {
	if sample.Networks < 0 || sample.Roots < 0 || sample.Workers < 0 {
		return nil, errors.New("the numbers of networks, roots and workers cannot be negative")
	}
	p := &plan{Sample: sample, catalogue: catalogue}
	for _, table := range tables {
		if err := p.add(table); err != nil {
			return nil, fmt.Errorf("table %s: %w", table.ID, err)
		}
	}
	stopped := <-crash.Go(func() error { return p.run(ctx) })
	if stopped != nil && !errors.Is(stopped, ctx.Err()) {
		return nil, stopped
	}
	r := &Reproduction{Sample: sample, Stopped: stopped != nil}
	for _, table := range tables {
		reproduced := Table{PublishedTable: table}
		for _, row := range table.Rows {
			figures := make([]Figure, len(row.Values))
			for column, printed := range row.Values {
				if printed == "" {
					continue
				}
				figures[column] = p.estimate(table, row, column)
				if err := figures[column].compare(printed, table.Networks); err != nil {
					return nil, fmt.Errorf("table %s: %w", table.ID, err)
				}
			}
			reproduced.Figures = append(reproduced.Figures, figures)
		}
		r.Tables = append(r.Tables, reproduced)
	}
	return r, stopped
}

// compare judges our figure against one that was printed as the mean of so many networks.
func (f *Figure) compare(printed string, networks int) (err error) {
	f.Published, err = strconv.ParseFloat(printed, 64)
	if err != nil {
		return err
	}
	_, decimals, _ := strings.Cut(printed, ".")
	explained := math.Pow10(-len(decimals)) / 2
	if f.Margin > 0 {
		// The paper's networks are taken to vary as ours do.
		explained += f.Margin * math.Sqrt(1+float64(f.Networks)/float64(networks))
	}
	switch difference := math.Abs(f.Ours - f.Published); {
	case f.Networks == 0:
		f.Agreement = NotMeasured
	case difference <= explained:
		f.Agreement = Agrees
	case difference <= nearShare*f.Published:
		f.Agreement = Near
	default:
		f.Agreement = Differs
	}
	return nil
}
