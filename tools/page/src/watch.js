// The watch list, which shows the chosen tags' values above the tabs, whichever tab is open.
import { button, byId, html, render } from "./dom.js";
import { openMenu } from "./menu.js";
import { ValueCell } from "./value_cell.js";
import { renameWatched, unwatch, watchedTags } from "./watch_list.js";

/** @import {View} from "./types.js" */

/** @type {ValueCell[]} */
let cells = [];

function rows() {
  const tags = watchedTags();
  cells = tags.map((tag) => new ValueCell(tag, (anchor) => openMenu(tag, anchor)));
  return tags.map(({ name, description }, i) =>
    html(
      "tr",
      {},
      html(
        "td",
        { title: `${name}\n${description ?? ""}` },
        name.replace(/^Program:\w+\./, ""),
        html("span", { class: "type" }, description),
      ),
      html("td", {}, cells[i].element),
      html(
        "td",
        {},
        button("×", () => unwatch(name), { class: "quiet", "aria-label": `Stop watching ${name}` }),
      ),
    ),
  );
}

/**
 * Lists the watched tags, and requests and shows their values.
 * @type {View}
 */
export const watchView = {
  addToRequest(request) {
    byId("watch").hidden = watchedTags().length === 0;
    render(byId("watch-rows"), watchedTags(), rows);
    cells.forEach((cell) => cell.addToRequest(request));
  },
  keepEdit({ action, tag, program, name }) {
    const prefix = program ? `Program:${program}.` : "";
    if (action === "change tag" && name) {
      renameWatched(`${prefix}${tag}`, `${prefix}${name}`);
    }
  },
  showState: (state) => cells.forEach((cell) => cell.show(state)),
};
