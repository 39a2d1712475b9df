package certificate

import (
	"bufio"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/loopfree/loopfree/internal/system"
)

// linkSets is the stages of one system. The first state is in those of the first group.
type linkSets struct {
	Slice    *system.SliceName `json:"slice,omitempty"`
	Glossary system.Glossary   `json:"glossary"`
	Groups   [][]storedStage   `json:"outsets"`
}

// storedStage is a [system.Stage] with names from the glossary.
type storedStage struct {
	// Failures holds, for each failure, repair or mishap, a [system.ActionKind] and a link, a bridge or the mishap's position.
	Failures   [][2]int32 `json:"faults,omitempty"`
	FreeTimers bool       `json:"free_timers,omitempty"`
	Noisy      bool       `json:"noisy,omitempty"`
	Next       int        `json:"next"`
	// Sets is varints, deflated. For each bridge it has a count and so many vertices: a state, an incarnation, 1
	// if the timer has fired, and its notices. For each link it then has a count and so
	// many tuples: two vertices, two queues, and the link's toggles so far.
	Sets []byte `json:"sets"`
}

func storeLinks(sys *system.System, groups [][]system.Stage) linkSets {
	glossary, name := sys.NewGlossary()
	sets := linkSets{Slice: sys.SliceName(), Groups: make([][]storedStage, len(groups))}
	for i, stages := range groups {
		for _, st := range stages {
			stored := storedStage{FreeTimers: st.FreeTimers, Noisy: st.Noisy, Next: st.Next, Sets: packStage(sys, st, name)}
			for _, a := range st.Failures {
				stored.Failures = append(stored.Failures, storeFailure(a))
			}
			sets.Groups[i] = append(sets.Groups[i], stored)
		}
	}
	sets.Glossary = *glossary
	return sets
}

func storeFailure(a system.Action) [2]int32 {
	if a.Kind == system.Mishap {
		return [2]int32{int32(a.Kind), int32(a.Position)}
	}
	return [2]int32{int32(a.Kind), a.At}
}

func packStage(sys *system.System, st system.Stage, name func(slot int, value uint32) uint32) []byte {
	var varints []byte
	put := func(numbers ...uint32) {
		for _, n := range numbers {
			varints = binary.AppendUvarint(varints, uint64(n))
		}
	}
	for bridge, vertices := range st.Vertices {
		put(uint32(len(vertices)))
		for _, v := range vertices {
			put(name(sys.BridgeSlot(bridge), v.Value), uint32(v.Life), map[bool]uint32{true: 1}[v.Fired])
			for _, notices := range []byte(v.Notices) {
				put(uint32(notices))
			}
		}
	}
	for _, tuples := range st.Tuples {
		put(uint32(len(tuples)))
		slices.SortFunc(tuples, func(a, b [5]uint32) int { return slices.Compare(a[:], b[:]) }) // That packs better.
		for _, t := range tuples {
			put(t[0], t[1], name(sys.QueueSlot(0), t[2]), name(sys.QueueSlot(0), t[3]), t[4])
		}
	}
	var packed bytes.Buffer
	w, err := flate.NewWriter(&packed, flate.BestSpeed)
	stopOn(err)
	_, err = w.Write(varints)
	stopOn(errors.Join(err, w.Close()))
	return packed.Bytes()
}

// loadStage reads a stage. Whatever it lets through is checked for closure.
func (p *linkProof) loadStage(at runContext, stored *storedStage) *stage {
	st := &stage{linkProof: p, storedStage: stored, runContext: at, script: p.emptyScript(at.base)}
	for _, failure := range stored.Failures {
		possible := p.failuresAndRepairs(st.script)
		i := slices.IndexFunc(possible, func(a system.Action) bool { return storeFailure(a) == failure })
		if i < 0 {
			p.reject("a stage has a failure or repair that the bounds do not allow")
		}
		st.script = p.extend(st.script, possible[i])
	}
	if stored.Noisy && at.messageBudget == 0 {
		p.reject("a stage disturbs messages more than the bounds allow")
	}
	r := &stageReader{p, bufio.NewReader(flate.NewReader(bytes.NewReader(stored.Sets)))}
	for bridge := range p.sys.Bridges {
		var vertices []system.Vertex
		indices := map[system.Vertex]int32{}
		for i := range r.below(math.MaxInt32) {
			v := system.Vertex{Value: r.value(p.sys.BridgeSlot(bridge)), Life: int32(r.below(len(st.incarnations[bridge]))), Fired: r.below(2) == 1}
			for range st.incarnations[bridge][0].notices {
				v.Notices += string([]byte{byte(r.below(math.MaxUint8 + 1))})
			}
			if _, repeated := indices[v]; repeated {
				r.misfit()
			}
			vertices, indices[v] = append(vertices, v), int32(i)
		}
		st.vertices, st.indices = append(st.vertices, vertices), append(st.indices, indices)
	}
	for link := range p.sys.Topology.Links {
		tuples, bridges := tupleSet{}, p.bridgesOf(link)
		for range r.below(math.MaxInt32) {
			at := [2]int32{int32(r.below(len(st.vertices[bridges[0]]))), int32(r.below(len(st.vertices[bridges[1]])))}
			queues := [2]uint32{r.value(p.sys.QueueSlot(0)), r.value(p.sys.QueueSlot(0))}
			rest := tuple{at: at, toggles: int32(r.below(st.toggles[link] + 1))}
			tuples[rest] = append(tuples[rest], queues)
		}
		for _, queues := range tuples {
			slices.SortFunc(queues, compareQueues)
		}
		st.tuples = append(st.tuples, tuples)
	}
	if _, err := r.ReadByte(); !errors.Is(err, io.EOF) {
		r.misfit()
	}
	return st
}

type stageReader struct {
	*linkProof
	*bufio.Reader
}

func (r *stageReader) misfit() { r.reject("the sets of a stage do not fit this protocol and network") }

func (r *stageReader) below(limit int) int {
	n, err := binary.ReadUvarint(r)
	if err != nil || n >= uint64(limit) {
		r.misfit()
	}
	return int(n)
}

func (r *stageReader) value(slot int) uint32 {
	stopOn(r.ctx.Err())
	value, found := r.find(slot, uint32(r.below(math.MaxInt32)))
	if !found {
		r.misfit()
	}
	return value
}
