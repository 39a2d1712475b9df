/**
 * A place is all that the page shows, and the address spells it as #ANCHOR?step=3&bridge=A. What is missing or empty has its default.
 * @typedef {Partial<Record<"anchor" | "step" | "steps" | "frames" | "tree" | "bridge" | "from" | "link" | "protocol" | "verdict" | "text", string>>} Place
 */

/** @param {string} fragment With its "#". @returns {Place} */
export function parsePlace(fragment) {
  const [anchor, ...query] = fragment.slice(1).split("?");
  const place = Object.fromEntries(new URLSearchParams(query.join("?")));
  try {
    return { ...place, anchor: decodeURIComponent(anchor) };
  } catch {
    return { ...place, anchor }; // It was typed with a bare "%".
  }
}

/** @param {Place} place */
function spellPlace({ anchor = "", ...rest }) {
  const query = String(new URLSearchParams(Object.entries(rest).filter(([, value]) => value)));
  return "#" + encodeURIComponent(anchor) + (query && "?" + query);
}

/** Address keeps the page's place in the browser's history. */
export class Address {
  /** Browsers refuse more than about ten changes a second. */
  static pause = 120;

  /** @param {(place: Place) => void} show */
  constructor(show) {
    this.show = show;
    this.series = "";
    /** A fragment that waits for its turn to be written. */
    this.unwritten = "";
    this.timer = 0;
    addEventListener("popstate", () => {
      this.series = this.unwritten = "";
      show(this.place);
    });
  }

  get place() {
    return parsePlace(this.unwritten || location.hash);
  }

  /** Goes to a place. Moves that follow each other in one series share an entry of the history. @param {Place} place */
  go(place, series = "") {
    const fragment = spellPlace(place);
    if (fragment === spellPlace(this.place)) return this.show(this.place);
    if (series && series === this.series) {
      this.unwritten = fragment;
      this.timer ||= setTimeout(() => this.write(), Address.pause);
    } else {
      this.write();
      history.pushState(null, "", fragment);
      this.series = series;
    }
    this.show(this.place);
  }

  write() {
    clearTimeout(this.timer);
    if (this.unwritten) history.replaceState(null, "", this.unwritten);
    this.timer = 0;
    this.unwritten = "";
  }
}
