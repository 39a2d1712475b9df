import { find, make } from "./dom.js";
/** @import { Picture } from "./picture.js" */

/** Returns the lines of a mark's tooltip: where it is, and then what it says. @param {Element} mark */
function linesOf(mark) {
  return find(mark, "title", SVGTitleElement).textContent.split("\n");
}

/** Narration puts the current step, and what the picture shows then, into words. */
export class Narration {
  /** @param {HTMLElement} section @param {Picture} picture */
  constructor(section, picture) {
    this.picture = picture;
    this.steps = [...section.querySelectorAll(".steps > li")];
    this.panel = find(section, ".now", HTMLElement);
    this.inFlight = find(section, ".in-flight", HTMLElement);
    this.puzzles = find(section, ".puzzles", HTMLElement);
    this.stateOpen = section.querySelector(".steps details[open]") !== null;
  }

  /** Copies a step's words into the panel. The private state stays as the reader has folded it. @param {number} moment */
  tell(moment) {
    const step = this.steps.at(moment);
    if (!step) return;
    if (this.panel.contains(document.activeElement)) this.panel.focus({ preventScroll: true });
    this.stateOpen = this.panel.querySelector("details")?.open ?? this.stateOpen;
    this.panel.replaceChildren(...step.cloneNode(true).childNodes);
    this.panel.querySelector("details")?.toggleAttribute("open", this.stateOpen);
    this.listMessages();
  }

  listMessages() {
    const most = 20;
    const lines = this.picture.shown("messages").map(linesOf).flatMap(([link, ...messages]) => messages.map((message) => `${link} ${message}`));
    if (lines.length > most) lines.splice(most, Infinity, `and ${lines.length - most} more. Select a bridge or a link to see its queues.`);
    find(this.inFlight, "ul", HTMLElement).replaceChildren(...lines.map((line) => make("li", line)));
    this.inFlight.hidden = lines.length === 0;
  }

  /** Gives each reason why an arrow meets a discarding port. They hold for the frames' own tree. @param {boolean} isOtherTree */
  explain(isOtherTree) {
    const most = 3;
    const marks = isOtherTree ? [] : this.picture.shown("puzzle").map(linesOf);
    const items = [...Map.groupBy(marks, ([, reason]) => reason)].map(([reason, group]) => {
      const places = group.slice(0, most).map(([place]) => place).join(", ");
      return make("li", `At ${places}${group.length > most ? ` and ${group.length - most} more` : ""}: ${reason}`);
    });
    find(this.puzzles, "ul", HTMLElement).replaceChildren(...items);
    find(this.puzzles, ".other-tree", HTMLElement).hidden = !isOtherTree;
    this.puzzles.hidden = !isOtherTree && items.length === 0;
  }
}
