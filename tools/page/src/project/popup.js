// A menu that pops up beside an element, for the mouse, the keyboard and touch.
import { showError } from "../app.js";
import { button, html } from "../dom.js";

/** @typedef {Record<string, () => unknown>} Actions What each item of a menu does, by its label. */

const popup = document.body.appendChild(html("dialog", { id: "popup" }));

popup.addEventListener("click", ({ target }) => target === popup && popup.close());
popup.addEventListener("keydown", (event) => {
  const items = [...popup.querySelectorAll("button")];
  const at = items.findIndex((item) => item === document.activeElement);
  const to = { ArrowDown: (at + 1) % items.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
  if (to !== undefined) {
    event.preventDefault();
    items.at(to)?.focus();
  }
});

/**
 * Runs one of a menu's actions, and shows the reason if it fails.
 * @param {() => unknown} action
 */
export const perform = (action) => Promise.resolve().then(action).catch(showError);

/**
 * Shows a menu below an element, or as near as the window has room.
 * @param {HTMLElement} anchor
 * @param {string} label
 * @param {Actions} actions
 */
export function openPopup(anchor, label, actions) {
  const items = Object.entries(actions).map(([text, action]) =>
    button(text, () => (popup.close(), perform(action)), { role: "menuitem" }),
  );
  popup.replaceChildren(html("div", { role: "menu", "aria-label": label }, ...items));
  const { left, bottom } = anchor.getBoundingClientRect();
  popup.showModal();
  popup.style.left = `${Math.max(0, Math.min(left, innerWidth - popup.offsetWidth - 4))}px`;
  popup.style.top = `${Math.max(0, Math.min(bottom, innerHeight - popup.offsetHeight - 4))}px`;
}
