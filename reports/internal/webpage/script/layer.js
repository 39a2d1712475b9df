/** Returns where a mark stands, or null for one that runs along a link. @param {Element | null} mark */
export function positionOf(mark) {
  if (mark instanceof SVGTextElement) return { x: mark.x.baseVal[0].value, y: mark.y.baseVal[0].value };
  const matrix = mark instanceof SVGGElement ? mark.transform.baseVal[0]?.matrix : null;
  return matrix ? { x: matrix.e, y: matrix.f } : null;
}

/** Layer keeps in the document only those marks of a group that are wanted, since a browser spends time even on hidden ones. */
export class Layer {
  /** @param {SVGGElement} group It has all the marks, bottom first. */
  constructor(group) {
    this.group = group;
    this.marks = /** @type {SVGElement[]} */ ([...group.children]);
    /** @type {Set<number>} */
    this.attached = new Set();
    group.replaceChildren();
  }

  /** @param {number[]} wanted In order. */
  show(wanted) {
    const attached = new Set(wanted);
    for (const number of this.attached) if (!attached.has(number)) this.marks[number].remove();
    for (let i = wanted.length - 1; i >= 0; i--) {
      if (this.attached.has(wanted[i])) continue;
      this.marks[wanted[i]].removeAttribute("display");
      this.group.insertBefore(this.marks[wanted[i]], this.marks[wanted[i + 1]] ?? null);
    }
    this.attached = attached;
  }
}
