import { find } from "./dom.js";
import { Layer, positionOf } from "./layer.js";

/** Chart moves the cursor of a sequence chart. */
export class Chart {
  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
    this.cursor = find(element, ".cursor", HTMLElement);
    this.pitch = find(element, ".row rect", SVGRectElement).height.baseVal.value;
    this.layer = new Layer(find(element, ".events", SVGGElement));
    this.rows = this.layer.marks.map(({ dataset }, number) => ({ number, moment: Number(dataset.step), sender: Number(dataset.sender) }));
    element.addEventListener("scroll", () => this.drawRows());
    new ResizeObserver(() => this.drawRows()).observe(element);
  }

  /** Draws the rows near those in view, and the ones that receive their messages. */
  drawRows() {
    const spare = 30;
    const first = this.element.scrollTop / this.pitch - spare;
    const last = first + this.element.clientHeight / this.pitch + 2 * spare;
    const isNear = (/** @type {number} */ number) => number >= first && number <= last;
    this.layer.show(this.rows.filter((row) => isNear(row.number) || isNear(row.sender)).map((row) => row.number));
  }

  /** @param {number} moment */
  show(moment) {
    const row = this.rows.findLastIndex((row) => row.moment <= moment);
    const left = positionOf(this.layer.marks[row].querySelector(".event"))?.x ?? 0;
    this.cursor.style.translate = `0 ${row * this.pitch}px`;
    // Unlike scrollIntoView, this leaves the page itself where it is.
    this.element.scrollTo(left - this.element.clientWidth / 2, row * this.pitch - this.element.clientHeight * 0.55);
    this.drawRows();
  }
}
