// The dialog that adds or changes a data type, with a table of its members.
import { button, html } from "../dom.js";
import * as server from "../server.js";
import {
  descriptionField,
  editAndTell,
  nameField,
  openForm,
  orderButtons,
  textInput,
  typeSuggestions,
} from "./dialog.js";

/** @import {Member} from "./types.js" */

/** @type {["name" | "type" | "dimension" | "description", string][]} */
const COLUMNS = [
  ["name", "Name"],
  ["type", "Type"],
  ["dimension", "Array size"],
  ["description", "Description"],
];

/** @returns {Member} */
const newMember = () => ({ name: "", type: "DINT", dimension: "", description: "", was: "" });

/**
 * Returns the table in which members are edited. It changes `members`.
 * @param {Member[]} members
 */
function memberTable(members) {
  const body = html("tbody");
  /** @type {(member: Member, index: number) => HTMLElement} */
  const row = (member, index) =>
    html(
      "tr",
      {},
      ...COLUMNS.map(([key, title]) => {
        const box = textInput(member[key].replaceAll("\n", " "), {
          "aria-label": `${title} of member ${index + 1}`,
          list: key === "type" && "type-names",
        });
        box.addEventListener("input", () => (member[key] = box.value.trim()));
        return html("td", { class: key }, box);
      }),
      html("td", {}, orderButtons(members, index, `member ${index + 1}`, draw)),
    );
  const add = button("Add member", () => {
    members.push(newMember());
    draw("tr:last-child input");
  });
  /** @param {string} [focus] */
  function draw(focus) {
    body.replaceChildren(...members.map(row));
    /** @type {HTMLElement | null} */ (focus ? (body.querySelector(focus) ?? add) : null)?.focus();
  }
  draw();
  const heading = html("tr", {}, ...COLUMNS.map(([, title]) => html("th", {}, title)));
  return html(
    "fieldset",
    {},
    html("legend", {}, "Members"),
    html("div", { class: "members" }, html("table", {}, html("thead", {}, heading), body)),
    add,
  );
}

/** @param {string} [name] With none, it adds a type. */
export async function openTypeForm(name) {
  /** @type {{description?: string, members: Member[]}} */
  const { description, members } = name
    ? await server.getProperties({ type: name })
    : { members: [newMember()] };
  const before = JSON.stringify(members);
  const isChanged = () => JSON.stringify(members) !== before;
  return openForm({
    title: name ? `The data type ${name}` : "A new data type",
    wide: true,
    rows: [nameField(name), descriptionField(description), memberTable(members), typeSuggestions()],
    hasMuchTyped: isChanged,
    keep: (_, changed) =>
      editAndTell({
        action: name ? "change type" : "add type",
        type: name,
        ...changed,
        members: isChanged() ? members.filter((each) => each.name || each.was) : undefined,
      }),
  });
}
