package invariants

import (
	"fmt"
	"slices"

	"github.com/loopfree/loopfree/model"
)

// Catalogue is a set of properties.
type Catalogue []Property

// All returns the built-in properties.
func All() Catalogue {
	return Catalogue{
		LoopFree(), ConvergedLoopFree(), Connectivity(), NoCountToInfinity(), NonceWithdrawal(), Converges(),
		DeadlockFree(), ShortestPaths(), UniqueAddresses(),
		NoCountToInfinityIn(model.TreeRoute), NoCountToInfinityIn(model.TableRoute), NoMutualBounce(),
		DeadlockFreeWithBroadcasts(), NoLostRegistration(), NoLostQuery(),
		ShortestBroadcastPaths(), FewestBroadcastHops(), ShortestBranchPaths(),
	}
}

// Defaults returns the properties that are checked when none is named.
func Defaults(traits model.Traits) Catalogue {
	defaults := Catalogue{LoopFree(), Connectivity(), NoCountToInfinity(), Converges()}
	if traits.Withdrawals {
		defaults = append(defaults, NonceWithdrawal())
	}
	return defaults
}

// Names lists the properties' names.
func (c Catalogue) Names() []string {
	names := make([]string, len(c))
	for i, property := range c {
		names[i] = property.Name
	}
	return names
}

// Select finds properties by name. A name that is repeated counts once.
func (c Catalogue) Select(names ...string) (Catalogue, error) {
	var selected Catalogue
	for n, name := range names {
		i := slices.Index(c.Names(), name)
		if i < 0 {
			return nil, model.UnknownName("property", name, c.Names())
		}
		if !slices.Contains(names[:n], name) {
			selected = append(selected, c[i])
		}
	}
	return selected, nil
}

// For returns the properties that can be checked on a protocol. If that is not all of them, the error names
// the first that is another protocol's.
func (c Catalogue) For(protocol string) (fitting Catalogue, err error) {
	for _, property := range c {
		switch {
		case property.Protocol == "" || property.Protocol == protocol:
			fitting = append(fitting, property)
		case err == nil:
			err = fmt.Errorf("property %q is for the protocol %s, not %s", property.Name, property.Protocol, protocol)
		}
	}
	return fitting, err
}

// Observers returns the observers that the properties need, each once.
func (c Catalogue) Observers() []model.Observer {
	var observers []model.Observer
	for _, property := range c {
		if property.Observer != nil && !slices.Contains(observers, property.Observer) {
			observers = append(observers, property.Observer)
		}
	}
	return observers
}
