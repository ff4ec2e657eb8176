// The dialog that adds, changes, moves or deletes a tag.
import { showError } from "./app.js";
import { byId, byIdAs, mutedText } from "./dom.js";
import {
  checkField,
  choiceField,
  descriptionField,
  editAndTell,
  nameField,
  openForm,
  organizer,
  textField,
  typeSuggestions,
} from "./project/dialog.js";
import { editMessage } from "./project/message_form.js";
import * as server from "./server.js";

/** @import {Values} from "./project/dialog.js" */
/** @import {TagProperties} from "./project/types.js" */
/** @import {TagRow} from "./types.js" */

const dialog = byIdAs("tag-dialog", HTMLDialogElement);

/** @param {Values} values */
const isMessage = ({ type, alias_for: target }) =>
  !target && String(type).toUpperCase() === "MESSAGE";

/**
 * Returns the rows that both forms have, and the function that hides those that do not apply.
 * @param {TagProperties} [tag]
 */
function declarationRows(tag) {
  const shape = [
    textField("Type", "type", tag?.type || "BOOL", { list: "type-names" }),
    textField("Array size", "dimensions", tag?.dimensions, { placeholder: "not an array" }),
  ];
  const value = [
    textField("Starting value", "value", tag?.value, { placeholder: tag ? "as in the file" : "0" }),
    checkField("Constant", "constant", tag?.constant),
  ];
  const alias = textField("Alias for", "alias_for", tag?.alias_for, {
    placeholder: "not an alias",
  });
  return {
    rows: [...shape, ...value, alias, descriptionField(tag?.description), typeSuggestions()],
    /** @param {Values} values */
    onInput(values) {
      shape.forEach((row) => (row.hidden = values.alias_for !== ""));
      value.forEach((row) => (row.hidden = values.alias_for !== "" || isMessage(values)));
    },
  };
}

/**
 * Returns the members of an edit for the fields that have changed, apart from hidden ones.
 * @param {Values} values
 * @param {Values} changed
 */
function declarationChange(values, changed) {
  const { type, dimensions, value, constant, ...rest } = changed;
  if (values.alias_for) {
    return rest;
  }
  return {
    ...rest,
    type: "alias_for" in changed ? values.type : type,
    dimensions,
    ...(!isMessage(values) && { value, constant }),
  };
}

/**
 * Opens the dialog that adds a tag. A new MESSAGE goes on to its settings.
 * @param {string} [program] The scope that is chosen at first. With none, it is the controller.
 */
export async function openNewTagForm(program = "") {
  const { rows, onInput } = declarationRows();
  const scopes = [["", "Controller"], ...organizer().programs.map(({ name }) => name)];
  const kept = await openForm({
    dialog,
    title: "A new tag",
    rows: [nameField(), choiceField("Scope", "program", scopes, program), ...rows],
    onInput,
    keepLabel: "Keep tag",
    keep: (values, changed) =>
      editAndTell({
        action: "add tag",
        verify: true,
        ...declarationChange(values, changed),
        program: values.program,
      }),
  });
  if (kept && isMessage(kept)) {
    await editMessage(String(kept.name), String(kept.program));
  }
}

/** @param {TagProperties} tag */
async function openChangeForm(tag) {
  const { rows, onInput } = declarationRows(tag);
  const which = { tag: tag.name, program: tag.program };
  const move = (/** @type {boolean} */ down) => async () => {
    await editAndTell({ action: "move tag", ...which, down });
    return false;
  };
  let wantsSettings = false;
  await openForm({
    dialog,
    title: tag.program ? `The tag ${tag.name} of ${tag.program}` : `The tag ${tag.name}`,
    rows: [
      nameField(tag.name),
      ...rows,
      mutedText(
        "A new name changes every use. A new starting value takes effect when the project next " +
          "starts; to change the value now, click it in the table.",
      ),
    ],
    onInput,
    keepLabel: "Keep tag",
    actions: {
      Delete: () => editAndTell({ action: "delete tag", ...which }),
      "Move up": move(false),
      "Move down": move(true),
      ...(isMessage({ type: tag.type }) && { "Settings…": async () => (wantsSettings = true) }),
    },
    keep: (values, changed) =>
      editAndTell({
        action: "change tag",
        verify: true,
        ...which,
        ...declarationChange(values, changed),
      }),
  });
  if (wantsSettings) {
    await editMessage(tag.name, tag.program);
  }
}

/**
 * Opens the dialog that changes a tag.
 * @param {TagRow} row
 */
export function openTagForm({ short, program }) {
  return server.getProperties({ tag: short, program }).then(openChangeForm).catch(showError);
}

byId("add-tag").addEventListener("click", () => openNewTagForm().catch(showError));
