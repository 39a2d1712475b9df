package corpus

import (
	"errors"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

// Measure bounds a figure that is measured on a check's topology, in place of a search for a property.
type Measure struct {
	// Figure is "path-length", "throughput", "prohibited-turns", or one of a timed run.
	Figure string `yaml:"figure"`
	// Take is "mean" or "spread" over the roots, or "worst" or "median" over the failures.
	Take string `yaml:"take"`
	// Per is a protocol, with any options, whose figure this one's is divided by.
	Per     string   `yaml:"per"`
	AtLeast *float64 `yaml:"at-least"`
	AtMost  *float64 `yaml:"at-most"`

	// Networks is how many are drawn from a random generator, if more than one.
	Networks int `yaml:"networks"`
	// Roots draws so many roots. WellConnected takes only those of at least the mean degree.
	Roots         int  `yaml:"roots"`
	WellConnected bool `yaml:"well-connected"`
	// AsPublished breaks ties and loads links in the way that reproduces the published tables.
	AsPublished bool `yaml:"as-published"`
	// Failure is "link" or "bridge", or empty for both.
	Failure string `yaml:"failure"`
	// Flags holds those of a timed run, such as "hello-time".
	Flags map[string]any `yaml:",inline"`
}

// Timing returns the defaults of a timed run, as the flags change them.
func (m Measure) Timing() (system.Timing, error) {
	timing := system.DefaultTiming()
	for _, name := range slices.Sorted(maps.Keys(m.Flags)) {
		if err := system.TimingOptions.Set(&timing, name, m.Flags[name]); err != nil {
			return timing, err
		}
	}
	return timing, timing.Validate()
}

// Measured reports whether the claim is settled by measurement. Then no check of it is a search.
func (c Claim) Measured() bool {
	return slices.ContainsFunc(c.Checks, func(check Check) bool { return check.Measure != nil })
}

// validateMeasured leaves the names of figures, and what goes with each, to those who measure them.
func (c Check) validateMeasured() error {
	const mostNetworks = 1000
	m := c.Measure
	bare := Check{Protocol: c.Protocol, Set: c.Set, Topology: c.Topology, Thorough: c.Thorough, Measure: m}
	unusable := func(bound *float64) bool { return bound != nil && (math.IsNaN(*bound) || math.IsInf(*bound, 0)) }
	switch {
	case c.Protocol == "" || c.Topology == "" || m.Figure == "":
		return errors.New("a measured check needs a protocol, a topology and a figure")
	case !reflect.DeepEqual(c, bare):
		return errors.New("beside measure, a check takes only protocol, set, topology and thorough")
	case m.AtLeast == nil && m.AtMost == nil || unusable(m.AtLeast) || unusable(m.AtMost):
		return errors.New("a measured check needs a finite number under at-least or at-most")
	case m.AtLeast != nil && m.AtMost != nil && *m.AtLeast > *m.AtMost:
		return errors.New("at-least is more than at-most")
	case m.Networks < 0 || m.Networks > mostNetworks || m.Roots < 0:
		return errors.New("networks must be from 1 to 1000, and roots cannot be negative")
	}
	_, err := m.Timing()
	return errors.Join(oneOf("failure", m.Failure, "link", "bridge"), err)
}
