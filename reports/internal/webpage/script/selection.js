import { find, make } from "./dom.js";
import { Inspector } from "./inspector.js";
import { compareWays } from "./ways.js";
/** @import { Place } from "./address.js" */
/** @import { RunData } from "./explorer.js" */
/** @import { Outline, Picture } from "./picture.js" */

/** Selector lets the reader choose a bridge or a link, and shows the choice. */
export class Selector {
  /** @param {HTMLElement} section @param {RunData} data @param {Picture} picture @param {(changes: Place) => void} change */
  constructor(section, data, picture, change) {
    this.data = data;
    this.picture = picture;
    this.change = change;
    this.names = data.facts.bridges.map((bridge) => bridge.name);
    this.inspector = new Inspector(find(section, ".inspector", HTMLElement), data.facts);
    this.bridge = this.link = -1;

    const field = find(section, ".find", HTMLInputElement);
    field.addEventListener("input", () => field.setCustomValidity(""));
    field.addEventListener("change", () => this.search(field));
  }

  /** A whole name goes before a part of one. @param {HTMLInputElement} field */
  search(field) {
    if (!field.value) return;
    const wanted = field.value.trim().toLowerCase();
    const name = this.names.find((name) => name === field.value) ?? this.names.find((name) => name.toLowerCase().includes(wanted));
    if (name === undefined) {
      field.setCustomValidity("No bridge has that in its name.");
      field.reportValidity();
      return;
    }
    field.value = "";
    this.selectBridge(this.names.indexOf(name));
    this.approach();
  }

  /** In a converged network, the bridge that was selected before becomes the source of a path. @param {number} bridge -1 is none. */
  selectBridge(bridge) {
    const isPair = this.data.ways && bridge >= 0 && bridge !== this.bridge;
    this.change({ bridge: this.names[bridge], from: isPair ? this.names[this.bridge] : "", link: "" });
    if (bridge >= 0) this.inspector.panel.scrollIntoView({ block: "nearest" });
    else this.picture.svg.focus({ preventScroll: true });
  }

  /** @param {number} link */
  selectLink(link) {
    this.change({ bridge: "", from: "", link: this.data.facts.links[link].name });
    this.inspector.panel.scrollIntoView({ block: "nearest" });
  }

  /** Moves the camera to what is selected, or to the whole of a path. */
  approach() {
    if (this.picture.overlay.hasChildNodes()) this.picture.camera.approach(this.picture.overlay);
  }

  /** @param {Place} place @param {number} moment */
  show(place, moment) {
    const source = this.names.findIndex((name) => name === place.from);
    this.bridge = this.names.findIndex((name) => name === place.bridge);
    this.link = this.data.facts.links.findIndex((link) => link.name === place.link);
    /** @type {Outline[]} */
    const outlines = [];
    if (this.bridge >= 0) {
      outlines.push(["bridge", this.bridge, "selected"]);
      this.inspector.showBridge(this.bridge, moment, this.paths(source, outlines));
    } else if (this.link >= 0) {
      outlines.push(["link", this.link, "selected"]);
      this.inspector.showLink(this.link, moment);
    } else {
      this.inspector.panel.hidden = true;
    }
    this.picture.outline(outlines);
  }

  /** Tells the paths from a source to the selected bridge, and adds their outlines. @param {number} source @param {Outline[]} outlines */
  paths(source, outlines) {
    if (!this.data.ways) return [];
    if (source < 0 || source === this.bridge) return [make("p", "Select another bridge to see the path to it.")];
    outlines.push(["bridge", source, "source"]);
    const ways = compareWays(this.data.ways, this.names, source, this.bridge);
    for (const { look, links } of ways) for (const link of links) outlines.push(["link", link, look]);
    return ways.map((way) => way.told);
  }
}
