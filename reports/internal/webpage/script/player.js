import { find, onClick } from "./dom.js";
/** @import { Camera } from "./camera.js" */
/** @import { Place } from "./address.js" */

/** Player is the controls and the keys that move through a run. */
export class Player {
  /** @param {HTMLElement} section @param {Camera} camera @param {(changes: Place, series?: string) => void} change */
  constructor(section, camera, change) {
    this.camera = camera;
    this.change = change;
    this.slider = find(section, ".slider", HTMLInputElement);
    this.number = find(section, ".number", HTMLInputElement);
    this.playButton = find(section, ".play", HTMLButtonElement);
    /** @type {HTMLInputElement | null} A run in which every step matters has none. */
    this.fold = section.querySelector("input.fold");
    /** The moments that are not folded away. */
    this.causes = [...section.querySelectorAll(".steps > li:not(.aside)")].map((step) => Number(step.getAttribute("value")));
    this.moment = this.last = Number(this.slider.max);
    this.folded = false;
    this.timer = 0;

    onClick(section, ".back", () => this.seek(this.previous));
    onClick(section, ".next", () => this.seek(this.next));
    onClick(section, ".play", () => this.togglePlay());
    this.slider.addEventListener("input", () => this.seek(this.slider.valueAsNumber));
    this.number.addEventListener("change", () => this.seek(this.within(this.number.value)));
    this.fold?.addEventListener("change", () => change({ steps: this.folded ? "all" : "" }));
  }

  /** Returns the moment that is nearest to a text, or the last if that is no number. @param {string | undefined} text */
  within(text) {
    const moment = Number.parseInt(text ?? "");
    return Number.isNaN(moment) ? this.last : Math.min(Math.max(moment, 0), this.last);
  }

  get previous() {
    return this.folded ? (this.causes.findLast((moment) => moment < this.moment) ?? 0) : Math.max(this.moment - 1, 0);
  }

  get next() {
    return this.folded ? (this.causes.find((moment) => moment > this.moment) ?? this.last) : Math.min(this.moment + 1, this.last);
  }

  /** @param {Place} place */
  show(place) {
    const moment = this.within(place.step);
    if (moment !== this.moment) this.pause(); // Something else has moved.
    this.slider.valueAsNumber = this.number.valueAsNumber = this.moment = moment;
    this.folded = this.fold !== null && place.steps !== "all";
    if (this.fold) this.fold.checked = this.folded;
  }

  /** @param {number} moment */
  move(moment) {
    this.moment = moment;
    this.change({ step: String(moment) }, "step");
  }

  /** @param {number} moment */
  seek(moment) {
    this.pause();
    this.move(moment);
  }

  togglePlay() {
    if (this.timer) return this.pause();
    if (this.moment === this.last) this.move(0);
    this.playButton.textContent = "Pause";
    // A long run goes faster, to be over in about half a minute.
    const pace = 30_000 / (this.folded ? this.causes.length : this.last);
    this.timer = setInterval(() => {
      this.move(this.next);
      if (this.moment === this.last) this.pause();
    }, Math.min(Math.max(pace, 150), 1000));
  }

  pause() {
    clearInterval(this.timer);
    this.timer = 0;
    this.playButton.textContent = "Play";
  }

  /** Takes a key unless another control has the focus. The player's own buttons keep only the space bar. @param {KeyboardEvent} event */
  press(event) {
    const { key, target } = event;
    const ours = key === " " ? "body, h2, .network, .now" : "body, h2, .network, .now, .viewer button";
    if (!(target instanceof Element && target.matches(ours)) || event.ctrlKey || event.metaKey || event.altKey) return;
    /** @type {Record<string, () => void>} */
    const actions = {
      "+": () => this.camera.zoom(1.5),
      "-": () => this.camera.zoom(1 / 1.5),
      0: () => this.camera.fit(this.camera.whole),
      ...(this.last > 0 && {
        ArrowLeft: () => this.seek(this.previous),
        ArrowRight: () => this.seek(this.next),
        Home: () => this.seek(0),
        End: () => this.seek(this.last),
        " ": () => this.togglePlay(),
      }),
    };
    if (!Object.hasOwn(actions, key)) return;
    event.preventDefault();
    actions[key]();
  }
}
