// The Tags tab: a searchable table of tags and their live values, in which structures and arrays
// can be expanded.
import { button, byId, byIdAs, html, setText } from "./dom.js";
import { openMenu } from "./menu.js";
import * as server from "./server.js";
import { openTagForm } from "./tag_form.js";

/** @import {TagQuery, TagRow, View} from "./types.js" */

const search = byIdAs("search", HTMLInputElement);
const body = byId("tag-rows");
/** @type {WeakMap<Element, {name: string, shown: string[], value: HTMLElement}>} */
const cells = new WeakMap();
/** @type {Set<string>} The structures and arrays that are expanded. */
const opened = new Set();
/** @type {string | undefined} The tag whose form was opened last. */
let edited;
let latestSearch = 0;

/**
 * Returns one page of rows, each followed by its members if it is expanded. If there are more, the
 * last row is a button that fetches the next page.
 * @param {TagQuery} query
 * @param {number} depth
 * @param {number} [skip]
 * @returns {Promise<HTMLElement[]>}
 */
async function fetchRows(query, depth, skip = 0) {
  const { rows, total } = await server.getTags({ ...query, skip });
  const withParts = async (/** @type {TagRow} */ row) => [
    rowFor(row, depth, query.parent),
    ...(row.opens && opened.has(row.name) ? await fetchRows({ parent: row.name }, depth + 1) : []),
  ];
  const elements = (await Promise.all(rows.map(withParts))).flat();
  const left = total - skip - rows.length;
  if (left > 0) {
    /** @type {() => Promise<void>} */
    const more = async () =>
      last.replaceWith(...(await fetchRows(query, depth, skip + rows.length)));
    const last = html(
      "tr",
      { "data-depth": depth },
      html("td", { colspan: 3 }, button(`${left} more…`, more, { class: "link" })),
    );
    elements.push(last);
  }
  return elements;
}

/**
 * @param {TagRow} tag
 * @param {number} depth
 * @param {string} [parent]
 * @returns {HTMLTableRowElement}
 */
function rowFor(tag, depth, parent = "") {
  const label = tag.program ? `${tag.short} (${tag.program})` : tag.name.slice(parent.length);
  const showOpener = () => {
    opener.ariaExpanded = String(opened.has(tag.name));
    setText(opener, `${opened.has(tag.name) ? "▾" : "▸"} ${label}`);
  };
  const toggle = async () => {
    if (!opened.delete(tag.name)) {
      opened.add(tag.name);
    }
    showOpener();
    const parts = opened.has(tag.name) ? await fetchRows({ parent: tag.name }, depth + 1) : [];
    while (Number(row.nextElementSibling?.getAttribute("data-depth")) > depth) {
      row.nextElementSibling?.remove();
    }
    row.after(...(opened.has(tag.name) ? parts : []));
  };
  const opener = button("", toggle, { class: "quiet opener" });
  showOpener();
  const openForm = () => {
    edited = tag.name;
    openTagForm(tag);
  };
  const value = button("", () => openMenu([tag.name], value), {
    class: "quiet value",
    title: `Set, force, plot or explain ${tag.name}`,
  });
  const name = html(
    "td",
    { title: tag.description || tag.name },
    tag.opens ? opener : label,
    html("span", { class: "type" }, tag.type),
  );
  name.style.paddingLeft = `${8 + 14 * depth}px`;
  const row = html(
    "tr",
    { "data-depth": depth },
    name,
    html("td", {}, value),
    html(
      "td",
      {},
      tag.editable &&
        button("Edit", openForm, { class: "quiet", "aria-label": `Edit ${tag.name}` }),
    ),
  );
  const hasPreset = tag.type === "TIMER" || tag.type === "COUNTER";
  const shown = hasPreset ? [`${tag.name}.ACC`, `${tag.name}.PRE`] : [tag.name];
  cells.set(row, { name: tag.name, shown, value });
  return row;
}

/**
 * @param {string | undefined} name
 * @param {number} column
 */
function focusCell(name, column) {
  const row = [...body.children].find((each) => name && cells.get(each)?.name === name);
  row?.children[column].querySelector("button")?.focus();
}

async function reloadRows() {
  const thisSearch = ++latestSearch;
  const rows = await fetchRows({ search: search.value }, 0).catch(() => []);
  if (thisSearch === latestSearch) {
    const focused = body.querySelector("td:focus-within");
    body.replaceChildren(...rows);
    if (focused instanceof HTMLTableCellElement && focused.parentElement) {
      focusCell(cells.get(focused.parentElement)?.name, focused.cellIndex);
    }
  }
}

search.addEventListener("input", reloadRows);
// Restore the focus by the tag's name, since an edit replaces the button that opened the dialog.
byId("tag-dialog").addEventListener("close", () => {
  focusCell(edited, 2);
  edited = undefined;
});

function cellsInView() {
  const view = byId("tags").getBoundingClientRect();
  return [...(byId("tags").hidden ? [] : body.children)].flatMap((row) => {
    const box = row.getBoundingClientRect();
    return (box.bottom > view.top - 100 && box.top < view.bottom + 100 && cells.get(row)) || [];
  });
}

/**
 * Lists the tags, and requests and shows the values of the rows in view.
 * @type {View}
 */
export const tagsView = {
  showProject: reloadRows,

  closeProject() {
    search.value = "";
    opened.clear();
    body.replaceChildren();
  },

  addToRequest(request) {
    request.values.push(
      ...cellsInView().flatMap(({ name, shown }) => [...new Set([name, ...shown])]),
    );
  },

  showState({ values }) {
    for (const { name, shown, value } of cellsInView().filter((cell) => cell.name in values)) {
      const text = shown.map((each) => values[each]?.text).join(" / ");
      setText(
        value,
        values[name] ? `${text}${values[name].forced ? " forced" : ""}` : "not applied",
      );
      value.classList.toggle("forced", values[name]?.forced ?? false);
    }
  },
};
