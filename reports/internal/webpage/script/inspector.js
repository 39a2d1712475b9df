import { buttonTo, make } from "./dom.js";

/**
 * @typedef {object} Topic
 * @property {number} title Indexes the texts, as do the omission, and a row's name and values.
 * @property {number} [omission] Why nothing is known before the moment `from`.
 * @property {number} [from]
 * @property {number[][]} [rows] Each a name and a link, and then pairs of a moment and the value from then on.
 *
 * @typedef {{name: string, joins: number[], topics: Topic[]}} Subject
 * @typedef {{texts: string[], bridges: Subject[], links: Subject[]}} Facts
 * @typedef {{name: string, link: number, value: string, was: string, since: number}} Fact `since` is 0 if it has not changed.
 */

/** Inspector shows what a bridge or a link holds at a moment. */
export class Inspector {
  /** @param {HTMLElement} panel @param {Facts} facts */
  constructor(panel, facts) {
    this.panel = panel;
    this.facts = facts;
    this.moment = 0;
    /** @type {Map<string, boolean>} By title, the topics that the reader has folded or unfolded. */
    this.unfolded = new Map();
  }

  /** @param {Topic} topic @returns {Fact[]} */
  read({ rows = [], from = 0 }) {
    const { texts } = this.facts;
    return rows.flatMap((row) => {
      const at = row.findLastIndex((moment, i) => i >= 2 && i % 2 === 0 && moment <= this.moment);
      if (at < 0) return [];
      return { name: texts[row[0]], link: row[1], value: texts[row[at + 1]], was: at > 2 ? texts[row[at - 1]] : "", since: row[at] > from ? row[at] : 0 };
    });
  }

  /** @param {number} bridge @param {number} moment @param {Node[]} lead What goes first. */
  showBridge(bridge, moment, lead) {
    const { bridges, links, texts } = this.facts;
    const { name, joins, topics } = bridges[bridge];
    this.moment = moment;
    const across = (/** @type {number} */ link) => buttonTo("to " + bridges[links[link].joins.find((end) => end !== bridge) ?? bridge].name, "link", link);
    const own = topics.map((topic) => {
      const omitted = moment < (topic.from ?? 0) ? texts[topic.omission ?? 0] : "";
      return this.topic(texts[topic.title], this.read(topic), omitted, across);
    });
    this.fill("Bridge " + name, [...lead, ...own, this.queues(joins)]);
  }

  /** @param {number} link @param {number} moment */
  showLink(link, moment) {
    const { bridges, links } = this.facts;
    const { name, joins, topics } = links[link];
    this.moment = moment;
    const ends = [...new Set(joins)].map((bridge) => {
      const facts = bridges[bridge].topics.flatMap((topic) => this.read(topic)).filter((fact) => fact.link === link);
      return this.topic("At " + bridges[bridge].name, facts);
    });
    const buttons = make("p", "Between ", buttonTo(bridges[joins[0]].name, "bridge", joins[0]), " and ", buttonTo(bridges[joins[1]].name, "bridge", joins[1]));
    this.fill("Link " + name, [buttons, this.topic("Cable", this.read(topics[0])), ...ends, this.queues([link])]);
  }

  /** A link's second topic is its queues. @param {number[]} links */
  queues(links) {
    const facts = links.flatMap((link) => this.read(this.facts.links[link].topics[1]));
    return this.topic("Queues", facts, facts.some((fact) => fact.value) ? "" : "Nothing is in flight.");
  }

  /**
   * Lists facts, and marks those that changed last. Of those that are gone, it lists only these.
   * @param {string} title @param {Fact[]} facts @param {(link: number) => Node} [across]
   */
  topic(title, facts, note = "", across) {
    const many = 24;
    const latest = facts.reduce((most, fact) => Math.max(most, fact.since), 0);
    const isNew = (/** @type {Fact} */ fact) => latest > 0 && fact.since === latest;
    const listed = facts.filter((fact) => fact.value || isNew(fact));
    if (listed.length === 0 && !note) return "";
    const summary = make("summary", title, make("small", latest ? ` last changed in step ${latest}` : ""));
    const details = make("details", summary, note && make("p", note));
    const addRows = () => details.append(make("table", ...listed.map((fact) => make("tr",
      make("th", fact.name, " ", across && fact.link >= 0 ? across(fact.link) : ""),
      isNew(fact) ? make("td", make("mark", fact.value || "gone"), " ", make("del", fact.was)) : make("td", fact.value),
    ))));
    // Rows that are folded away are not made, since there may be thousands.
    details.open = this.unfolded.get(title) ?? listed.length <= many;
    if (details.open) addRows();
    summary.addEventListener("click", () => {
      this.unfolded.set(title, !details.open);
      if (!details.querySelector("table")) addRows();
    });
    return details;
  }

  /** @param {string} heading @param {(Node | string)[]} parts */
  fill(heading, parts) {
    const close = buttonTo("Close", "bridge", -1);
    close.className = "close";
    this.panel.hidden = false;
    if (this.panel.contains(document.activeElement)) this.panel.focus({ preventScroll: true });
    this.panel.replaceChildren(close, make("h3", heading), ...parts);
  }
}
