// Notices under the toolbar, which stay until they no longer hold or are dismissed.
import { errorText } from "../app.js";
import { button, byId, html } from "../dom.js";

/** @import {Child} from "../dom.js" */

/** @type {Map<string, HTMLElement>} */
const shown = new Map();

/** @param {string} topic */
export function hideNotice(topic) {
  shown.get(topic)?.remove();
  shown.delete(topic);
}

/**
 * Shows a notice, in place of any earlier one on that topic.
 * @param {string} topic
 * @param {Child[]} children
 */
export function showNotice(topic, ...children) {
  hideNotice(topic);
  const notice = html("div", { class: "notice" }, ...children);
  shown.set(topic, notice);
  byId("notices").append(notice);
}

/**
 * Shows a notice with a button that dismisses it.
 * @param {string} topic
 * @param {string} heading
 * @param {string} text
 */
export function showMessage(topic, heading, text) {
  const dismiss = button("Dismiss", () => hideNotice(topic));
  showNotice(topic, html("strong", {}, heading), html("pre", {}, text), dismiss);
}

/**
 * Shows why something could not be opened, unless the user cancelled it.
 * @param {unknown} error
 */
export function showFailure(error) {
  if (!(error instanceof DOMException && error.name === "AbortError")) {
    showMessage("failure", "That cannot be opened.", errorText(error));
  }
}
