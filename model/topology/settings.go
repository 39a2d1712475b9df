package topology

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/topology/internal/decode"
	"github.com/loopfree/loopfree/model/topology/internal/tree"
)

// Machines returns what each bridge runs, under its own settings in t and in m. It returns nil if no
// bridge has any, so that all run m. See [model.Machine.For].
func (t *Topology) Machines(m *model.Machine) ([]*model.Machine, error) {
	named := map[string]bool{}
	for _, key := range slices.Sorted(maps.Keys(m.Settings)) {
		if _, bridge, _ := m.Info.OptionOf(key); bridge != "" {
			if _, err := t.Find(bridge); err != nil {
				return nil, fmt.Errorf("cannot set %q: %w", key, err)
			}
			named[bridge] = true
		}
	}
	if err := t.validateSettings(); err != nil || len(named) == 0 && !t.hasSettings() {
		return nil, err
	}
	machines := slices.Repeat([]*model.Machine{m}, len(t.Bridges))
	for i, b := range t.Bridges {
		if !named[b.Name] && len(t.Settings[b.Name]) == 0 {
			continue
		}
		own, err := m.For(b.Name, t.Settings[b.Name])
		if err != nil {
			return nil, t.placed(m, b.Name, err)
		}
		machines[i] = own
	}
	return machines, nil
}

// places says where a file states its settings, since only a protocol can tell that one is wrong.
type places struct {
	file string
	// lines is by bridge and option.
	lines map[[2]string]int
}

// placed puts before an error the file and line of the setting that causes it, if one does.
func (t *Topology) placed(m *model.Machine, bridge string, err error) error {
	causes := func(settings model.Settings) bool {
		_, again := m.For(bridge, settings)
		return again != nil && again.Error() == err.Error()
	}
	if t.places.file == "" || causes(nil) {
		return err
	}
	some := model.Settings{}
	for _, name := range slices.Sorted(maps.Keys(t.Settings[bridge])) {
		some[name] = t.Settings[bridge][name]
		if line := t.places.lines[[2]string{bridge, name}]; line > 0 && causes(some) {
			return inFile(t.places.file, &decode.LineError{Line: line, Err: err})
		}
	}
	return err
}

func (t *Topology) hasSettings() bool {
	for _, settings := range t.Settings {
		if len(settings) > 0 {
			return true
		}
	}
	return false
}

func (t *Topology) sameSettings(other *Topology) bool {
	return !slices.ContainsFunc(t.Bridges, func(b Bridge) bool { return !maps.Equal(t.Settings[b.Name], other.Settings[b.Name]) })
}

// moveSettings gives the settings of bridge i to bridge ids[i] of another network.
func (t *Topology) moveSettings(to *Topology, ids []int) {
	if !t.hasSettings() {
		return
	}
	to.Settings = map[string]model.Settings{}
	for i, b := range t.Bridges {
		if own := t.Settings[b.Name]; len(own) > 0 {
			to.Settings[to.Bridges[ids[i]].Name] = maps.Clone(own)
		}
	}
}

func (t *Topology) validateSettings() error {
	if len(t.Settings) == 0 {
		return nil
	}
	exists := make(map[string]bool, len(t.Bridges))
	for _, b := range t.Bridges {
		exists[b.Name] = true
	}
	for _, bridge := range slices.Sorted(maps.Keys(t.Settings)) {
		if !exists[bridge] {
			return fmt.Errorf("in the settings: %w", unknownBridge(bridge, t.Bridges))
		}
		for name, value := range t.Settings[bridge] {
			if err := validateSetting(bridge, name, value); err != nil {
				return err
			}
		}
	}
	return nil
}

func validateSetting(bridge, name, value string) error {
	err := cmp.Or(validateName(name), validateName(value))
	if name == "" {
		err = errors.New("it names no option")
	}
	if err != nil {
		return fmt.Errorf("a setting of bridge %q: %w", bridge, err)
	}
	return nil
}

// readSettings reads a bridge's key "set".
func (d *draft) readSettings(bridge string, set tree.Node) {
	for _, item := range set.Expect(tree.Map, fmt.Sprintf("the set of bridge %q", bridge)).Items {
		what := fmt.Sprintf("the option %q of bridge %q", item.Key, bridge)
		if item.Expect(tree.Scalar, what).Kind == tree.Null {
			decode.Failf(item.Line, "%s has no value", what)
		}
		if _, twice := d.settings[bridge][item.Key]; twice {
			decode.Failf(item.Line, "%s is set twice", what)
		}
		decode.Check(item.Line, validateSetting(bridge, item.Key, item.Text))
		if d.settings == nil {
			d.settings, d.places.lines = map[string]model.Settings{}, map[[2]string]int{}
		}
		if d.settings[bridge] == nil {
			d.settings[bridge] = model.Settings{}
		}
		d.settings[bridge][item.Key], d.places.lines[[2]string{bridge, item.Key}] = item.Text, item.Line
	}
}

// checkSettingsAreLinked is for a list of bridges that only overrides. There, a slip in a name would
// quietly give the settings to a new bridge that stands alone.
func (d *draft) checkSettingsAreLinked() {
	linked := map[string]bool{}
	for _, l := range d.links {
		linked[l.a.key], linked[l.b.key] = true, true
	}
	for _, b := range d.bridges {
		if d.settings[b.key] != nil && !linked[b.key] {
			decode.Failf(b.line, "no link names the bridge that has these settings: %w",
				model.UnknownName("bridge", b.key, slices.Sorted(maps.Keys(linked))))
		}
	}
}

// settingsInYAML returns what follows a bridge's other keys.
func settingsInYAML(settings model.Settings) string {
	if len(settings) == 0 {
		return ""
	}
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		// YAML wants a key of over 1,024 characters marked, and escapes can make it so long.
		pair := quote(name) + ": " + quote(settings[name])
		if len(quote(name)) > maxNameBytes/2 {
			pair = "? " + pair
		}
		pairs = append(pairs, pair)
	}
	return ", set: {" + strings.Join(pairs, ", ") + "}"
}
