import { Address, parsePlace } from "./address.js";
import { Camera } from "./camera.js";
import { find, onClick } from "./dom.js";
import { Explorer } from "./explorer.js";
import { Filters } from "./filters.js";
/** @import { Place } from "./address.js" */

const address = new Address(showPlace);
const sections = [...document.querySelectorAll("section")];
const rows = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("tr[data-anchor]")]);
const filters = [...document.querySelectorAll(".list:has(.filters)")].map((list) => new Filters(list, address));
const isClosed = document.body.matches(".closed");
/** @type {Map<HTMLElement, Explorer>} */
const explorers = new Map();
/** @type {Explorer | undefined} */
let current;
/** @type {string | undefined} */
let shownAnchor;

/** Shows the run that a place names, or else the first, unless the page starts closed. @param {Place} place */
function showPlace(place) {
  const row = rows.find((row) => row.dataset.anchor === place.anchor);
  const numbered = row ? undefined : sections.find((section) => "run-" + section.dataset.number === place.anchor);
  const named = sections.find((section) => section.id === place.anchor) ?? numbered;
  const section = named ?? (isClosed ? undefined : sections.at(0));
  const anchor = named?.id ?? row?.dataset.anchor ?? "";
  const left = shownAnchor;
  shownAnchor = anchor;
  if (anchor !== left) openSection(section, anchor);
  if (!isClosed || !section) for (const list of filters) list.show(place);
  current?.show(place);
  if (anchor !== left) bringIntoView(named, row, left);
}

/** @param {HTMLElement | undefined} section @param {string} anchor */
function openSection(section, anchor) {
  document.body.classList.toggle("in-run", section !== undefined);
  for (const other of sections) other.classList.toggle("open", other === section);
  for (const row of rows) row.ariaCurrent = String(row.dataset.anchor === (anchor || section?.id));
  if (current?.section === section) return;
  current?.player.pause();
  current = section && (explorers.get(section) ?? new Explorer(section, address));
  if (current) explorers.set(current.section, current);
}

/** Back at the list, that is the row which the reader left by. @param {HTMLElement | undefined} section @param {HTMLElement | undefined} row @param {string | undefined} left */
function bringIntoView(section, row, left) {
  if (section && isClosed) {
    scrollTo(0, 0);
    find(section, "h2", HTMLElement).focus({ preventScroll: true });
  } else if (row && !section) {
    row.hidden = false;
    row.querySelector("details")?.toggleAttribute("open", true);
    row.scrollIntoView({ block: "center" });
  } else if (isClosed && document.activeElement?.closest(".filters") === null) {
    const pin = [...document.querySelectorAll("a.pin")].find((pin) => parsePlace(pin.getAttribute("href") ?? "").anchor === left);
    const link = pin ?? rows.find((row) => row.dataset.anchor === left)?.querySelector("a");
    if (link instanceof HTMLElement || link instanceof SVGElement) link.focus();
  }
}

/** A link within the page keeps the filters. @param {MouseEvent} event */
function followLink(event) {
  const fragment = event.target instanceof Element ? event.target.closest("a")?.getAttribute("href") : null;
  if (!fragment || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const { protocol, verdict, text } = address.place;
  const { anchor } = parsePlace(fragment);
  address.go({ anchor, protocol, verdict, text });
  if (!isClosed && current && current.section.id === anchor) find(current.section, "h2", HTMLElement).focus();
}

function switchTheme() {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

for (const figure of document.querySelectorAll(".overview")) {
  const camera = new Camera(figure);
  camera.fit(camera.whole);
}
addEventListener("click", followLink);
addEventListener("keydown", (event) => current?.player.press(event));
onClick(document, ".theme", switchTheme);
showPlace(address.place);
