import { Chart } from "./chart.js";
import { find } from "./dom.js";
import { Narration } from "./narration.js";
import { Picture } from "./picture.js";
import { Player } from "./player.js";
import { Selector } from "./selection.js";
/** @import { Address, Place } from "./address.js" */
/** @import { Facts } from "./inspector.js" */
/** @import { Animation } from "./picture.js" */
/** @import { Ways } from "./ways.js" */

/** @typedef {{animation: Animation, facts: Facts, ways: Ways | null}} RunData */

/** Explorer shows a place in one run. Its controls only change the address. */
export class Explorer {
  /** @param {HTMLElement} section @param {Address} address */
  constructor(section, address) {
    /** @type {RunData} */
    const data = JSON.parse(find(section, "script", HTMLScriptElement).text);
    /** @param {Place} changes @param {string} [series] */
    this.change = (changes, series) => address.go({ ...address.place, anchor: section.id, ...changes }, series);
    this.section = section;
    this.animation = data.animation;
    this.picture = new Picture(find(section, "figure", HTMLElement), data.animation);
    this.player = new Player(section, this.picture.camera, this.change);
    this.narration = new Narration(section, this.picture);
    this.selector = new Selector(section, data, this.picture, this.change);
    /** The whole chart, and then the folded one. A run may have neither. */
    this.charts = [...section.querySelectorAll("div.chart")].map((chart) => new Chart(/** @type {HTMLElement} */ (chart)));
    this.frames = find(section, ".frames", HTMLSelectElement);
    this.tree = find(section, "select.tree", HTMLSelectElement);
    /** What was shown last. The camera moves only for what differs. */
    this.before = { moment: -1, choice: 0 };

    this.frames.addEventListener("change", () => this.change({ frames: data.animation.choices[this.frames.selectedIndex].label, tree: "" }, "frames"));
    this.tree.addEventListener("change", () => this.change({ tree: data.animation.trees[this.tree.selectedIndex].label }, "tree"));
    section.addEventListener("click", (event) => this.follow(event));
  }

  /** Goes where the thing that was clicked leads. @param {MouseEvent} event */
  follow({ target }) {
    const source = target instanceof Element ? target.closest("[data-step], [data-bridge], [data-link]") : null;
    if (!(source instanceof HTMLElement || source instanceof SVGElement)) return;
    const { step, bridge, link } = source.dataset;
    if (bridge) this.selector.selectBridge(Number(bridge));
    else if (link) this.selector.selectLink(Number(link));
    else this.change(source.matches(".fold") ? { step, steps: "all" } : { step });
    if (source.matches(".steps *")) this.narration.panel.focus();
  }

  /** @param {Place} place */
  show(place) {
    this.player.show(place);
    const { moment, folded } = this.player;
    const { choices, trees } = this.animation;
    const choice = Math.max(0, choices.findIndex(({ label }) => label === place.frames));
    const named = trees.findIndex(({ label }) => label === place.tree);
    const tree = named < 0 ? choices[choice].tree : named;
    const isOtherTree = choices[choice].arrows && tree !== choices[choice].tree;
    const chart = this.charts.at(folded ? 1 : 0);

    this.frames.selectedIndex = choice;
    this.tree.selectedIndex = tree;
    this.section.classList.toggle("folded", folded);
    this.picture.svg.classList.toggle("foreign", isOtherTree);
    for (const other of this.charts) other.element.hidden = other !== chart;
    this.picture.draw(moment, choice, tree);
    if (moment !== this.before.moment) this.narration.tell(moment);
    this.narration.explain(isOtherTree);
    this.selector.show(place, moment);
    chart?.show(moment);
    this.moveCamera(moment, choice);
  }

  /** @param {number} moment @param {number} choice */
  moveCamera(moment, choice) {
    const before = this.before;
    this.before = { moment, choice };
    if (choice !== before.choice) this.picture.reveal("halo", "target");
    else if (moment === before.moment) return;
    else if (moment === this.player.last) this.picture.reveal("halo", "faulty");
    else this.picture.reveal("acting");
    if (before.moment < 0) this.selector.approach();
  }
}
