package drawing

import (
	"maps"
	"slices"
	"strings"
)

// mostFlows limits the frames that an animation offers, since each may need an arrow on every link.
const mostFlows = 500

// Animation is every picture of a run, for every frame that can be chosen. As JSON it is the type
// RunData of player.js.
type Animation struct {
	// Marks holds one SVG element for each mark, bottom first. Those that are not in the last
	// picture of the first choice have display="none".
	Marks string `json:"-"`
	// Tracks say when marks come and go. A track is a list of cues, and a cue is a moment followed
	// by the marks that are switched then. Each track goes on from the first moment of the one
	// before it, which it mostly resembles.
	Tracks  [][][]int `json:"tracks"`
	Choices []Choice  `json:"choices"`
	// Whole is the area of the network, and Focus that of what goes wrong.
	Whole Area `json:"whole"`
	Focus Area `json:"focus"`
	// Omitted counts the frames that did not fit into Choices.
	Omitted  int    `json:"-"`
	Legend   []Key  `json:"-"`
	Footnote string `json:"-"`
}

// Choice is a frame whose arrows can be shown.
type Choice struct {
	Label string `json:"-"`
	// Tracks lists those that together make the picture.
	Tracks []int `json:"tracks"`
	// Loops says whether the frame loops at any moment.
	Loops bool `json:"-"`
}

type cue struct {
	moment   int
	switched []mark
}

type markSet map[mark]bool

// recorder records tracks.
type recorder struct {
	*Scene
	tracks [][]cue
	final  []markSet // by track, for those of the first choice
	start  markSet   // of the latest track
	used   markSet
}

// record adds a track and returns its number. It draws a moment only if it may differ from the one before.
func (r *recorder) record(same func(moment int) bool, marksAt func(moment int) []mark) int {
	var cues []cue
	shown := r.start
	for moment := range r.run.Moments {
		if moment > 0 && same(moment) {
			continue
		}
		now, c := markSet{}, cue{moment: moment}
		for _, m := range marksAt(moment) {
			if !shown[m] && !now[m] {
				c.switched, r.used[m] = append(c.switched, m), true
			}
			now[m] = true
		}
		for m := range shown {
			if !now[m] {
				c.switched = append(c.switched, m)
			}
		}
		shown = now
		if moment == 0 {
			r.start = now
		}
		if moment == 0 || len(c.switched) > 0 {
			cues = append(cues, c)
		}
	}
	r.tracks, r.final = append(r.tracks, cues), append(r.final, shown)
	return len(r.tracks) - 1
}

func (r *recorder) recordTree(choice TreeChoice) int {
	moments := r.run.Moments
	return r.record(
		func(i int) bool { return sameTree(moments[i-1].Snapshot, moments[i].Snapshot, choice) },
		func(i int) []mark { return treeMarks(moments[i].Snapshot, choice) })
}

func (r *recorder) recordFlow(f flow) (track int, loops bool) {
	moments := r.run.Moments
	same := func(i int) bool {
		return f.sent[i] == f.sent[i-1] && !r.violatedBy(f.frame, i) && (!f.sent[i] || sameFlow(moments[i-1].Snapshot, moments[i].Snapshot, f.frame))
	}
	track = r.record(same, func(i int) (marks []mark) {
		if f.sent[i] {
			marks = r.flowMarks(f.frame, i)
		}
		loops = loops || uses(marks, loopArrow)
		return marks
	})
	return track, loops
}

// Animate draws the whole run. The first choice is the frame that goes wrong, or else no frame.
func (s *Scene) Animate() *Animation {
	r := &recorder{Scene: s, used: markSet{}}
	flows := s.flows()
	a := &Animation{Whole: s.whole(), Focus: s.focus(), Omitted: max(0, len(flows)-mostFlows)}
	flows = flows[:len(flows)-a.Omitted]

	events := r.record(func(int) bool { return false }, s.eventMarks)
	trees := map[TreeChoice]int{}
	withTree := func(label string, tree TreeChoice) Choice {
		if _, recorded := trees[tree]; !recorded {
			trees[tree] = r.recordTree(tree)
		}
		return Choice{Label: label, Tracks: []int{events, trees[tree]}}
	}
	for _, f := range flows {
		a.Choices = append(a.Choices, withTree(s.frameLabel(f.frame), s.treeFor(&f.frame)))
	}
	for i, f := range flows {
		track, loops := r.recordFlow(f)
		a.Choices[i].Tracks, a.Choices[i].Loops = append(a.Choices[i].Tracks, track), loops
	}
	place := 0
	if s.violation.Frame != nil {
		place = 1
	}
	a.Choices = slices.Insert(a.Choices, place, withTree("no frames", s.treeFor(nil)))
	r.finish(a)
	return a
}

// finish numbers the marks and draws them.
func (r *recorder) finish(a *Animation) {
	marks, numbers := slices.SortedFunc(maps.Keys(r.used), compareMarks), map[mark]int{}
	var svg strings.Builder
	for i, m := range marks {
		numbers[m] = i
		element := r.draw(m)
		if !slices.ContainsFunc(a.Choices[0].Tracks, func(track int) bool { return r.final[track][m] }) {
			element = strings.Replace(element, " ", ` display="none" `, 1)
		}
		svg.WriteString(element)
	}
	a.Marks, a.Legend, a.Footnote = svg.String(), legend(marks), r.footnote(marks)
	for _, cues := range r.tracks {
		track := make([][]int, len(cues))
		for i, c := range cues {
			track[i] = []int{c.moment}
			for _, m := range c.switched {
				track[i] = append(track[i], numbers[m])
			}
			slices.Sort(track[i][1:])
		}
		a.Tracks = append(a.Tracks, track)
	}
}
