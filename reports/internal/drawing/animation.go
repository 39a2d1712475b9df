package drawing

import (
	"maps"
	"slices"
	"strings"

	"github.com/loopfree/loopfree/reports/internal/words"
)

// mostFlows limits the frames that an animation offers, since each may need an arrow on every link.
const mostFlows = 500

// Animation is every picture of a run, for every frame that can be chosen. As JSON it is the type
// Animation of picture.js.
type Animation struct {
	// Marks holds one SVG element for each mark, bottom first. Those that are not in the last
	// picture of the first choice have display="none".
	Marks string `json:"-"`
	// Tracks say when marks come and go. A track is a list of cues, and a cue is a moment followed
	// by the marks that are switched then. Each track goes on from the first moment of the one
	// before it, which it mostly resembles.
	// The first track is part of every picture, with that of one tree and that of one choice.
	Tracks  [][][]int `json:"tracks"`
	Trees   []Tree    `json:"trees"`
	Choices []Choice  `json:"choices"`
	// Whole is the area of the network, and Focus that of what goes wrong.
	Whole Area `json:"whole"`
	Focus Area `json:"focus"`
	// Targets holds what can be selected, to go below the marks.
	Targets  string   `json:"-"`
	Callouts Callouts `json:"callouts"`
	// Omitted counts the frames that did not fit into Choices.
	Omitted  int    `json:"-"`
	Legend   []Key  `json:"-"`
	Footnote string `json:"-"`
}

// Choice is a frame whose arrows can be shown.
type Choice struct {
	Label string `json:"label"`
	Track int    `json:"track"`
	// Tree indexes the one that the frame travels on.
	Tree int `json:"tree"`
	// Arrows is false for the choice of no frame.
	Arrows bool `json:"arrows"`
	// Loops says whether the frame loops at any moment.
	Loops bool `json:"-"`
}

// Tree is a spanning tree or an instance, as in which links and ports can be shown.
type Tree struct {
	Label string `json:"label"`
	Track int    `json:"track"`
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
	flips  map[TreeChoice][][]int // see [Scene.flippedEnds]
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
		func(i int) []mark { return r.treeMarks(choice, i) })
}

func (r *recorder) recordFlow(f flow) (track int, loops bool) {
	moments, tree := r.run.Moments, r.treeFor(&f.frame)
	var arrows []int // the ends that those drawn last lead to
	crossed := func(end int) bool { return slices.Contains(arrows, end) || slices.Contains(arrows, r.Ends[end].Peer) }
	same := func(i int) bool {
		return f.sent[i] == f.sent[i-1] && !r.violatedBy(f.frame, i) &&
			(!f.sent[i] || sameFlow(moments[i-1].Snapshot, moments[i].Snapshot, f.frame) && !slices.ContainsFunc(r.flips[tree][i], crossed))
	}
	track = r.record(same, func(i int) (marks []mark) {
		if f.sent[i] {
			marks = r.flowMarks(f.frame, i)
		}
		loops, arrows = loops || uses(marks, loopArrow), arrowEnds(marks)
		return append(marks, puzzleMarks(moments[i].Snapshot, f.frame, tree, arrows)...)
	})
	return track, loops
}

// Animate draws the whole run. The first choice is the frame that goes wrong, or else no frame.
func (s *Scene) Animate() *Animation {
	r := &recorder{Scene: s, used: markSet{}, flips: map[TreeChoice][][]int{}}
	flows := s.flows()
	a := &Animation{Whole: s.whole(), Focus: s.focus(), Targets: s.targets(), Callouts: s.callouts(), Omitted: max(0, len(flows)-mostFlows)}
	flows = flows[:len(flows)-a.Omitted]

	r.record(func(int) bool { return false }, s.eventMarks)
	var trees []TreeChoice
	indexOf := func(tree TreeChoice) int {
		if !slices.Contains(trees, tree) {
			trees, r.flips[tree] = append(trees, tree), s.flippedEnds(tree)
			a.Trees = append(a.Trees, Tree{s.treeLabel(tree), r.recordTree(tree)})
		}
		return slices.Index(trees, tree)
	}
	none := Choice{Label: "no frames", Tree: indexOf(s.treeFor(nil))}
	labels := words.Unique{}
	for _, f := range flows {
		a.Choices = append(a.Choices, Choice{Label: labels.Take(s.frameLabel(f.frame)), Tree: indexOf(s.treeFor(&f.frame)), Arrows: true})
	}
	for i, f := range flows {
		a.Choices[i].Track, a.Choices[i].Loops = r.recordFlow(f)
	}
	none.Track = r.record(func(int) bool { return true }, func(int) []mark { return nil })
	place := 0
	if s.violation.Frame != nil {
		place = 1
	}
	a.Choices = slices.Insert(a.Choices, place, none)
	r.finish(a)
	return a
}

func (s *Scene) treeLabel(tree TreeChoice) string {
	if tree == mainTree {
		return "the spanning tree"
	}
	return "the tree of " + words.Printable(s.Name(int(tree)))
}

func (a *Animation) tracksOf(c Choice) []int { return []int{0, a.Trees[c.Tree].Track, c.Track} }

// finish numbers the marks and draws them.
func (r *recorder) finish(a *Animation) {
	marks, numbers := slices.SortedFunc(maps.Keys(r.used), compareMarks), map[mark]int{}
	var svg strings.Builder
	for i, m := range marks {
		numbers[m] = i
		element := r.draw(m)
		if !slices.ContainsFunc(a.tracksOf(a.Choices[0]), func(track int) bool { return r.final[track][m] }) {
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
