package model

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// Info names a protocol and lists its options, and the names that it uses.
type Info struct {
	Name    string
	Summary string
	Options []Option
	// Events come from outside, as an operator's command or a changed metric does. Any bridge may get any
	// of them as a [Command] at any moment, as often as the scenario allows.
	Events []string
	// Timers are for [Bridge.SetTimer], and Choices for [Choose].
	Timers, Choices []string
	// Messages lists kinds of message, so that a pass can say which were never sent. A message is of each
	// kind that occurs, as whole words, in what a trace calls it.
	Messages []string
	// Bounds lists what the protocol itself leaves untried, for a pass to print. ${name} stands for an option's value.
	Bounds []string
	// Terse leaves the private state out of traces in text, for a protocol whose views tell the story.
	Terse bool
}

// checkNames reports a name that cannot be told from another.
func (info Info) checkNames() error {
	const most = 255
	for _, names := range [][]string{info.Events, info.Timers, info.Choices, info.Messages} {
		for i, name := range names {
			if name == "" || slices.Contains(names[:i], name) || i == most {
				return fmt.Errorf("protocol %q cannot list %q: each list in its Info takes up to %d distinct names", info.Name, name, most)
			}
		}
	}
	return nil
}

// Option is a setting that users change with --set name=value, or for one bridge with --set BRIDGE:name=value.
type Option struct {
	Name    string
	Summary string
	// Choices lists the values, default first. Without choices the option is a number.
	Choices []string
	// Invented lists the choices that the protocol's sources do not describe: additions, repairs and
	// seeded faults. No run that needs one refutes what the sources state.
	Invented []string
	// Implies gives, for a choice, values of other options. They take the place of those options' defaults.
	Implies map[string]Settings
	// Default, Min and Max describe a number. It is a whole number unless Fraction is set.
	Default, Min, Max float64
	Fraction          bool
}

// DefaultValue returns the option's default as users would type it.
func (o Option) DefaultValue() string {
	if len(o.Choices) > 0 {
		return o.Choices[0]
	}
	return formatNumber(o.Default)
}

// PublishedValue returns a value, or for one that is invented the first choice that is not.
func (o Option) PublishedValue(value string) string {
	published := slices.IndexFunc(o.Choices, func(choice string) bool { return !slices.Contains(o.Invented, choice) })
	if published < 0 || !slices.Contains(o.Invented, value) {
		return value
	}
	return o.Choices[published]
}

func formatNumber(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

// canonical checks a value and returns its one spelling.
func (o Option) canonical(value string) (string, error) {
	if len(o.Choices) > 0 {
		if !slices.Contains(o.Choices, value) {
			return "", UnknownName("value for "+o.Name, value, o.Choices)
		}
		return value, nil
	}
	n, err := strconv.ParseFloat(value, 64)
	if err == nil && n >= o.Min && n <= o.Max && (o.Fraction || n == float64(int64(n))) {
		return formatNumber(n), nil
	}
	kind := "a whole number"
	if o.Fraction {
		kind = "a number"
	}
	return "", fmt.Errorf("option %s takes %s from %s to %s, not %q",
		o.Name, kind, formatNumber(o.Min), formatNumber(o.Max), value)
}

// implied returns the values that some settings give to other options.
func (info Info) implied(set Settings) Settings {
	all := Settings{}
	for _, option := range info.Options {
		maps.Copy(all, option.Implies[cmp.Or(set[option.Name], option.DefaultValue())])
	}
	return all
}

// Settings maps option names to values. The key "BRIDGE:name" sets an option for one bridge.
type Settings map[string]string

// Number returns the value of a numeric option.
func (s Settings) Number(name string) float64 {
	n, _ := strconv.ParseFloat(s[name], 64) // Configure has checked it.
	return n
}

// Definition is a named protocol with options, whatever its state and message types.
type Definition struct {
	Info
	// Formula is set by [Definition.WithFormula].
	Formula       string
	build         func(Definition, Settings) (Protocol[any, any], Traits, error)
	deterministic bool
}

// Define names a protocol. Build receives a checked value for every option. It is called again for each
// bridge that has settings of its own.
func Define[S, M any](info Info, build func(Settings) Protocol[S, M]) Definition {
	return Definition{Info: info, build: func(d Definition, shared Settings) (_ Protocol[any, any], _ Traits, err error) {
		defer catchUnknownName(&err)
		protocol := build(maps.Clone(shared))
		traits, err := traitsOf(protocol)
		code := &untyped[S, M]{protocol, traits, d.deterministic}
		code.remember(origin{d, shared, traits})
		return code, traits, err
	}}
}

// Deterministic returns the definition with its author's word that no result depends on the order of
// a range over a map. Each new step is then run twice, not 128 times. If the word is false, a verdict
// of "holds" may be. A protocol that wraps this one does not inherit it.
func (d Definition) Deterministic() Definition {
	d.deterministic = true
	return d
}

// WithFormula returns the definition with its author's word that it converges to the tables that the
// named formula of package measure computes. Measurements then need not run its messages, and no check
// relies on it. A protocol that wraps this one does not inherit it.
func (d Definition) WithFormula(name string) Definition {
	d.Formula = name
	return d
}

// Machine is a protocol with all its options set, ready to run. Its Protocol has the settings that all
// bridges share. [Machine.For] adds those of one bridge.
type Machine struct {
	Protocol[any, any]
	Info     Info
	Settings Settings
	Traits   Traits
}

// Configure checks the settings, fills in defaults and builds the protocol.
func (d Definition) Configure(settings Settings) (*Machine, error) {
	if d.build == nil {
		return nil, fmt.Errorf("protocol %q was not made by model.Define", d.Name)
	}
	if err := d.checkNames(); err != nil {
		return nil, err
	}
	all, shared, given := Settings{}, Settings{}, d.implied(settings)
	maps.Copy(given, settings)
	for _, option := range d.Options {
		all[option.Name], shared[option.Name] = option.DefaultValue(), option.DefaultValue()
	}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		option, bridge, err := d.OptionOf(key)
		if err != nil {
			return nil, err
		}
		if all[key], err = option.canonical(given[key]); err != nil {
			return nil, atBridge(bridge, err)
		}
		if bridge == "" {
			shared[key] = all[key]
		}
	}
	protocol, traits, err := d.build(d, shared)
	if err != nil {
		return nil, fmt.Errorf("protocol %q %w", d.Name, err)
	}
	if traits.Encapsulates && traits.Sliced {
		return nil, fmt.Errorf("protocol %q cannot be sliced, because one encapsulated frame may use several slices", d.Name)
	}
	return &Machine{Protocol: protocol, Info: d.Info, Settings: all, Traits: traits}, nil
}

// IsDeterministic reports whether the machine's code is that of a [Definition.Deterministic].
func (m *Machine) IsDeterministic() bool {
	own, ok := m.Protocol.(interface{ isDeterministic() bool })
	return ok && own.isDeterministic()
}

// Changed returns the settings that differ from their defaults, as "name=value". Those that another implies are left out.
// All the settings for one bridge follow, as "BRIDGE:name=value".
func (m *Machine) Changed() []string {
	var changed []string
	shared := m.Info.changed(m.Settings)
	for _, option := range m.Info.Options {
		if value, differs := shared[option.Name]; differs {
			changed = append(changed, option.Name+"="+value)
		}
	}
	for _, key := range m.ownKeys() {
		changed = append(changed, key+"="+m.Settings[key])
	}
	return changed
}

// changed returns the options whose values are neither implied nor their defaults.
func (info Info) changed(all Settings) Settings {
	changed, implied := Settings{}, info.implied(all)
	for _, option := range info.Options {
		if value := all[option.Name]; value != cmp.Or(implied[option.Name], option.DefaultValue()) {
			changed[option.Name] = value
		}
	}
	return changed
}

// Catalogue is a set of protocols.
type Catalogue []Definition

// Configure finds a protocol by name and configures it.
func (c Catalogue) Configure(name string, settings Settings) (*Machine, error) {
	names := make([]string, len(c))
	for i, definition := range c {
		if definition.Name == name {
			return definition.Configure(settings)
		}
		names[i] = definition.Name
	}
	return nil, UnknownName("protocol", name, names)
}

// untyped hides a protocol's types, so that the engines need no type parameters.
type untyped[S, M any] struct {
	typed         Protocol[S, M]
	traits        Traits
	deterministic bool
}

// Traits is for a protocol that wraps a machine's Protocol and not the machine.
func (u *untyped[S, M]) Traits() Traits { return u.traits }

func (u *untyped[S, M]) isDeterministic() bool { return u.deterministic }

func (u *untyped[S, M]) Start(b Bridge, out *Outbox[any]) any {
	var sent Outbox[M]
	state := u.typed.Start(b, &sent)
	forwardAll(sent, out)
	return state
}

func (u *untyped[S, M]) Step(b Bridge, s any, e Event[any], out *Outbox[any]) any {
	state, _ := s.(S) // A nil interface value is the zero S.
	message, _ := e.Message.(M)
	event := Event[M]{Kind: e.Kind, Port: e.Port, Message: message, Name: e.Name, About: e.About}
	if same, ok := any(out).(*Outbox[M]); ok && len(out.Sent) == 0 {
		return u.typed.Step(b, state, event, same)
	}
	var sent Outbox[M]
	state = u.typed.Step(b, state, event, &sent)
	forwardAll(sent, out)
	return state
}

func (u *untyped[S, M]) View(b Bridge, s any) View {
	state, _ := s.(S)
	return u.typed.View(b, state)
}

func forwardAll[M any](from Outbox[M], to *Outbox[any]) {
	to.Sent = slices.Grow(to.Sent, len(from.Sent))
	for _, envelope := range from.Sent {
		to.Send(envelope.Port, envelope.Message)
	}
}
