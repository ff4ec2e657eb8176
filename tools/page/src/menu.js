// The pop-up menu of a tag, which sets, forces, watches, plots, explains or looks up that tag. It
// also serves as the list of an expression's tags, and of the forces.
import { NEEDS_VIRTUAL, app, command } from "./app.js";
import { currentRoutine } from "./current_routine.js";
import { button, byId, byIdAs, html, render, setText, toast } from "./dom.js";
import { editMessage } from "./project/project.js";
import { showUses } from "./search/search.js";
import * as server from "./server.js";
import { plot } from "./trend.js";
import { watch } from "./watch_list.js";
import { explain } from "./why.js";

/** @import {OperandArea, State, View} from "./types.js" */

/**
 * @typedef {object} MenuTag
 * @property {string} name Its full name, or "" if it stands for no one tag now.
 * @property {string} [text] As logic writes it.
 * @property {string} [description]
 * @property {string} [alias_for]
 * @property {string} [radix]
 */

/**
 * What the menu of an operand can do besides: edit it, and open the logic that it is an instance of.
 * `isMessage` marks a MSG's tag, which has settings even before it runs.
 * @typedef {{edit?: () => void, open?: () => void, isMessage?: boolean}} OperandActions
 */

const dialog = byIdAs("menu", HTMLDialogElement);
const form = byIdAs("menu-form", HTMLFormElement);
const input = byIdAs("menu-input", HTMLInputElement);
/** @type {(MenuTag & OperandActions) | undefined} It is undefined while the menu shows a list. */
let tag;
let latestText = ""; // Its value.
let openings = 0; // Counts them, so that a slow one gives way to a later click.

/** Closes the menu, and keeps one that is about to open from doing so. */
export function closeMenu() {
  ++openings;
  dialog.close();
}

/**
 * The menu is not modal, so that the second click of a double click reaches the operand.
 * @param {Element} anchor
 */
function showBeside(anchor) {
  const box = anchor.getBoundingClientRect();
  dialog.show();
  dialog.style.left = `${Math.max(Math.min(box.left, innerWidth - dialog.offsetWidth - 12), 8)}px`;
  const below = box.bottom + dialog.offsetHeight + 12 < innerHeight;
  dialog.style.top = `${below ? box.bottom + 4 : Math.max(box.top - dialog.offsetHeight - 4, 8)}px`;
}

/**
 * @param {string} label
 * @param {() => unknown} action
 * @param {boolean} [disabled]
 */
function menuItem(label, action, disabled = false) {
  return button(
    label,
    () => {
      dialog.close();
      action();
    },
    { disabled },
  );
}

/** @param {MenuTag} of */
const crossReference = ({ name, text }) =>
  text ? showUses(text, currentRoutine()?.id, app.state?.instance) : showUses(name);

/**
 * Shows the cross reference of the tag or routine that an operand names.
 * @param {OperandArea} operand
 */
export const showUsesOf = ({ tags, opens }) =>
  tags[0] ? crossReference(tags[0]) : opens && showUses(opens);

/** @param {State} state */
function showTag(state) {
  if (!tag) {
    return;
  }
  const shown = tag;
  const { name, description, radix, edit, open, isMessage } = shown;
  const value = state.values[name];
  latestText = value?.text ?? "";
  const { type = "", forced = false } = value ?? {};
  setText(
    byId("menu-value"),
    value
      ? `= ${value.text}${forced ? " (forced)" : ""}`
      : "It has no value in the running program.",
  );
  byId("menu-note").hidden = !forced;
  byIdAs("menu-set", HTMLButtonElement).disabled = forced;
  form.hidden = !value || /^[[{]/.test(value.text);
  render(byId("menu-actions"), [openings, type, forced], () => [
    open && menuItem("Open logic", open),
    type === "BOOL" &&
      menuItem("Toggle", () => command("set", `${name} = ${Number(latestText === "0")}`), forced),
    forced && menuItem("Release force", () => command("unforce", name)),
    !!value && menuItem("Why?", () => (app.state?.virtual ? explain(name) : toast(NEEDS_VIRTUAL))),
    menuItem("Cross reference", () => crossReference(shown)),
    !!value && menuItem("Watch", () => watch({ name, type, radix, description })),
    !form.hidden && menuItem("Plot", () => plot(name)),
    (isMessage || type === "MESSAGE") && menuItem("Settings", () => editMessage(name, "")),
    edit && menuItem("Edit operand", edit),
  ]);
}

/**
 * @param {string} title
 * @param {string} [description]
 */
function showHeading(title, description = "") {
  setText(byId("menu-title"), title);
  setText(byId("menu-description"), description);
}

/**
 * Opens a tag's menu beside `anchor`.
 * @param {MenuTag & OperandActions} wanted
 * @param {Element} anchor
 */
export async function openMenu(wanted, anchor) {
  const opening = ++openings;
  const state = await server.getState({ values: [wanted.name] });
  if (opening !== openings) {
    return;
  }
  tag = wanted;
  const alias = tag.alias_for && `Alias for ${tag.alias_for}`;
  showHeading(tag.name || (tag.text ?? ""), [tag.description, alias].filter(Boolean).join("\n"));
  showTag(state);
  input.value = state.values[tag.name]?.text ?? "";
  showBeside(anchor);
  // On a tablet, a text box with the focus would bring up the keyboard over the menu.
  if (form.hidden || matchMedia("(pointer: coarse)").matches) {
    byId("menu-actions").querySelector("button")?.focus();
  } else {
    input.select();
  }
}

/**
 * Opens the menu as a list of buttons.
 * @param {string} title
 * @param {string} note
 * @param {(HTMLElement | undefined)[]} items
 * @param {Element} anchor
 */
function openList(title, note, items, anchor) {
  tag = undefined;
  showHeading(title, note);
  setText(byId("menu-value"), "");
  form.hidden = byId("menu-note").hidden = true;
  render(byId("menu-actions"), ++openings, () =>
    items.map((item) => item && html("div", {}, item)),
  );
  showBeside(anchor);
}

/**
 * Opens the menu of an operand's tag. For an expression, it first lists the tags.
 * @param {OperandArea} operand
 * @param {Element} anchor
 * @param {OperandActions} actions
 */
export function openOperandMenu({ kind, text, tags }, anchor, actions) {
  if (kind === "tag") {
    openMenu({ ...tags[0], ...actions }, anchor);
    return;
  }
  const items = tags.map((each) => menuItem(each.text, () => openMenu(each, anchor)));
  openList(text, "", [...items, actions.edit && menuItem("Edit operand", actions.edit)], anchor);
}

/**
 * Opens the list of forces beside `anchor`, with a button to release each.
 * @param {Element} anchor
 */
export function openForces(anchor) {
  const items = (app.state?.forces ?? []).map((name) =>
    menuItem(`Release ${name}`, () => command("unforce", name)),
  );
  openList("Forces", "Logic cannot change these tags.", items, anchor);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  dialog.close();
  command(event.submitter?.getAttribute("value") ?? "set", `${tag?.name} = ${input.value}`);
});
for (const type of ["pointerdown", "focusin"]) {
  addEventListener(type, ({ target }) => {
    if (dialog.open && !(target instanceof Node && dialog.contains(target))) {
      dialog.close();
    }
  });
}
dialog.addEventListener("keydown", ({ key }) => key === "Escape" && dialog.close());

/**
 * Keeps the value in the open menu up to date.
 * @type {View}
 */
export const menuView = {
  addToRequest(request) {
    if (dialog.open && tag) {
      request.values.unshift(tag.name);
    }
  },
  showState(state) {
    if (dialog.open && tag && tag.name in state.values) {
      showTag(state);
    }
  },
};
