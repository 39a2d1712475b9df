/**
 * Returns an element that the page is known to have.
 * @template {Element} T
 * @param {ParentNode} parent @param {string} selector @param {new () => T} type
 * @returns {T}
 */
export function find(parent, selector, type) {
  const element = parent.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${selector}`);
}

/**
 * Makes an element. A string becomes text, never markup.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {(Node | string)[]} children
 */
export function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** Makes a button that leads to a step, a bridge or a link. @param {string} text @param {"step" | "bridge" | "link"} kind @param {number} number */
export function buttonTo(text, kind, number) {
  const button = make("button", text);
  button.dataset[kind] = String(number);
  return button;
}

/** @param {ParentNode} parent @param {string} selector @param {() => void} action */
export function onClick(parent, selector, action) {
  find(parent, selector, HTMLButtonElement).addEventListener("click", action);
}
