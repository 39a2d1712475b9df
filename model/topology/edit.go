package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/loopfree/loopfree/model"
	"github.com/loopfree/loopfree/model/edge"
)

// WithLink returns a copy with one more link, written "A,B". It takes the port after each bridge's
// highest, and the highest cost of the links at its bridges, so that it is more spare than shortcut.
func (t *Topology) WithLink(text string) (*Topology, error) {
	bridges, err := t.findPair(text)
	if err != nil {
		return nil, err
	}
	edited := t.Clone()
	edited.Links = append(edited.Links, Link{Cost: 1})
	link, cables := &edited.Links[len(t.Links)], t.cables()
	for side, end := range link.ends() {
		end.Bridge = bridges[side]
		for _, c := range cables[end.Bridge] {
			end.Port, link.Cost = max(end.Port, c.near.Port), max(link.Cost, t.Links[c.link].CostAt(c.near))
		}
		end.Port++
	}
	if link.A.Bridge == link.B.Bridge {
		link.B.Port++
	}
	return edited, edited.Validate()
}

// findPair returns the bridges of "A,B", whose names may themselves hold commas.
func (t *Topology) findPair(text string) ([2]int, error) {
	err := fmt.Errorf("%q is not two bridges: write A,B", text)
	for i, r := range text {
		if r != ',' {
			continue
		}
		a, errA := t.Find(text[:i])
		b, errB := t.Find(strings.TrimPrefix(text[i+1:], " "))
		err = cmp.Or(errA, errB)
		if err == nil {
			return [2]int{a, b}, nil
		}
	}
	return [2]int{}, err
}

// WithCost returns a copy in which both ends of a link have a cost, written "A,B=N" or "A:PORT=N".
func (t *Topology) WithCost(text string) (*Topology, error) {
	index, cost, err := t.FindCost(text)
	if err != nil {
		return nil, err
	}
	edited := t.Clone()
	link := &edited.Links[index]
	link.Cost, link.A.Cost, link.B.Cost = cost, 0, 0
	return edited, nil
}

// FindCost reads the link and the cost of "A,B=N" or "A:PORT=N".
func (t *Topology) FindCost(text string) (link int, cost uint32, err error) {
	i := strings.LastIndex(text, "=")
	if i < 0 {
		return 0, 0, fmt.Errorf("%q has no cost: write A,B=N", text)
	}
	link, errLink := t.FindLink(text[:i])
	n, errCost := parseWhole("a cost", text[i+1:], 1, maxCost)
	return link, uint32(n), cmp.Or(errLink, errCost)
}

// WithDefences returns a copy in which a port has more defences, written "A:PORT=loop-guard,edge". Without
// a port, they are for every port between two bridges. The list "none" takes all away, without a port from every one.
func (t *Topology) WithDefences(text string) (*Topology, error) {
	i := strings.LastIndex(text, "=")
	var added model.Defences
	var err error
	if list := text[i+1:]; list != "none" {
		added, err = model.ParseDefences(list)
		if added == 0 {
			return nil, cmp.Or(err, fmt.Errorf("%q names no defences: write A:PORT=loop-guard", text))
		}
	}
	var only End
	if i >= 0 {
		only, err = t.FindEnd(text[:i])
	}
	edited := t.Clone()
	for link := range edited.Links {
		for _, end := range edited.Links[link].ends() {
			switch wanted := *end == only || i < 0 && (added == 0 || !t.toHost(t.Links[link])); {
			case wanted && added == 0:
				end.Defences = 0
			case wanted:
				end.Defences |= added
			}
		}
	}
	return edited, err
}

// FindEnd returns the end that is written as "A:PORT", or as "A,B" for A's end of the link to B.
func (t *Topology) FindEnd(text string) (End, error) {
	index, err := t.FindLink(text)
	if err != nil {
		return End{}, err
	}
	link := t.Links[index]
	a, b := t.Bridges[link.A.Bridge].Name, t.Bridges[link.B.Bridge].Name
	isA := slices.Contains([]string{a + ":" + link.A.Label, a + "," + b, a + ", " + b}, text)
	if text == t.numbered(link.A) || isA && text != t.numbered(link.B) {
		return link.A, nil
	}
	return link.B, nil
}

// EndName returns text that [Topology.FindEnd] maps to an end. It has the port's label if that will do.
func (t *Topology) EndName(end End) string {
	if end.Label != "" {
		labelled := t.Bridges[end.Bridge].Name + ":" + end.Label
		if found, err := t.FindEnd(labelled); err == nil && found == end {
			return labelled
		}
	}
	return t.numbered(end)
}

func (t *Topology) numbered(end End) string {
	return t.Bridges[end.Bridge].Name + ":" + strconv.Itoa(int(end.Port))
}

func (t *Topology) toHost(l Link) bool {
	return t.Bridges[l.A.Bridge].Kind == edge.EndHost || t.Bridges[l.B.Bridge].Kind == edge.EndHost
}

// WithoutHosts returns the bridges of a network, and the links between them. One that had a host is not transit.
// The result is t itself if that has no end host.
func (t *Topology) WithoutHosts() *Topology {
	isHost := func(b Bridge) bool { return b.Kind == edge.EndHost }
	if !slices.ContainsFunc(t.Bridges, isHost) {
		return t
	}
	rest, index := t.Clone(), make([]int, len(t.Bridges))
	rest.Bridges, rest.Links = nil, slices.DeleteFunc(rest.Links, t.toHost)
	for i, cables := range t.cables() {
		b := t.Bridges[i]
		b.Transit = b.Transit && !slices.ContainsFunc(cables, func(c cable) bool { return isHost(t.Bridges[c.far.Bridge]) })
		if isHost(b) {
			delete(rest.Settings, b.Name)
		} else {
			index[i], rest.Bridges = len(rest.Bridges), append(rest.Bridges, b)
		}
	}
	for i := range rest.Links {
		for _, end := range rest.Links[i].ends() {
			end.Bridge = index[end.Bridge]
		}
	}
	return rest
}
