package measure

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
)

// Protocol is what is measured: a protocol with options, or one of the baselines "shortest",
// "tp" (Turn Prohibition) and "tbtp" (Tree-Based Turn Prohibition).
type Protocol struct {
	Name     string
	Settings model.Settings
}

// DefaultProtocols returns the baselines and the protocols that the papers compare.
func DefaultProtocols() []Protocol {
	all, _ := ParseProtocols("shortest,rstp,updown,hurp,tre,tre+,amstp,tp,tbtp")
	return all
}

// ParseProtocols reads a list such as "updown,hurp:k=0.5:metric=cost". Commas may part options too.
func ParseProtocols(list string) ([]Protocol, error) {
	var all []Protocol
	for _, word := range strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ':' || r == ' ' }) {
		switch name, value, isOption := strings.Cut(word, "="); {
		case !isOption:
			all = append(all, Protocol{word, model.Settings{}})
		case all == nil:
			return nil, fmt.Errorf("the option %q needs a protocol before it, as in hurp:k=0.5", word)
		default:
			all[len(all)-1].Settings[name] = value
		}
	}
	if all == nil {
		return nil, fmt.Errorf("%q names no protocol", list)
	}
	return all, nil
}

// SetAll gives each setting to those of the protocols that have the option, and no value of their own for it.
func SetAll(protocols []Protocol, settings model.Settings, catalogue model.Catalogue) error {
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		var known []string
		for i, p := range protocols {
			options := p.optionNames(catalogue)
			if _, own := p.Settings[name]; !own && slices.Contains(options, name) {
				protocols[i].Settings = model.Settings{name: settings[name]}
				maps.Copy(protocols[i].Settings, p.Settings)
			}
			known = append(known, options...)
		}
		if !slices.Contains(known, name) {
			slices.Sort(known)
			return model.UnknownName("option of these protocols", name, slices.Compact(known))
		}
	}
	return nil
}

func (p Protocol) optionNames(catalogue model.Catalogue) (names []string) {
	if i := slices.IndexFunc(catalogue, func(d model.Definition) bool { return d.Name == p.Name }); i >= 0 {
		for _, option := range catalogue[i].Options {
			names = append(names, option.Name)
		}
	}
	return names
}

// String returns the protocol as [ParseProtocols] reads it.
func (p Protocol) String() string {
	words := []string{p.Name}
	for _, name := range slices.Sorted(maps.Keys(p.Settings)) {
		words = append(words, name+"="+p.Settings[name])
	}
	return strings.Join(words, ":")
}
