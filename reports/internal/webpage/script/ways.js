import { make } from "./dom.js";

/**
 * @typedef {object} Ways
 * @property {[link: number, bridge: number, cost: number][]} ends
 * @property {[end: number, next: number][]} hops
 * @property {string[]} outcomes Outcome i has the index -1-i. The first is that a path arrives.
 * @property {number[][]} taken The index of the first hop, by destination and then by source.
 * @property {number[][]} shortest
 */

/**
 * Returns the path that frames take between two bridges, and a shortest one: their links, and a paragraph on each.
 * @param {Ways} ways @param {string[]} names @param {number} source @param {number} target
 */
export function compareWays(ways, names, source, target) {
  if (target >= ways.taken.length) {
    const told = make("p", `To keep the page small, only the paths to the first ${ways.taken.length} bridges are in it.`);
    return [{ look: "taken", links: [], told }];
  }
  return /** @type {const} */ ([["taken", "Path taken"], ["shortest", "Shortest"]]).map(([look, title]) => {
    const ends = [];
    let index = ways[look][target][source];
    for (; index >= 0; index = ways.hops[index][1]) ends.push(ways.ends[ways.hops[index][0]]);
    const route = [source, ...ends.map(([, bridge]) => bridge)].map((bridge) => names[bridge]).join(" → ");
    const length = `${ends.length} ${ends.length === 1 ? "hop" : "hops"}, cost ${ends.reduce((sum, [, , cost]) => sum + cost, 0)}`;
    const outcome = index === -1 ? length : ways.outcomes[-1 - index];
    const told = make("p", make("b", title + ": "), ends.length > 0 ? `${route} (${outcome})` : outcome);
    told.className = "way " + look;
    return { look, links: ends.map(([link]) => link), told };
  });
}
