// Builds the dialogs in which a part of the project is added or changed, and their fields.
import { app, edit, errorText } from "../app.js";
import { button, html, setText, toast } from "../dom.js";
import { finishEditing } from "../editor.js";

/** @import {Attributes, Child} from "../dom.js" */
/** @import {Edit} from "../types.js" */

/** @typedef {Record<string, string | boolean>} Values The fields' values, by their names. */

/**
 * @typedef {object} Form
 * @property {string} title
 * @property {Child[]} rows
 * @property {(values: Values, changed: Values) => Promise<unknown>} keep Makes the edit, or rejects
 *   with the reason. `changed` has only the fields that the user has changed.
 * @property {string} [keepLabel]
 * @property {Record<string, () => Promise<unknown>>} [actions] More buttons, by their labels. The
 *   dialog closes once one has succeeded, unless it gives false.
 * @property {(values: Values) => void} [onInput] Called at the start, and after each change.
 * @property {() => boolean} [hasMuchTyped] If true, the user is asked before it is thrown away.
 * @property {HTMLDialogElement} [dialog] The element to use, in place of the shared one.
 * @property {boolean} [wide]
 */

const shared = document.body.appendChild(html("dialog"));
/** @type {Form | undefined} */
let openedForm;

/** Returns whether a dialog holds typing that would be lost with the page. */
const hasUnkeptTyping = () => Boolean(shared.open && openedForm?.hasMuchTyped?.());

/** Returns whether the dialog may be closed. It asks the user if typing would be lost. */
export const mayCloseForm = () => !hasUnkeptTyping() || confirm("Throw away what you have typed?");

addEventListener("beforeunload", (event) => hasUnkeptTyping() && event.preventDefault());

/** Returns the project's tasks, programs, types, devices and scripts. Throws if none is open. */
export function organizer() {
  if (!app.project) {
    throw new Error("no project is open");
  }
  return /** @type {import("./types.js").Organizer} */ (app.project.organizer);
}

/**
 * Makes an edit, and shows what rungtime has to say about it. Rejects if it is refused.
 * @param {Edit} change
 * @param {string} [done] What to say in any case.
 */
export async function editAndTell(change, done = "") {
  const text = [done, ...(await edit(change))].join("\n").trim();
  if (text) {
    toast(text);
  }
}

/**
 * Returns a control with its label, as a row of a form.
 * @param {string} label
 * @param {Child[]} parts
 */
const labelled = (label, ...parts) => html("label", {}, html("span", {}, label), ...parts);

/**
 * Returns a box for one line of text.
 * @param {string} value
 * @param {Attributes} attributes
 */
export const textInput = (value, attributes) =>
  html("input", {
    value,
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    ...attributes,
  });

/**
 * Returns a list of suggestions, for the boxes whose `list` is this id.
 * @param {string} id
 * @param {string[]} words
 */
export const suggestionList = (id, words) =>
  html("datalist", { id }, ...words.map((value) => html("option", { value })));

/** Returns the names of all data types as the suggestions "type-names", the commonest first. */
export function typeSuggestions() {
  const common = ["BOOL", "INT", "DINT", "REAL", "TIMER", "COUNTER", "STRING", "MESSAGE"];
  const { types, other_types: others } = organizer();
  return suggestionList("type-names", [...new Set([...common, ...types, ...others])]);
}

/**
 * @param {string} label
 * @param {string} name
 * @param {string} [value]
 * @param {Attributes} [attributes]
 */
export const textField = (label, name, value = "", attributes = {}) =>
  labelled(label, textInput(value, { name, ...attributes }));

/** @param {string} [name] */
export const nameField = (name) => textField("Name", "name", name, { required: true });

/** @param {string} [text] It may have several lines. */
export const descriptionField = (text = "") =>
  labelled("Description", html("textarea", { name: "description", rows: 2 }, text));

/**
 * @param {string} label
 * @param {string} name
 * @param {(string | string[])[]} choices Each is a value, or a value and its text.
 * @param {string} [chosen] It is added if it is not among them.
 */
export function choiceField(label, name, choices, chosen) {
  const pairs = choices.map((each) => (typeof each === "string" ? [each, each] : each));
  if (chosen !== undefined && !pairs.some(([value]) => value === chosen)) {
    pairs.push([chosen, chosen]);
  }
  const options = pairs.map(([value, text]) =>
    html("option", { value, selected: value === chosen }, text),
  );
  return labelled(label, html("select", { name }, ...options));
}

/**
 * @param {string} label
 * @param {string} name
 * @param {boolean} [checked]
 */
export const checkField = (label, name, checked = false) =>
  labelled(label, html("input", { type: "checkbox", name, checked }));

/**
 * Returns the buttons that move an item of a list up or down, or remove it. `redraw` must show the
 * list again, and is given a selector for the button that should then have the focus.
 * @param {unknown[]} list
 * @param {number} index
 * @param {string} what The item's name.
 * @param {(focus: string) => void} redraw
 */
export function orderButtons(list, index, what, redraw) {
  /** @type {(sign: string, label: string, step: number) => HTMLElement} */
  const one = (sign, label, step) => {
    const to = Math.max(0, Math.min(index + step, list.length - (step ? 1 : 2)));
    const act = () => {
      const [item] = list.splice(index, 1);
      list.splice(to, 0, ...(step ? [item] : []));
      redraw(`[data-order="${to} ${step}"]`);
    };
    return button(sign, act, { "aria-label": label, "data-order": `${index} ${step}` });
  };
  return html(
    "span",
    { class: "order" },
    one("↑", `Move ${what} up`, -1),
    one("↓", `Move ${what} down`, 1),
    one("✕", `Remove ${what}`, 0),
  );
}

/**
 * @param {HTMLFormElement} form
 * @returns {Values}
 */
function valuesOf(form) {
  const fields = /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll("[name]")]);
  return Object.fromEntries(
    fields.map(({ name, type, checked, value }) => [
      name,
      type === "checkbox" ? checked : value.trim(),
    ]),
  );
}

/**
 * Shows a form in a modal dialog. Once that has closed, returns the values that were kept, if any.
 * @param {Form} spec
 * @returns {Promise<Values | undefined>}
 */
export function openForm(spec) {
  const dialog = spec.dialog ?? shared;
  const problem = html("p", { class: "error", role: "alert" });
  /** @type {Values | undefined} */
  let kept;
  let busy = false;
  /** @param {() => Promise<unknown>} action */
  async function attempt(action) {
    if (!busy) {
      busy = true;
      form.ariaBusy = "true";
      setText(problem, "");
      await action().then(
        (result) => result !== false && form.isConnected && dialog.close(),
        (error) => setText(problem, errorText(error)),
      );
      busy = false;
      form.ariaBusy = "false";
    }
  }
  const actions = Object.entries(spec.actions ?? {}).map(([label, action]) =>
    button(label, () => attempt(action)),
  );
  const form = html(
    "form",
    { class: spec.wide ? "properties wide" : "properties" },
    html("h3", {}, spec.title),
    ...spec.rows,
    problem,
    html(
      "div",
      { class: "buttons" },
      html("span", { class: "others" }, ...actions),
      button("Cancel", () => mayCloseForm() && dialog.close()),
      html("button", { class: "primary" }, spec.keepLabel ?? "OK"),
    ),
  );
  const first = valuesOf(form);
  form.addEventListener("input", () => spec.onInput?.(valuesOf(form)));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const values = valuesOf(form);
    const changed = Object.entries(values).filter(([name, value]) => value !== first[name]);
    attempt(async () => {
      if (!(await finishEditing())) {
        throw new Error("mend or cancel the rung that is open as text first");
      }
      await spec.keep(values, Object.fromEntries(changed));
      kept = values;
    });
  });
  spec.onInput?.(first);
  openedForm = spec;
  dialog.oncancel = (event) => mayCloseForm() || event.preventDefault();
  dialog.ariaLabel = spec.title;
  dialog.replaceChildren(form);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", function finish() {
      // The event comes a frame late, so it may be that of the form before this one.
      if (!(dialog.open && form.isConnected)) {
        dialog.removeEventListener("close", finish);
        form.remove();
        resolve(kept);
      }
    });
  });
}
