// Every mark of every moment is already in the page. This script shows and hides them.

/**
 * @typedef {object} RunData
 * @property {number[][][]} tracks Each a list of cues: a moment, then the marks switched at it.
 * @property {{tracks: number[]}[]} choices The tracks that make up the picture for each frame.
 * @property {Area} whole
 * @property {Area} focus
 */

/**
 * Returns an element that the page is known to have.
 * @template {Element} T
 * @param {ParentNode} parent @param {string} selector @param {new () => T} type
 * @returns {T}
 */
function find(parent, selector, type) {
  const element = parent.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${selector}`);
}

/** @param {Set<number>} marks @param {number[]} cue */
function applyCue(marks, cue) {
  for (const mark of cue.slice(1)) if (!marks.delete(mark)) marks.add(mark);
}

/** Player steps through one run. */
class Player {
  /** @param {HTMLElement} section */
  constructor(section) {
    this.section = section;
    /** @type {RunData} */
    this.data = JSON.parse(find(section, "script", HTMLScriptElement).text);
    this.picture = find(section, ".network", SVGSVGElement);
    this.slider = find(section, "input", HTMLInputElement);
    this.choice = find(section, "select", HTMLSelectElement);
    this.playButton = find(section, ".play", HTMLButtonElement);
    this.camera = new Camera(this.picture, this.data.whole);
    this.rows = [...section.querySelectorAll(".row")];
    this.moment = this.last = Number(this.slider.max);
    this.timer = 0;
    this.stateOpen = section.querySelector(".steps details[open]") !== null;

    this.onClick(".back", () => this.seek(this.moment - 1));
    this.onClick(".next", () => this.seek(this.moment + 1));
    this.onClick(".play", () => this.togglePlay());
    this.onClick(".zoom-in", () => this.camera.zoom(1.5));
    this.onClick(".zoom-out", () => this.camera.zoom(1 / 1.5));
    this.onClick(".zoom-whole", () => this.camera.fit(this.data.whole));
    this.onClick(".zoom-focus", () => this.camera.fit(this.data.focus));
    this.slider.addEventListener("input", () => this.seek(this.slider.valueAsNumber));
    this.choice.addEventListener("change", () => {
      this.drawPicture();
      this.reveal(".halo", ".target");
    });
    this.rows.forEach((row, moment) => row.addEventListener("click", () => this.seek(moment)));
    this.show(this.last);
    this.camera.open(this.data.focus);
  }

  /** @param {string} selector @param {() => void} action */
  onClick(selector, action) {
    find(this.section, selector, HTMLButtonElement).addEventListener("click", action);
  }

  /** @param {number} moment */
  seek(moment) {
    this.pause();
    this.show(Math.min(Math.max(moment, 0), this.last));
  }

  togglePlay() {
    if (this.timer || this.last === 0) return this.pause();
    if (this.moment === this.last) this.show(0);
    this.playButton.textContent = "Pause";
    // A long run goes faster, to be over in about half a minute.
    this.timer = setInterval(() => {
      this.show(this.moment + 1);
      if (this.moment === this.last) this.pause();
    }, Math.min(Math.max(30_000 / this.last, 150), 1000));
  }

  pause() {
    clearInterval(this.timer);
    this.timer = 0;
    this.playButton.textContent = "Play";
  }

  /** @param {number} moment */
  show(moment) {
    this.slider.valueAsNumber = this.moment = moment;
    find(this.section, "output", HTMLOutputElement).value = `step ${moment} of ${this.last}`;
    const told = this.section.querySelector(".steps")?.children[moment];
    if (told) this.tell(told);
    this.drawPicture();
    this.drawChart();
    this.listMessages();
    if (moment === this.last) this.reveal(".halo", ".faulty");
    else this.reveal(".acting");
  }

  /** Copies a step's words into the panel. The private state stays as the reader has folded it. @param {Element} step */
  tell(step) {
    const panel = find(this.section, ".now", HTMLElement);
    this.stateOpen = panel.querySelector("details")?.open ?? this.stateOpen;
    panel.replaceChildren(...step.cloneNode(true).childNodes);
    panel.querySelector("details")?.toggleAttribute("open", this.stateOpen);
  }

  /** @param {string} selector */
  shown(selector) {
    return [...this.picture.querySelectorAll(selector + ":not([display])")];
  }

  /** Brings the first mark that is shown of these kinds into view. @param {string[]} selectors */
  reveal(...selectors) {
    const mark = selectors.flatMap((selector) => this.shown(selector)).at(0);
    if (mark) this.camera.reveal(mark);
  }

  /** Repeats the envelopes' tooltips as text: a link, and then its messages, one to a line. */
  listMessages() {
    const items = this.shown(".messages").flatMap((envelope) => {
      const [link, ...messages] = find(envelope, "title", SVGTitleElement).textContent.split("\n");
      return messages.map((message) => Object.assign(document.createElement("li"), { textContent: `${link} ${message}` }));
    });
    this.section.querySelector(".in-flight")?.replaceChildren(...items);
  }

  /** Returns the marks that a track shows now. @param {number} track */
  marksOf(track) {
    /** @type {Set<number>} */
    const marks = new Set();
    // A track goes on from the first moment of the one before it.
    for (const earlier of this.data.tracks.slice(0, track)) applyCue(marks, earlier[0]);
    for (const cue of this.data.tracks[track]) if (cue[0] <= this.moment) applyCue(marks, cue);
    return marks;
  }

  drawPicture() {
    const shown = new Set(this.data.choices[this.choice.selectedIndex].tracks.flatMap((track) => [...this.marksOf(track)]));
    [...this.picture.children].forEach((mark, number) => {
      if (shown.has(number)) mark.removeAttribute("display");
      else if (!mark.hasAttribute("display")) mark.setAttribute("display", "none");
    });
  }

  drawChart() {
    this.rows.forEach((row, moment) => {
      row.classList.toggle("current", moment === this.moment);
      row.classList.toggle("future", moment > this.moment);
    });
    const chart = this.section.querySelector(".chart");
    if (!chart) return;
    // Unlike scrollIntoView, this leaves the page itself where it is.
    const row = this.rows[this.moment];
    const view = chart.getBoundingClientRect();
    const event = (row.querySelector(".event") ?? find(row, ".count", SVGElement)).getBoundingClientRect();
    chart.scrollBy(event.left - view.left - view.width / 2, event.top - view.top - view.height * 0.65);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { key, target } = event;
    const forMenu = target === this.choice && key !== "ArrowLeft" && key !== "ArrowRight";
    const forButton = key === " " && target instanceof Element && target.matches("button, summary");
    if (forMenu || forButton || event.ctrlKey || event.metaKey || event.altKey) return;
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => this.seek(this.moment - 1),
      ArrowRight: () => this.seek(this.moment + 1),
      Home: () => this.seek(0),
      End: () => this.seek(this.last),
      " ": () => this.togglePlay(),
      "+": () => this.camera.zoom(1.5),
      "-": () => this.camera.zoom(1 / 1.5),
      0: () => this.camera.fit(this.data.whole),
    };
    if (!Object.hasOwn(actions, key)) return;
    event.preventDefault();
    actions[key]();
  }
}

/** @type {Map<HTMLElement, Player>} */
const players = new Map();
/** @type {Player | undefined} */
let current;

/** Shows the run that the address names, or else the first, unless the page starts closed. */
function openRun() {
  const sections = [...document.querySelectorAll("section")];
  const usual = document.body.matches(".closed") ? undefined : sections.at(0);
  const chosen = sections.find((section) => "#" + section.id === location.hash) ?? usual;
  for (const section of sections) section.hidden = section !== chosen;
  for (const link of document.querySelectorAll("a")) link.ariaCurrent = String(link.hash === "#" + chosen?.id);
  current?.pause();
  current = undefined;
  if (!chosen) return;
  current = players.get(chosen) ?? new Player(chosen);
  players.set(chosen, current);
  if (location.hash) chosen.scrollIntoView({ block: "nearest" });
}

function switchTheme() {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

addEventListener("hashchange", openRun);
addEventListener("keydown", (event) => current?.press(event));
find(document, ".theme", HTMLButtonElement).addEventListener("click", switchTheme);
openRun();
