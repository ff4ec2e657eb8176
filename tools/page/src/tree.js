// The controller organizer in the left-hand column: a tree of tasks, programs, routines, data types
// and devices, with a menu on each row.
import { currentRoutine } from "./current_routine.js";
import { button, byId, html, render } from "./dom.js";
import { finishEditing } from "./editor.js";
import { openControllerForm } from "./project/organizer_forms.js";
import { openPopup, perform } from "./project/popup.js";
import { NEW_ACTIONS, itemsOf } from "./project/tree_items.js";

/** @import {Actions} from "./project/popup.js" */
/** @import {Item} from "./project/tree_items.js" */
/** @import {View} from "./types.js" */

const tree = byId("tree");
/** @type {Map<string, boolean>} Whether each row that the user has toggled is open, by its key. */
const toggled = new Map();
/** @type {string | undefined} The id of the routine that is highlighted. */
let marked;

/** @param {Item} item */
const keyOf = (item) => `${item.kind} ${item.id ?? item.name}`;

/** Returns the buttons of the rows that are not hidden, from the top. */
const visibleRows = () =>
  [...tree.querySelectorAll("button")].filter((each) => each.dataset.key && each.offsetParent);

/**
 * Runs an action of a row. An edit draws the tree anew, which drops the focus, so this gives it back
 * to that row. If the row was renamed or deleted, the one now in its place gets it.
 * @param {() => unknown} action
 * @param {string} [key] Of the row.
 */
async function keepingFocus(action, key) {
  const indexOfRow = () => visibleRows().findIndex(({ dataset }) => dataset.key === key);
  const before = Math.max(indexOfRow(), 0);
  await action();
  if (document.activeElement === document.body) {
    const rows = visibleRows();
    (rows[indexOfRow()] ?? rows[before] ?? rows.at(-1))?.focus();
  }
}

/**
 * Returns the same actions, each of which first keeps the rung that is open in the editor.
 * @param {Actions} actions
 * @param {string} [key] Of the row that they belong to.
 * @returns {Actions}
 */
function afterEditing(actions, key) {
  const wrap = (/** @type {() => unknown} */ action) => async () => {
    if (await finishEditing()) {
      await keepingFocus(action, key);
    }
  };
  return Object.fromEntries(Object.entries(actions).map(([label, each]) => [label, wrap(each)]));
}

/**
 * Gives a row its menu: on a button of its own, on the right mouse button, and on Studio 5000's keys.
 * @param {HTMLElement} row
 * @param {Item} item
 */
function addMenu(row, item) {
  const actions = afterEditing(item.actions ?? {}, keyOf(item));
  const label = `Menu of the ${item.kind} ${item.id ?? item.name}`;
  const show = () => openPopup(more, label, actions);
  const more = button("⋯", show, { class: "more", "aria-label": label, "aria-haspopup": "menu" });
  row.append(more);
  row.addEventListener("contextmenu", (event) => {
    event.preventDefault();
    show();
  });
  row.addEventListener("keydown", (event) => {
    const isProperties = event.key === "F2" || (event.key === "Enter" && event.altKey);
    const action = isProperties ? actions.Properties : event.key === "Delete" && actions.Delete;
    if (action) {
      event.preventDefault();
      perform(action);
    }
  });
}

/**
 * @param {Item} item
 * @returns {HTMLElement}
 */
function itemElement(item) {
  const key = keyOf(item);
  const list = item.children && html("ul", {}, ...item.children.map(itemElement));
  const setOpen = (/** @type {boolean} */ open) => {
    if (list) {
      list.hidden = !open;
      main.ariaExpanded = String(open);
    }
  };
  const toggle = () => {
    toggled.set(key, Boolean(list?.hidden));
    setOpen(Boolean(list?.hidden));
  };
  const main = button(item.name, () => perform(item.open ?? toggle), {
    class: item.kind,
    title: item.description || item.name,
    "data-key": key,
    "data-note": item.note || undefined,
    "data-routine": item.kind === "routine" && item.id,
    "aria-label": item.name,
    "aria-description": [item.kind, item.note].filter(Boolean).join(", "),
  });
  setOpen(toggled.get(key) ?? !item.closed);
  const row = html("div", { class: "row" }, main);
  if (Object.keys(item.actions ?? {}).length > 0) {
    addMenu(row, item);
  }
  return html("li", {}, row, list);
}

/** @param {string} name The controller's. */
function heading(name) {
  const show = () => openPopup(opener, "New", afterEditing(NEW_ACTIONS));
  const opener = button("New…", show, { id: "new-part", "aria-haspopup": "menu" });
  const { Properties: open } = afterEditing({ Properties: openControllerForm });
  const title = button(`Controller ${name}`, () => perform(open), {
    class: "quiet",
    title: "Properties",
  });
  return html("div", { class: "heading" }, title, opener);
}

// Up and Down go from row to row. Right opens a row, and Left closes it or goes to the row above it.
tree.addEventListener("keydown", (event) => {
  const rows = visibleRows();
  const at = rows.findIndex((row) => row.parentElement?.contains(document.activeElement));
  const row = rows[at];
  const isOpen = row?.ariaExpanded === "true";
  const parent = row?.closest("ul")?.previousElementSibling?.querySelector("button");
  /** @type {Record<string, () => void>} */
  const moves = {
    ArrowDown: () => rows[at + 1]?.focus(),
    ArrowUp: () => rows[at - 1]?.focus(),
    Home: () => rows[0]?.focus(),
    End: () => rows.at(-1)?.focus(),
    ArrowRight: () => row?.ariaExpanded === "false" && row.click(),
    ArrowLeft: () => (isOpen ? row.click() : parent?.focus()),
  };
  if (event.key in moves && !event.altKey) {
    event.preventDefault();
    moves[event.key]();
  }
});

/**
 * Builds the tree, and highlights the open routine.
 * @type {View}
 */
export const treeView = {
  showProject(project) {
    const items = itemsOf(project);
    // A row's forms hold what they were built from, so any change to that draws the tree anew.
    render(tree, [project.name, items, project.organizer], () => [
      heading(project.name),
      html("ul", {}, ...items.map(itemElement)),
    ]);
    marked = undefined;
  },

  closeProject() {
    toggled.clear();
    render(tree, [], () => []);
  },

  showState() {
    if (marked !== currentRoutine()?.id) {
      marked = currentRoutine()?.id;
      tree
        .querySelectorAll("[data-routine]")
        .forEach(
          (each) => (each.ariaCurrent = String(each.getAttribute("data-routine") === marked)),
        );
    }
  },
};
