package system

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/internal/plain"
	"github.com/loopfree/loopfree/model"
)

// ErrCut says that a step leads beyond the scenario's bound on rounds, or out of a constraint. A search does not
// follow it, and says so.
var ErrCut = errors.New("the step leads beyond the bounds")

// cuts reports whether the scenario limits the runs themselves, as a protocol with growing counters needs.
func (s Scenario) cuts() bool { return s.MaxRounds > 0 || s.MaxDepth > 0 || len(s.Constraints) > 0 }

// constraint limits the numbers in the fields of some name, or their lengths.
type constraint struct {
	field  string
	length bool
	atMost bool
	limit  float64
}

var constraintSyntax = regexp.MustCompile(`^\s*(?:len\(([\pL\d_.]+)\)|([\pL\d_.]+))\s*([<>])=\s*(-?\d+)\s*$`)

func parseConstraint(text string) (constraint, error) {
	m := constraintSyntax.FindStringSubmatch(text)
	if m == nil {
		return constraint{}, fmt.Errorf("a constraint is FIELD<=N, FIELD>=N or len(FIELD)<=N, not %q", text)
	}
	limit, err := strconv.ParseFloat(m[4], 64)
	return constraint{field: m[1] + m[2], length: m[1] != "", atMost: m[3] == "<", limit: limit}, err
}

// wholeState stands for the field that is the state itself.
const wholeState = "state"

// covers reports whether the constraint is on a field, by its whole name or the end of that.
func (c constraint) covers(field string) bool {
	return strings.HasSuffix("."+field, "."+c.field) || field == "" && c.field == wholeState
}

// measure returns what the constraint limits of a value, if that is of a kind that has it.
func (c constraint) measure(v reflect.Value) (_ float64, ok bool) {
	switch kind := v.Kind(); {
	case c.length && (kind == reflect.Slice || kind == reflect.Map || kind == reflect.String):
		return float64(v.Len()), true
	case !c.length && (v.CanInt() || v.CanUint() || v.CanFloat()):
		return v.Convert(reflect.TypeFor[float64]()).Float(), true
	}
	return 0, false
}

// brokenConstraint returns the index of a constraint that a bridge's state does not meet, or -1.
func (sys *System) brokenConstraint(state any) int {
	return slices.IndexFunc(sys.constraints, func(c constraint) (broken bool) {
		plain.Walk(state, func(field string, v reflect.Value) bool {
			if n, ok := c.measure(v); ok && c.covers(field) {
				broken = broken || pick(c.atMost, n > c.limit, n < c.limit)
			}
			return !broken
		})
		return broken
	})
}

// checkConstraints reports a constraint that the first state does not meet, or that is on no field.
func (sys *System) checkConstraints(nodes []*node) error {
	for i, c := range sys.constraints {
		var fields []string
		note := func(field string, t reflect.Type) {
			if _, ok := c.measure(reflect.Zero(t)); ok {
				fields = append(fields, pick(field == "", wholeState, field))
			}
		}
		for bridge, n := range nodes {
			if sys.brokenConstraint(n.state) == i {
				return fmt.Errorf("bridge %q starts outside the constraint %s", sys.Name(bridge), sys.Scenario.Constraints[i])
			}
			plain.Walk(n.state, func(outer string, v reflect.Value) bool {
				plain.WalkType(v.Type(), func(field string, t reflect.Type) { note(strings.Trim(outer+"."+field, "."), t) })
				return true
			})
		}
		if len(nodes) > 0 && !slices.ContainsFunc(fields, c.covers) {
			slices.Sort(fields)
			return model.UnknownName(pick(c.length, "field with a length", "field with a number"), c.field, slices.Compact(fields))
		}
	}
	return nil
}

// countRound charges a round that has begun to the bound on rounds, unless it has changed nothing.
func (r *Runner) countRound(s State, c *control) error {
	if r.sys.Scenario.MaxRounds == 0 || r.unbounded {
		return nil
	}
	before := slices.Clone(s)
	for _, change := range slices.Backward(r.changes) {
		before[change.Slot] = change.Was
	}
	switch {
	case *c == *r.control(s) && slices.Equal(before, s):
	case c.rounds == r.sys.Scenario.MaxRounds:
		return ErrCut
	default:
		c.rounds++
	}
	return nil
}
