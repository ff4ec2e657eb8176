// The Tags tab: a searchable table of tags and their live values, in which structures, arrays
// and integers can be expanded.
import { button, byId, byIdAs, html, setText } from "./dom.js";
import { openMenu } from "./menu.js";
import * as server from "./server.js";
import { openTagForm } from "./tag_form.js";
import { ValueCell } from "./value_cell.js";

/** @import {TagQuery, TagRow, View} from "./types.js" */

const search = byIdAs("search", HTMLInputElement);
const body = byId("tag-rows");
/** @type {WeakMap<Element, ValueCell>} */
const cells = new WeakMap();
/** @type {Set<string>} The tags that are expanded. */
const opened = new Set();
/** @type {string | undefined} The tag whose form was opened last. */
let edited;
let latestSearch = 0;

/**
 * Returns one page of rows, each followed by its members if it is expanded. If there are more, the
 * last row is a button that fetches the next page.
 * @param {TagQuery} query
 * @param {number} depth
 * @param {TagRow} [parent] The row that they are the parts of.
 * @param {number} [skip]
 * @returns {Promise<HTMLElement[]>}
 */
async function fetchRows(query, depth, parent, skip = 0) {
  const { rows, total } = await server.getTags({ ...query, skip });
  const withParts = async (/** @type {TagRow} */ row) => [
    rowFor(row, depth, parent),
    ...(opened.has(row.name) ? await fetchRows({ parent: row.name }, depth + 1, row) : []),
  ];
  const elements = (await Promise.all(rows.map(withParts))).flat();
  const left = total - skip - rows.length;
  if (left > 0) {
    /** @type {() => Promise<void>} */
    const more = async () =>
      last.replaceWith(...(await fetchRows(query, depth, parent, skip + rows.length)));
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
 * @param {TagRow} [parent]
 * @returns {HTMLTableRowElement}
 */
function rowFor(tag, depth, parent) {
  const label = tag.program ? `${tag.short} (${tag.program})` : tag.name.slice(parent?.name.length);
  const showOpener = () => {
    opener.ariaExpanded = String(opened.has(tag.name));
    setText(opener, `${opened.has(tag.name) ? "▾" : "▸"} ${label}`);
  };
  const toggle = async () => {
    if (!opened.delete(tag.name)) {
      opened.add(tag.name);
    }
    showOpener();
    const parts = opened.has(tag.name) ? await fetchRows({ parent: tag.name }, depth + 1, tag) : [];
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
  const { comment: description, alias_for, radix } = tag;
  const cell = new ValueCell(tag, (anchor) =>
    openMenu({ name: tag.name, description, alias_for, radix }, anchor),
  );
  // A part with no description of its own has its parent's, which need not be repeated.
  const note = [
    alias_for && !parent && `<${alias_for}>`,
    description !== parent?.comment && description,
  ]
    .filter(Boolean)
    .join(" ");
  const name = html(
    "td",
    { title: `${tag.name}\n${note}` },
    tag.opens || tag.bits ? opener : label,
    html("span", { class: "type" }, tag.type),
    note !== "" && html("div", { class: "description" }, note),
  );
  name.style.paddingLeft = `${8 + 14 * depth}px`;
  const row = html(
    "tr",
    { "data-depth": depth },
    name,
    html("td", {}, cell.element),
    html(
      "td",
      {},
      tag.editable &&
        button("Edit", openForm, { class: "quiet", "aria-label": `Edit ${tag.name}` }),
    ),
  );
  cells.set(row, cell);
  return row;
}

/**
 * @param {string | undefined} name
 * @param {number} column
 */
function focusCell(name, column) {
  const row = [...body.children].find((each) => name && cells.get(each)?.tag.name === name);
  row?.children[column].querySelector("button")?.focus();
}

async function reloadRows() {
  const thisSearch = ++latestSearch;
  const rows = await fetchRows({ search: search.value }, 0).catch(() => []);
  if (thisSearch === latestSearch) {
    const focused = body.querySelector("td:focus-within");
    const none = search.value ? "No tag's name or description has that." : "There are no tags yet.";
    const nothing = html("tr", {}, html("td", { colspan: 3, class: "muted" }, none));
    body.replaceChildren(...(rows.length > 0 ? rows : [nothing]));
    if (focused instanceof HTMLTableCellElement && focused.parentElement) {
      focusCell(cells.get(focused.parentElement)?.tag.name, focused.cellIndex);
    }
  }
}

search.addEventListener("input", reloadRows);
// Restore the focus by the tag's name, since an edit replaces the button that opened the dialog.
// The event comes a frame late, when the dialog may be open again.
byId("tag-dialog").addEventListener("close", () => {
  if (!byId("tag-dialog").hasAttribute("open")) {
    focusCell(edited, 2);
    edited = undefined;
  }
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

  addToRequest: (request) => cellsInView().forEach((cell) => cell.addToRequest(request)),
  showState: (state) => cellsInView().forEach((cell) => cell.show(state)),
};
