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
		var all model.Info
		for i, p := range protocols {
			info := p.info(catalogue)
			_, _, unknown := info.OptionOf(name)
			if _, own := p.Settings[name]; !own && unknown == nil {
				protocols[i].Settings = model.Settings{name: settings[name]}
				maps.Copy(protocols[i].Settings, p.Settings)
			}
			all.Options = append(all.Options, info.Options...)
		}
		if _, bridge, err := all.OptionOf(name); err != nil {
			return unknownOption(name, bridge, all.Options)
		}
	}
	return nil
}

func unknownOption(key, bridge string, options []model.Option) error {
	known := make([]string, len(options))
	for i, option := range options {
		known[i] = option.Name
		if bridge != "" {
			known[i] = bridge + ":" + option.Name
		}
	}
	slices.Sort(known)
	return model.UnknownName("option of these protocols", key, slices.Compact(known))
}

func (p Protocol) info(catalogue model.Catalogue) model.Info {
	if i := slices.IndexFunc(catalogue, func(d model.Definition) bool { return d.Name == p.Name }); i >= 0 {
		return catalogue[i].Info
	}
	return model.Info{}
}

// String returns the protocol as [ParseProtocols] reads it. That reads no setting for one bridge, which [SetAll] gives.
func (p Protocol) String() string {
	words := []string{p.Name}
	for _, name := range slices.Sorted(maps.Keys(p.Settings)) {
		words = append(words, name+"="+p.Settings[name])
	}
	return strings.Join(words, ":")
}
