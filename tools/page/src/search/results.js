// Turns the answers of the `find` route into the rows of the Find tab.
import { button, html, mutedText } from "../dom.js";
import { visitRoutine } from "../navigation.js";

/** @import {Match, Matches, Row, Thing, Use, Uses} from "./types.js" */

/**
 * Returns a result, which is one button. Without an action it can still take the focus, so that the
 * arrow keys reach it.
 * @param {(() => unknown) | undefined} action
 * @param {string} badge Says what kind of result it is.
 * @param {string} title
 * @param {(Node | string)[]} detail
 */
function resultRow(action, badge, title, detail) {
  const row = button("", () => action?.(), { class: "result", "aria-disabled": !action && "true" });
  row.append(
    html("span", { class: "badge" }, badge),
    " ",
    html("span", { class: "title" }, title),
    " ",
    html("span", { class: "detail" }, ...detail),
  );
  return row;
}

/** @param {Row} row */
const placeText = ({ routine, rung, line }) =>
  rung === null ? (routine ?? "") : `${routine}, ${line ? "line" : "rung"} ${rung}`;

/** @param {Row} row */
const marked = ({ text: [before, match, after] }) => [
  before,
  match && html("mark", {}, match),
  after,
];

/** @param {Use} use */
function useRow(use) {
  const { routine, rung, instance } = use;
  const visit = () => visitRoutine(routine ?? undefined, rung, instance ?? undefined);
  const row = resultRow(
    rung === null ? undefined : visit,
    use.access,
    placeText(use) + (instance ? ` of ${instance}` : ""),
    [html("code", {}, ...marked(use)), use.remarks && ` (${use.remarks})`],
  );
  row.classList.toggle("writer", use.access.endsWith("write"));
  return row;
}

/** @param {string[]} notes */
const noteRows = (notes) => notes.map((note) => html("p", { class: "note" }, note));

/**
 * @param {number} count
 * @param {string} noun
 */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {Thing} thing */
function thingRows(thing) {
  const writers = thing.writers === 0 ? "no writer" : counted(thing.writers, "writer");
  const summary = [
    thing.kind.endsWith("tag")
      ? `${counted(thing.total, "use")}, ${writers}`
      : `${thing.kind}, ${counted(thing.total, "call")}`,
    thing.alias_for && `alias for ${thing.alias_for}`,
    thing.description,
  ];
  return [
    html("h3", {}, thing.name),
    mutedText(summary.filter(Boolean).join(" · ")),
    ...noteRows(thing.notes),
    ...thing.uses.map(useRow),
  ];
}

/**
 * Returns the rows of a cross reference, with the number of uses in all and in those rows.
 * @param {Uses} answer
 */
export const usesView = ({ things }) => ({
  rows: things.flatMap(thingRows),
  total: things.reduce((sum, { total }) => sum + total, 0),
  shown: things.reduce((sum, { uses }) => sum + uses.length, 0),
});

/**
 * @param {Match} match
 * @param {(name: string) => void} showUses
 */
function matchRow(match, showUses) {
  const { kind, name, routine, rung } = match;
  const detail = marked(match);
  let action;
  if (routine) {
    action = () => visitRoutine(routine, rung);
  } else if (name && (kind === "tag" || kind === "Add-On Instruction")) {
    action = () => showUses(name);
  }
  return resultRow(
    action,
    kind === "Add-On Instruction" ? "add-on" : kind,
    name ?? placeText(match),
    kind === "logic" ? [html("code", {}, ...detail)] : detail,
  );
}

/**
 * Returns the rows of a search of everything.
 * @param {Matches} answer
 * @param {(name: string) => void} showUses Opens a cross reference.
 */
export const matchesView = ({ matches, total, notes }, showUses) => ({
  rows: [...matches.map((each) => matchRow(each, showUses)), ...noteRows(notes)],
  total,
  shown: matches.length,
});
