// The Compare dialog: how the project in the page differs from its saved version, or from a file.
import { call, errorText } from "../app.js";
import { button, byId, download, html, mutedText } from "../dom.js";
import { unlessRefused } from "../server.js";
import { MAX_MEGABYTES, toBase64 } from "../start/files.js";
import { changeElement, sideBySide } from "./changes.js";

/**
 * The answer of the `diff` route. `old` and `new` name the versions. `changes` holds the first of
 * the `total`.
 * @typedef {object} Comparison
 * @property {string} old
 * @property {string} new
 * @property {string} summary
 * @property {number} total
 * @property {number} comments_left_out
 * @property {import("./changes.js").Change[]} changes
 */

const CELL_WIDTH = 8; // Of a rung's picture, in pixels.
const CELLS_OF_MARGIN = 6;

/** @type {File | undefined} The old version. Without one, it is the saved version. */
let otherFile;
let requests = 0;

const chooser = html("input", { type: "file", accept: ".l5x", hidden: true });
const comments = html("input", { type: "checkbox" });
const values = html("input", { type: "checkbox" });
const summary = html("h3", { id: "compare-title", "aria-live": "polite" });
const list = html("div", { id: "compare-changes", tabindex: 0 });
/** @type {HTMLDialogElement} */
const dialog = html(
  "dialog",
  { id: "compare-dialog", "aria-labelledby": "compare-title" },
  html(
    "div",
    { class: "buttons" },
    summary,
    html("label", {}, comments, " Comments"),
    html("label", {}, values, " All values"),
    button("With the saved version", () => compareWith(undefined)),
    button("With a file…", () => chooser.click()),
    button("Download as HTML", () => reportingErrors(downloadReport)),
    button("Close", () => dialog.close(), { autofocus: true }),
    chooser,
  ),
  list,
);

/** @param {object} more What to add to the request. */
async function requestComparison(more) {
  if (otherFile && otherFile.size > MAX_MEGABYTES << 20) {
    throw new Error(`${otherFile.name} is larger than the limit of ${MAX_MEGABYTES} MB`);
  }
  const file = otherFile && { name: otherFile.name, bytes: await toBase64(otherFile) };
  const options = { comments: comments.checked, values: values.checked };
  return unlessRefused(call("diff", { ...file, ...options, ...more }));
}

/** @param {() => Promise<void>} work */
async function reportingErrors(work) {
  try {
    await work();
  } catch (error) {
    summary.textContent = "Cannot compare";
    list.replaceChildren(html("p", { class: "error", role: "alert" }, errorText(error)));
  }
}

async function downloadReport() {
  download("differences.html", (await requestComparison({ html: true })).html);
}

async function showComparison() {
  const request = ++requests;
  summary.textContent = "Comparing…";
  list.replaceChildren();
  /** @type {Comparison} */
  const found = await requestComparison({
    width: Math.floor(list.clientWidth / 2 / CELL_WIDTH) - CELLS_OF_MARGIN,
  });
  if (request !== requests) {
    return;
  }
  summary.textContent = found.summary;
  list.replaceChildren(
    sideBySide((side) => [html("b", {}, found[side])]),
    ...found.changes.map(changeElement),
  );
  if (found.total > found.changes.length) {
    list.append(mutedText(`These are the first ${found.changes.length}. The download has all.`));
  }
  if (found.comments_left_out > 0) {
    list.append(mutedText("Comments or descriptions differ. Tick Comments to see them."));
  }
}

/** @param {File | undefined} file */
function compareWith(file) {
  otherFile = file;
  return reportingErrors(showComparison);
}

document.body.append(dialog);
byId("compare").addEventListener("click", () => {
  dialog.showModal();
  compareWith(undefined);
});
chooser.addEventListener("change", () => {
  compareWith(chooser.files?.[0]);
  chooser.value = ""; // So that choosing the same file again reads it again.
});
for (const option of [comments, values]) {
  option.addEventListener("change", () => compareWith(otherFile));
}
// A link to a rung leads out of the dialog.
list.addEventListener(
  "click",
  ({ target }) => {
    if (target instanceof Element && target.closest("a, button")) {
      dialog.close();
    }
  },
  { capture: true },
);

/** @type {import("../types.js").View[]} */
export const compareViews = [{ closeProject: () => dialog.close() }];
