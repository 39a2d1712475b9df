import { find } from "./dom.js";
/** @import { Address, Place } from "./address.js" */

/** Filters chooses among the rows of a list by protocol, verdict and text. */
export class Filters {
  /** @param {Element} list @param {Address} address */
  constructor(list, address) {
    this.count = find(list, ".filters output", HTMLOutputElement);
    this.controls = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...list.querySelectorAll(".filters [name]")]);
    let claim = "";
    // A minor row is also found by the name of the one that it belongs to.
    this.rows = [...find(list, "tbody", HTMLTableSectionElement).rows].map((row) => {
      if (!row.matches(".minor")) claim = find(row, ".name", HTMLElement).textContent;
      return { row, text: `${claim} ${row.textContent}`.toLowerCase() };
    });
    for (const control of this.controls) {
      control.addEventListener("input", () => address.go({ ...address.place, anchor: "", [control.name]: control.value }, control.name));
    }
  }

  /** @param {Place} place */
  show({ protocol = "", verdict = "", text = "" }) {
    /** @type {Record<string, string>} */
    const values = { protocol, verdict, text };
    for (const control of this.controls) if (control.value !== values[control.name]) control.value = values[control.name];
    const words = text.toLowerCase().split(" ");
    /** @type {HTMLElement | undefined} */
    let major;
    let count = 0;
    for (const { row, text } of this.rows) {
      const { kind, protocols = "" } = row.dataset;
      const matches = (!protocol || protocols.split(" ").includes(protocol)) && (!verdict || kind === verdict) && words.every((word) => text.includes(word));
      row.hidden = !matches;
      count += Number(matches);
      if (!row.matches(".minor")) major = row;
      else if (matches && major) major.hidden = false; // It would make no sense alone.
    }
    this.count.value = `${count} of ${this.rows.length} match`;
  }
}
