// Creates and updates elements. Strings are only ever inserted as text, so nothing in a project can
// become markup.

/**
 * An attribute or child that is false or undefined is left out.
 * @typedef {Record<string, string | number | boolean | undefined>} Attributes
 * @typedef {Node | string | false | undefined} Child
 */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) {
      element.setAttribute(name, String(value));
    }
  }
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/**
 * Creates an HTML element.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} name
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function html(name, attributes = {}, ...children) {
  return fill(document.createElement(name), attributes, children);
}

/**
 * Creates an SVG element.
 * @param {string} name
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function svg(name, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
}

/**
 * Creates a button that calls `action` when clicked, and does not submit a form.
 * @param {string} label
 * @param {(event: MouseEvent) => unknown} action
 * @param {Attributes} [attributes]
 */
export function button(label, action, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/**
 * Creates a paragraph of grey text, for a hint or a placeholder.
 * @param {string} text
 */
export const mutedText = (text) => html("p", { class: "muted" }, text);

/**
 * Returns the element with this id. Throws if there is none, or if it is not of this type.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function byIdAs(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) {
    throw new Error(`the page has no ${id}`);
  }
  return element;
}

/**
 * Returns the HTML element with this id. Throws if there is none.
 * @param {string} id
 */
export const byId = (id) => byIdAs(id, HTMLElement);

/**
 * Sets an element's text, but leaves the element untouched if it has that text already.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/** @type {WeakMap<Element, string>} The data that each element was last rendered from, as JSON. */
const renderedFrom = new WeakMap();

/**
 * Replaces an element's children with the result of `build`, but only if `data` differs, as JSON,
 * from that of the last call for the element. So a poll does not lose the focus or a click.
 * @param {Element} element
 * @param {unknown} data
 * @param {() => Child[]} build
 */
export function render(element, data, build) {
  const key = JSON.stringify(data);
  if (renderedFrom.get(element) !== key) {
    renderedFrom.set(element, key);
    element.replaceChildren();
    fill(element, {}, build());
  }
}

/**
 * Has the browser download a file.
 * @param {string} name
 * @param {BlobPart} contents
 */
export function download(name, contents) {
  const link = html("a", { href: URL.createObjectURL(new Blob([contents])), download: name });
  link.click();
  URL.revokeObjectURL(link.href);
}

let toastTimer = 0;

/**
 * Shows a message for a few seconds, in place of any earlier one. A longer text stays longer.
 * @param {string} text
 * @param {boolean} [failed] Style it as an error.
 */
export function toast(text, failed = false) {
  const element = byId("toast");
  element.textContent = text;
  element.classList.toggle("failed", failed);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => element.replaceChildren(), 2500 + 50 * text.length);
}
