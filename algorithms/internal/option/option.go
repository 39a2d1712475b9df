// Package option declares the options by which a protocol departs from its sources, and reads settings.
package option

import (
	"strings"

	"github.com/loopfree/loopfree/model"
)

// Departure is an option that is as published by default. Its other values are repairs, seeded
// faults or readings that no source gives.
func Departure(name, summary, published string, invented ...string) model.Option {
	return model.Option{Name: name, Summary: summary, Choices: append([]string{published}, invented...), Invented: invented}
}

// Addition is an option that is on by default, although no source describes it, since it favours the protocol.
func Addition(name, summary string) model.Option {
	return model.Option{Name: name, Summary: summary, Choices: []string{"on", "off"}, Invented: []string{"on"}}
}

// Repaired is the option that turns on a protocol's least set of repairs, each given as "name=value".
func Repaired(repairs ...string) model.Option {
	o := Departure("repaired", "Stands for the repairs "+strings.Join(repairs, ", "), "off", "on")
	implied := model.Settings{}
	for _, repair := range repairs {
		name, value, _ := strings.Cut(repair, "=")
		implied[name] = value
	}
	o.Implies = map[string]model.Settings{"on": implied}
	return o
}

// Configure configures a lower layer with those settings that are its own. It panics on a bad value.
func Configure(layer model.Definition, all model.Settings) *model.Machine {
	own := model.Settings{}
	for _, option := range layer.Options {
		if value, set := all[option.Name]; set {
			own[option.Name] = value
		}
	}
	machine, err := layer.Configure(own)
	if err != nil {
		panic(err)
	}
	return machine
}
