// Shows the changes that the `diff` route lists, each with its old and new version side by side.
import { html } from "../dom.js";
import { placeLink } from "../navigation.js";

/**
 * One version of what changed. `runs` is its text, in pieces that are marked or not. A rung has a
 * `picture` in SVG.
 * @typedef {{runs: [string, boolean][], routine?: string, rung?: number, picture?: string}} Side
 * @typedef {{name: string, old: string | null, new: string | null}} Detail
 * @typedef {{title: string, old: Side | null, new: Side | null, details: Detail[]}} Change
 */

const SIDES = /** @type {const} */ (["old", "new"]);

/** @type {(side: "old" | "new", text: string) => HTMLElement} */
const marked = (side, text) => html(side === "old" ? "del" : "ins", {}, text);

/**
 * Returns a row whose left half is for the old version, and whose right half is for the new.
 * @param {(side: "old" | "new") => import("../dom.js").Child[]} contents
 */
export const sideBySide = (contents) =>
  html("div", { class: "sides" }, ...SIDES.map((side) => html("div", {}, ...contents(side))));

/**
 * The picture is an image, so nothing in it can act on the page.
 * @param {"old" | "new"} side
 * @param {Side | null} version
 */
function versionElements(side, version) {
  if (!version) {
    return [];
  }
  const { picture, runs } = version;
  return [
    picture && html("img", { alt: "", src: `data:image/svg+xml,${encodeURIComponent(picture)}` }),
    html("code", {}, ...runs.map(([text, differs]) => (differs ? marked(side, text) : text))),
  ];
}

/**
 * @param {"old" | "new"} side
 * @param {Detail} detail
 */
function detailElements(side, detail) {
  const value = detail[side];
  if (value === null) {
    return [];
  }
  return value
    ? [`${detail.name} `, html("code", {}, marked(side, value))]
    : [marked(side, detail.name)];
}

/** @param {Change} change */
export function changeElement(change) {
  return html(
    "section",
    { class: "change" },
    html("h4", {}, html("span", {}, change.title), !!change.new?.routine && placeLink(change.new)),
    !!(change.old ?? change.new) && sideBySide((side) => versionElements(side, change[side])),
    ...change.details.map((detail) => sideBySide((side) => detailElements(side, detail))),
  );
}
