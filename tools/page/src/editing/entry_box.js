// A text box that floats over the drawing, with a list of suggestions under it.
import { button, byId, byIdAs, html, setText } from "../dom.js";

/** @import {View} from "../types.js" */

/**
 * @typedef {object} Suggestion
 * @property {string} text What it puts in the box.
 * @property {string} help
 * @property {boolean} [isPartial] More is to follow, as after "Timer.", so the box stays open.
 * @property {string} [newType] It stands for a tag that is to be made, with this type.
 */

/**
 * @typedef {object} Entry
 * @property {string} label
 * @property {string} text
 * @property {boolean} [isTyped] The user has just typed the text, so it is not selected.
 * @property {() => Element | null | undefined} anchor What the box lies over, once that is drawn.
 * @property {(text: string) => Promise<Suggestion[]>} suggest
 * @property {(text: string, newType?: string) => void} accept Not called if the text is unchanged.
 * @property {(step: number) => void} [goOn] Called after Enter (0), Tab (1) or Shift+Tab (-1).
 */

const MAX_SUGGESTIONS = 40;

const box = byId("entry");
const input = byIdAs("entry-text", HTMLInputElement);
const list = byId("entry-list");
/** @type {Entry | undefined} */
let entry;
/** @type {Suggestion[]} Those for the text that is in the box now. */
let suggestions = [];
let highlighted = -1;

/** Moves the box onto its anchor. The list goes above it if there is too little room below. */
function place() {
  const anchor = entry?.anchor()?.getBoundingClientRect();
  if (anchor) {
    const opensUp = innerHeight - anchor.top < 260 && anchor.top > 260;
    box.classList.toggle("upward", opensUp);
    box.style.left = `${Math.max(Math.min(anchor.left, innerWidth - box.offsetWidth - 8), 8)}px`;
    box.style.top = `${opensUp ? anchor.top + 24 - box.offsetHeight : anchor.top - 4}px`;
  }
}

/** @param {number} index */
function highlight(index) {
  highlighted = index;
  [...list.children].forEach((each, i) => (each.ariaSelected = String(i === index)));
  list.children[index]?.scrollIntoView({ block: "nearest" });
  input.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
}

async function updateSuggestions() {
  const [asked, typed] = [entry, input.value];
  suggestions = [];
  highlight(-1);
  const isUntouched = typed === asked?.text && !asked.isTyped;
  const found = (await asked?.suggest(isUntouched ? "" : typed.trim())) ?? [];
  if (asked !== entry || typed !== input.value) {
    return;
  }
  suggestions = found.slice(0, MAX_SUGGESTIONS);
  list.replaceChildren(
    ...suggestions.map((each, i) => {
      const name = each.newType ? `New ${each.newType} tag ${each.text}` : each.text;
      const attributes = { role: "option", id: `entry-${i}`, tabindex: -1, "aria-label": name };
      const option = button(name, () => choose(each, 0), attributes);
      option.append(html("span", { class: "muted" }, each.help));
      return option;
    }),
  );
  const completes = (/** @type {Suggestion} */ { text, newType }) =>
    !newType && text.toUpperCase().startsWith(typed.toUpperCase());
  highlight(typed && !isUntouched && suggestions[0] && completes(suggestions[0]) ? 0 : -1);
  place();
}

/**
 * Closes the box, and keeps its text if that has changed.
 * @param {string} text
 * @param {string} [newType]
 */
function finish(text, newType) {
  const finished = entry;
  entry = undefined;
  const hadFocus = box.contains(document.activeElement);
  box.hidden = true;
  if (text !== "" && (text !== finished?.text || finished.isTyped || newType)) {
    finished?.accept(text, newType);
  }
  if (hadFocus && !entry) {
    const rung = document.querySelector(".rung.selected");
    (rung instanceof HTMLElement ? rung : byId("ladder")).focus({ preventScroll: true });
  }
}

/**
 * @param {Suggestion | undefined} suggestion With none, the text is taken as it was typed.
 * @param {number} step
 */
function choose(suggestion, step) {
  const goOn = entry?.goOn;
  if (suggestion?.isPartial) {
    input.value = suggestion.text;
    updateSuggestions();
  } else {
    finish(suggestion?.text ?? input.value.trim(), suggestion?.newType);
    goOn?.(step);
  }
}

/** Returns whether the box is open, and its text has been changed. */
export const hasEntryChanged = () => entry !== undefined && input.value.trim() !== entry.text;

/** Closes the box if it is open, and keeps its text. */
export const keepEntry = () => finish(input.value.trim());

/**
 * Opens the box. If it is open already, its text is kept first.
 * @param {Entry} next
 */
export function openEntry(next) {
  keepEntry();
  entry = next;
  setText(byId("entry-label"), next.label);
  input.value = next.text;
  list.replaceChildren();
  box.hidden = false;
  place();
  input.focus({ preventScroll: true });
  input.setSelectionRange(next.isTyped ? next.text.length : 0, next.text.length);
  updateSuggestions();
}

input.addEventListener("input", updateSuggestions);
input.addEventListener("keydown", (event) => {
  const count = suggestions.length;
  /** @type {Record<string, () => unknown>} */
  const actions = {
    ArrowDown: () => count > 0 && highlight((highlighted + 1) % count),
    ArrowUp: () => count > 0 && highlight((Math.max(highlighted, 0) + count - 1) % count),
    Enter: () => choose(suggestions[highlighted], 0),
    Tab: () => choose(suggestions[highlighted], event.shiftKey ? -1 : 1),
    Escape: () => finish(""),
  };
  if (actions[event.key] && !event.isComposing) {
    event.preventDefault();
    actions[event.key]();
  }
});
// A click in the list must not take the focus, since losing that closes the box.
box.addEventListener("mousedown", (event) => event.target !== input && event.preventDefault());
input.addEventListener("blur", () => document.hasFocus() && keepEntry());

/**
 * Keeps the box over its anchor, which moves as the rung is drawn again.
 * @type {View}
 */
export const entryView = { showState: place, closeProject: () => finish("") };
