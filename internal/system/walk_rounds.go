package system

import "unsafe"

// roundMemo remembers where a walk's rounds lead. One visits every bridge, and most runs end in a few that
// other runs have ended in.
type roundMemo struct {
	byState map[string]rememberedRound
	bytes   int
	// written marks slots while a round is entered.
	written []bool
}

type rememberedRound struct {
	writes []write
	last   performed
}

type write struct {
	slot  int32
	value uint32
}

// perform is [Runner.Do], by way of the memo for the first step of a round.
func (w *Walk) perform(a Action) error {
	r, s := w.runner, w.state
	if a != (Action{Kind: Round}) || r.control(s).turn != 0 {
		return r.Do(s, a)
	}
	key := unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), 4*len(s))
	if known, ok := w.rounds.byState[string(key)]; ok {
		r.changes, r.last = r.changes[:0], known.last
		for _, write := range known.writes {
			r.set(s, int(write.slot), write.value)
		}
		return nil
	}
	before := string(key)
	if err := r.Do(s, a); err != nil || w.Fault() != nil {
		return err
	}
	// The writes keep their order, since that of the ready ends follows from it.
	m, round := &w.rounds, rememberedRound{last: r.last}
	clear(m.written)
	for _, change := range r.changes {
		if slot := change.Slot; !m.written[slot] && s[slot] != w.known[slot] {
			m.written[slot], round.writes = true, append(round.writes, write{slot, s[slot]})
		}
	}
	const perRound = 100
	m.byState[before], m.bytes = round, m.bytes+len(before)+8*cap(round.writes)+perRound
	return nil
}
