package model

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"weak"
)

// OptionOf returns the option that a key of [Settings] sets, and the bridge if it is for only one.
// Both names may hold colons. Of two readings, that with the longer option's name counts.
func (info Info) OptionOf(key string) (option Option, bridge string, err error) {
	for name, more := key, true; more; _, name, more = strings.Cut(name, ":") {
		bridge = strings.TrimSuffix(key[:len(key)-len(name)], ":")
		option, err = info.option(name)
		if err == nil && (bridge != "" || name == key) {
			return option, bridge, nil
		}
	}
	if bridge == "" {
		_, err = info.option(key)
	}
	return Option{}, bridge, atBridge(bridge, err)
}

func (info Info) option(name string) (Option, error) {
	if i := slices.IndexFunc(info.Options, func(o Option) bool { return o.Name == name }); i >= 0 {
		return info.Options[i], nil
	}
	names := make([]string, len(info.Options))
	for i, option := range info.Options {
		names[i] = option.Name
	}
	return Option{}, UnknownName(info.Name+" option", name, names)
}

func atBridge(bridge string, err error) error {
	if bridge == "" || err == nil {
		return err
	}
	return fmt.Errorf("bridge %q: %w", bridge, err)
}

// For builds the machine that one bridge runs. The bridge's keys in m.Settings outrank the settings
// that its topology gives it. Those, and then what they imply, outrank the settings of all bridges.
// It is an error if any traits but Defends and Reconfigures change, or
// if m.Protocol is not as [Definition.Configure] made it.
func (m *Machine) For(bridge string, inTopology Settings) (*Machine, error) {
	own, err := m.rebuild(bridge, inTopology)
	return own, atBridge(bridge, err)
}

func (m *Machine) rebuild(bridge string, inTopology Settings) (*Machine, error) {
	from, known := m.origin()
	if !known {
		return nil, fmt.Errorf("it cannot have settings of its own, because the code of %q did not come from Configure; "+
			"wrap a protocol within the function that model.Define is given", m.Info.Name)
	}
	own := Settings{}
	for _, name := range slices.Sorted(maps.Keys(inTopology)) {
		option, err := from.option(name)
		if err != nil {
			return nil, err
		}
		if own[name], err = option.canonical(inTopology[name]); err != nil {
			return nil, err
		}
	}
	for _, key := range m.ownKeys() {
		if option, at, err := from.OptionOf(key); at == bridge {
			if err != nil {
				return nil, err
			}
			own[option.Name] = m.Settings[key]
		}
	}
	// A trace lists defaults and implied values too. It must give the same bridge as the words that made it.
	settings := from.changed(from.shared)
	for _, option := range from.Options {
		if value, set := own[option.Name]; set {
			maps.Copy(settings, option.Implies[value])
		}
	}
	maps.Copy(settings, own)
	built, err := from.Configure(settings)
	if err == nil && built.Traits.shared() != from.traits.shared() {
		return nil, fmt.Errorf("its settings change the traits of %q, which all bridges must share", m.Info.Name)
	}
	return built, err
}

// ownKeys returns the sorted keys of the settings that are for one bridge.
func (m *Machine) ownKeys() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(m.Settings)), func(key string) bool {
		return !strings.Contains(key, ":") || slices.ContainsFunc(m.Info.Options, func(o Option) bool { return o.Name == key })
	})
}

// origin is how a machine's code was built.
type origin struct {
	Definition
	shared Settings
	traits Traits
}

// origins maps a weak pointer to a machine's code to its origin. In the machine itself, the build
// function would make it unfit for a data plane, which is plain data, and unequal to its twin.
var origins sync.Map

func (u *untyped[S, M]) remember(from origin) {
	key := weak.Make(u)
	origins.Store(key, from)
	runtime.AddCleanup(u, origins.Delete, any(key))
}

func (u *untyped[S, M]) originKey() any { return weak.Make(u) }

func (m *Machine) origin() (origin, bool) {
	code, ok := m.Protocol.(interface{ originKey() any })
	if !ok {
		return origin{}, false
	}
	stored, _ := origins.Load(code.originKey())
	runtime.KeepAlive(code)
	from, known := stored.(origin)
	return from, known
}
