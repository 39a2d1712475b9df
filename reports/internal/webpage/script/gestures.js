/** @import { Camera } from "./camera.js" */

/** Lets the mouse and fingers move a camera: dragging, pinching, a double click, and the wheel with Ctrl. @param {Camera} camera */
export function followGestures(camera) {
  const svg = camera.svg;
  const slack = 4;
  /** @type {Map<number, PointerEvent>} The latest event of each pointer that is down. */
  const down = new Map();

  svg.addEventListener("pointerdown", (event) => down.set(event.pointerId, event));
  addEventListener("pointerup", (event) => down.delete(event.pointerId));
  addEventListener("pointercancel", (event) => down.delete(event.pointerId));
  svg.addEventListener("pointermove", (event) => {
    const before = down.get(event.pointerId);
    if (!before) return;
    // A captured pointer clicks on nothing in the picture, so it is captured only once it drags.
    if (!svg.hasPointerCapture(event.pointerId) && between(before, event) < slack) return;
    svg.setPointerCapture(event.pointerId);
    down.set(event.pointerId, event);
    const other = [...down.values()].find((pointer) => pointer !== event);
    camera.pan((before.clientX - event.clientX) / down.size, (before.clientY - event.clientY) / down.size);
    if (other) camera.zoomAt((event.clientX + other.clientX) / 2, (event.clientY + other.clientY) / 2, between(event, other) / between(before, other));
  });
  svg.addEventListener("dragstart", (event) => event.preventDefault());
  svg.addEventListener("dblclick", (event) => camera.zoomAt(event.clientX, event.clientY, Math.max(1.5, 1 / camera.scale)));
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return; // The wheel alone scrolls the page.
    event.preventDefault();
    camera.zoomAt(event.clientX, event.clientY, Math.exp(-event.deltaY / 300));
  }, { passive: false });
}

/** @param {PointerEvent} a @param {PointerEvent} b */
function between(a, b) {
  return Math.max(1, Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY));
}
