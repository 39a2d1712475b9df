import { find, onClick } from "./dom.js";
import { followGestures } from "./gestures.js";

/** @typedef {[left: number, top: number, width: number, height: number]} Area */

/** Camera pans and zooms a picture. It does not use the viewBox, at each change of which a browser sets all text again. */
export class Camera {
  /** The most that a fitted picture is enlarged, and the least scale at which names can be read. */
  static largest = 1.5;
  static readable = 0.65;

  /**
   * @param {Element} figure It has the picture, which is whole at first, and the buttons that zoom.
   * @param {() => void} [onMove]
   */
  constructor(figure, onMove) {
    this.onMove = onMove;
    this.svg = find(figure, ".network", SVGSVGElement);
    const { x, y, width, height } = this.svg.viewBox.baseVal;
    /** @type {Area} */
    this.whole = [x, y, width, height];
    /** @type {Area} */
    this.view = this.whole;
    this.svg.removeAttribute("viewBox");
    this.world = find(figure, ".world", SVGGElement);
    this.x = this.y = 0;
    this.scale = 1;
    /** @type {(() => void) | null} What sets the view again as the window changes, until the reader takes over. */
    this.refit = null;

    new ResizeObserver(() => (this.refit ? this.refit() : this.apply())).observe(this.svg);
    followGestures(this);
    onClick(figure, ".zoom-in", () => this.zoom(1.5));
    onClick(figure, ".zoom-out", () => this.zoom(1 / 1.5));
    onClick(figure, ".zoom-whole", () => this.fit(this.whole));
  }

  /** Keeps a point of the window where it is. @param {number} x @param {number} y @param {number} factor */
  zoomAt(x, y, factor) {
    const box = this.svg.getBoundingClientRect();
    const right = x - box.left - box.width / 2;
    const down = y - box.top - box.height / 2;
    this.pan(right, down);
    this.zoom(factor);
    this.pan(-right, -down);
  }

  /** @param {Area} area */
  scaleFor([, , width, height]) {
    return Math.min(this.svg.clientWidth / width, this.svg.clientHeight / height);
  }

  /** Shows an area, or its middle if that would take less than a scale. @param {Area} area */
  fit(area, least = 0) {
    const [left, top, width, height] = area;
    this.refit = () => this.fit(area, least);
    this.x = left + width / 2;
    this.y = top + height / 2;
    this.scale = Math.max(least, Math.min(this.scaleFor(area), area === this.whole ? Camera.largest : 1));
    this.apply();
  }

  /** @param {number} factor */
  zoom(factor) {
    this.refit = null;
    this.scale = Math.min(Math.max(this.scale * factor, this.scaleFor(this.whole) / 2), 4);
    this.apply();
  }

  /** Moves by screen pixels. @param {number} right @param {number} down */
  pan(right, down) {
    this.refit = null;
    this.x += right / this.scale;
    this.y += down / this.scale;
    this.apply();
  }

  /** Brings an area to the middle unless it is in view. @param {Area} area */
  reveal([left, top, width, height]) {
    const right = left + width / 2 - this.x;
    const down = top + height / 2 - this.y;
    if (2 * Math.abs(right) + width > this.view[2] || 2 * Math.abs(down) + height > this.view[3]) this.pan(right * this.scale, down * this.scale);
  }

  /** Brings a shape into view, as near as lets it be read and seen whole. @param {SVGGraphicsElement} shape */
  approach(shape) {
    const around = 40;
    const { x, y, width, height } = shape.getBBox();
    /** @type {Area} */
    const area = [x - around, y - around, width + 2 * around, height + 2 * around];
    if (this.scale < Camera.readable || this.scale > this.scaleFor(area)) this.fit(area);
    else this.reveal([x, y, width, height]);
  }

  apply() {
    const width = this.svg.clientWidth / this.scale;
    const height = this.svg.clientHeight / this.scale;
    if (!(width > 0 && height > 0)) return; // The picture is hidden.
    const distance = String(1 / this.scale);
    this.view = [this.x - width / 2, this.y - height / 2, width, height];
    this.world.setAttribute("transform", `scale(${this.scale}) translate(${-this.view[0]} ${-this.view[1]})`);
    if (this.svg.style.getPropertyValue("--distance") !== distance) this.svg.style.setProperty("--distance", distance);
    this.svg.classList.toggle("far", this.scale < Camera.readable);
    this.onMove?.();
  }
}
