import { Camera } from "./camera.js";
import { find, onClick } from "./dom.js";
import { Layer, positionOf } from "./layer.js";
/** @import { Area } from "./camera.js" */

/**
 * @typedef {object} Animation
 * @property {number[][][]} tracks Each a list of cues: a moment, then the marks switched at it.
 * @property {{label: string, track: number}[]} trees
 * @property {{label: string, track: number, tree: number, arrows: boolean}[]} choices
 * @property {Area} focus
 * @property {{leastScale: number}} callouts
 *
 * @typedef {[kind: "bridge" | "link", number: number, look: string]} Outline
 */

/** @param {Set<number>} marks @param {number[]} cue */
function applyCue(marks, cue) {
  for (const mark of cue.slice(1)) if (!marks.delete(mark)) marks.add(mark);
}

/** Picture shows the marks of a moment. Those of all moments come with the page. */
export class Picture {
  /** @param {Element} figure @param {Animation} animation */
  constructor(figure, animation) {
    this.animation = animation;
    /** How far a mark may reach from where it stands: half the width of the widest bridge, and a little more. */
    this.reach = 60 + Math.max(...[...figure.querySelectorAll(".targets rect")].map((box) => Number(box.getAttribute("width")) / 2));
    this.layer = new Layer(find(figure, ".marks", SVGGElement));
    /** @type {number[]} This moment's marks, bottom first. */
    this.current = [];
    /** @type {ReturnType<typeof positionOf>[]} By mark, once it has been needed. */
    this.positions = [];
    this.camera = new Camera(figure, () => this.drawView());
    this.svg = this.camera.svg;
    this.overlay = find(figure, ".overlay", SVGGElement);
    this.targets = { bridge: [...figure.querySelectorAll("rect[data-bridge]")], link: [...figure.querySelectorAll("path[data-link]")] };

    const showFocus = () => this.camera.fit(animation.focus, animation.callouts.leastScale);
    onClick(figure, ".zoom-focus", showFocus);
    if (this.camera.scaleFor(this.camera.whole) >= Camera.readable) this.camera.fit(this.camera.whole);
    else showFocus();
  }

  /** Returns the marks that a track shows at a moment. @param {number} track @param {number} moment */
  marksOf(track, moment) {
    /** @type {Set<number>} */
    const marks = new Set();
    // A track goes on from the first moment of the one before it.
    for (const earlier of this.animation.tracks.slice(0, track)) applyCue(marks, earlier[0]);
    for (const cue of this.animation.tracks[track]) if (cue[0] <= moment) applyCue(marks, cue);
    return [...marks];
  }

  /** @param {number} moment @param {number} choice @param {number} tree */
  draw(moment, choice, tree) {
    const { choices, trees } = this.animation;
    const visible = new Set([0, trees[tree].track, choices[choice].track].flatMap((track) => this.marksOf(track, moment)));
    this.current = [...visible].sort((a, b) => a - b);
    this.drawView();
  }

  /** Of many marks, it leaves out those that are out of view. */
  drawView() {
    const many = 1000;
    const { x, y, view: [, , width, height] } = this.camera;
    this.layer.show(this.current.length < many ? this.current : this.current.filter((number) => {
      const at = (this.positions[number] ??= positionOf(this.layer.marks[number]));
      return !at || (Math.abs(at.x - x) < width / 2 + this.reach && Math.abs(at.y - y) < height / 2 + this.reach);
    }));
  }

  /** Returns this moment's marks of a class. @param {string} name */
  shown(name) {
    return this.current.map((number) => this.layer.marks[number]).filter((mark) => mark.classList.contains(name));
  }

  /** Brings the first of this moment's marks of these classes into view. @param {string[]} names */
  reveal(...names) {
    const at = names.flatMap((name) => this.shown(name)).map(positionOf).at(0);
    if (at) this.camera.reveal([at.x - 30, at.y - 25, 60, 50]);
  }

  /** Outlines some bridges and links, and no others. @param {Outline[]} outlines */
  outline(outlines) {
    this.overlay.replaceChildren(...outlines.map(([kind, number, look]) => {
      const copy = /** @type {Element} */ (this.targets[kind][number].cloneNode());
      copy.removeAttribute("data-" + kind);
      copy.setAttribute("class", look);
      return copy;
    }));
  }
}
