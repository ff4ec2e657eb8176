// The rung editor, in which one rung is typed or built from the palette. After each change,
// rungtime compiles and draws the rung, for the preview and the list of problems.
import { app, edit, errorText, instructionNamed, tryEdit } from "./app.js";
import { goToRung } from "./current_routine.js";
import { button, byId, byIdAs, html, render, setText, toast } from "./dom.js";
import { MARK_KINDS, RungPicture, columnsIn } from "./drawing.js";
import * as rungText from "./rung_text.js";
import * as server from "./server.js";
import { suggest } from "./suggestions.js";
import { selection, textBox, updateTextBox } from "./text_box.js";

/** @import {Area, Drawing, Problem} from "./types.js" */

const form = byIdAs("editor", HTMLFormElement);
const comment = byIdAs("rung-comment", HTMLTextAreaElement);
const preview = new RungPicture((area) => updateTextBox(caretAfter(area)));
byId("preview").append(preview.element);

/** @type {{routine: string, index: number, before?: Drawing} | undefined} The open rung. */
let target;
/** @type {Drawing | undefined} What the preview shows. */
let drawn;
let checking = false;
/** @type {Promise<boolean> | undefined} The edit in flight, so two clicks add only one rung. */
let keeping;

/** Returns whether the editor is open. */
export const isEditing = () => target !== undefined;

/** @param {Area} area */
function caretAfter(area) {
  const end = area.begin + area.call.length;
  return { text: textBox.value, start: end, end };
}

/** @param {string} text */
const withoutSemicolon = (text) => text.replace(/\s*;?\s*$/, "");

/** Joins a comment's lines where a line break before indentation only wraps it in the file. */
const unwrapped = (text = "") => text.replace(/\n +/g, " ");

/**
 * Returns the edit that would keep the rung. It omits an unchanged text or comment, so that those
 * keep their bytes in the file.
 */
function pendingEdit() {
  const before = target?.before;
  return {
    action: before ? "change rung" : "add rung",
    routine: target?.routine,
    index: target?.index,
    text:
      before && withoutSemicolon(before.text.trim()) === withoutSemicolon(textBox.value)
        ? undefined
        : `${withoutSemicolon(textBox.value)};`,
    comment: comment.value === unwrapped(before?.comment) ? undefined : comment.value,
  };
}

/** Returns whether the editor is open, and its text or comment has been changed. */
export function hasUnkeptChanges() {
  const { text, comment } = pendingEdit();
  const untouched = target?.before ? undefined : ";";
  return isEditing() && (text !== untouched || comment !== undefined);
}

/**
 * Returns a problem as an element. For an unknown tag, it adds a button that creates the tag.
 * @param {Problem} problem
 */
function problemRow(problem) {
  const before = problem.before ?? "";
  const name = problem.culprit ?? "";
  const place = rungText.operandAt(before, before.length);
  const type = instructionNamed(place?.call.name ?? "")?.operands[place?.operand ?? 0]?.type;
  const missing = problem.code === "unknown-tag" && /^\w+$/.test(name) && type;
  const create = async () => {
    await tryEdit({ action: "add tag", name, type });
    textBox.focus();
    refresh();
  };
  const text =
    name === "?"
      ? "choose a tag or a value for each ?"
      : `${problem.message}${problem.hint ? `; ${problem.hint}` : ""}`;
  return html(
    "p",
    {},
    html(
      "strong",
      { class: problem.severity === "warning" ? "muted" : "error" },
      `${problem.severity}: `,
    ),
    text,
    missing && button(`Create ${name} as ${type}`, create),
  );
}

/** @returns {Promise<{drawing?: Drawing, problems: Problem[]}>} */
function checkRung() {
  return server
    .checkRung({ ...pendingEdit(), comment: "" }, columnsIn(byId("preview")))
    .catch((error) => ({ problems: [{ severity: "error", message: errorText(error) }] }));
}

/**
 * Updates the preview and the problems. Only one request is in flight at a time, and it is repeated
 * until the answer is for the current text and revision.
 */
async function updatePreview() {
  if (checking) {
    return;
  }
  checking = true;
  for (let sent = ""; target && sent !== JSON.stringify([pendingEdit(), app.project?.revision]);) {
    sent = JSON.stringify([pendingEdit(), app.project?.revision]);
    const answer = await checkRung();
    if (answer.drawing) {
      // The problems are listed below the preview, so leave out the drawing's own error heading.
      drawn = answer.drawing;
      preview.draw({
        ...drawn,
        marks: drawn.marks.filter(([kind]) => MARK_KINDS[kind] !== "heading"),
      });
    }
    render(byId("editor-problems"), answer.problems, () =>
      answer.problems.slice(0, 4).map(problemRow),
    );
    highlightCurrent();
  }
  checking = false;
}

/** Highlights the instruction at the caret in the preview. */
function highlightCurrent() {
  const current = rungText.currentCall(selection());
  drawn?.areas.forEach((area, i) =>
    preview.areas.children[i]?.classList.toggle("chosen", area.begin === current?.start),
  );
}

function refresh() {
  highlightCurrent();
  suggest(target?.routine.split("/")[0] ?? "");
  updatePreview();
}

function close() {
  goToRung(target?.index ?? 0);
  target = undefined;
  form.hidden = true;
  byId("ladder").hidden = false;
}

/**
 * Opens the editor in place of the ladder, to change the rung at `index` or to insert one there.
 * @param {string} routine Its id.
 * @param {number} index
 * @param {Drawing} [before] The rung to change. Without it, a rung is inserted.
 */
export function openEditor(routine, index, before) {
  target = { routine, index, before };
  form.hidden = false;
  byId("ladder").hidden = true;
  setText(byId("editor-title"), `${before ? "Rung" : "New rung"} ${index} of ${routine}`);
  comment.value = unwrapped(before?.comment);
  const text = withoutSemicolon(before?.text.trim() ?? "");
  updateTextBox({ text, start: text === "NOP()" ? 0 : text.length, end: text.length });
}

/**
 * Removes an instruction from the editor's text. Call it right after `openEditor`, while the area's
 * position still matches the text.
 * @param {Area} area
 */
export function removeInstruction(area) {
  updateTextBox(rungText.removeCurrent(caretAfter(area)));
}

/** Sends the edit and closes the editor. If the edit is refused, shows why and returns false. */
async function keep() {
  try {
    // Another tab may have moved the rungs meanwhile, so the edit names the text that it replaces.
    await edit({ ...pendingEdit(), replaces: target?.before?.text });
  } catch (error) {
    render(byId("editor-problems"), errorText(error), () => [
      problemRow({ severity: "error", message: errorText(error) }),
    ]);
    return false;
  }
  close();
  return true;
}

async function keepIfValid() {
  const error = (await checkRung()).problems.find(({ severity }) => severity === "error");
  if (!error && isEditing() && (await keep())) {
    return true;
  }
  toast(`Mend or cancel the open rung first${error ? `: ${error.message}` : ""}.`, true);
  textBox.focus();
  return false;
}

/**
 * Closes the editor if it is open, and keeps its changes. Call it before any action that would
 * otherwise ignore or lose what has been typed. If the rung has an error or the edit is refused, it
 * leaves the editor open, shows why and returns false.
 */
export async function finishEditing() {
  if (hasUnkeptChanges()) {
    return (keeping ??= keepIfValid().finally(() => (keeping = undefined)));
  }
  if (isEditing()) {
    close();
  }
  return true;
}

textBox.addEventListener("input", refresh);
textBox.addEventListener("click", refresh);
textBox.addEventListener(
  "keyup",
  (event) => /^(ArrowLeft|ArrowRight|Home|End)$/.test(event.key) && refresh(),
);
form.addEventListener("keydown", (event) => event.key === "Escape" && close());
byId("editor-cancel").addEventListener("click", close);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  keeping ??= keep().finally(() => (keeping = undefined));
});

/**
 * Closes the editor with its project.
 * @type {import("./types.js").View}
 */
export const editorView = { closeProject: close };
