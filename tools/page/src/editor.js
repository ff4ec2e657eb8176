// The text editor above the ladder, in which one rung's text and comment are typed. After each
// change, rungtime compiles and draws the rung, for the preview and the list of problems.
import { app, edit, errorText } from "./app.js";
import { goToRung } from "./current_routine.js";
import { byId, byIdAs, render, setText, toast } from "./dom.js";
import { MARK_KINDS, RungPicture, columnsIn } from "./drawing.js";
import { hasEntryChanged, keepEntry } from "./editing/entry_box.js";
import { drawingEdits } from "./editing/queue.js";
import { rungProblem } from "./rung_problem.js";
import * as rungText from "./rung_text.js";
import * as server from "./server.js";
import { suggest } from "./suggestions.js";
import { selection, textBox, updateTextBox } from "./text_box.js";

/** @import {Area, Drawing, Problem, Rung} from "./types.js" */

const form = byIdAs("editor", HTMLFormElement);
const comment = byIdAs("rung-comment", HTMLTextAreaElement);
const preview = new RungPicture((area) => updateTextBox(caretAfter(area)));
byId("preview").append(preview.element);

/** @type {{routine: string, before: Rung} | undefined} The open rung. */
let target;
/** @type {Drawing | undefined} What the preview shows. */
let drawn;
let checking = false;
/** @type {Promise<boolean> | undefined} The edit in flight, so that two clicks make only one. */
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

/** Joins a comment's lines where a line break before deep indentation only wraps it in the file. */
const unwrapped = (text = "") => text.replace(/\n {8,}/g, " ");

/**
 * Returns the edit that would keep the rung. It omits an unchanged text or comment, so that those
 * keep their bytes in the file.
 */
function pendingEdit() {
  const before = target?.before;
  return {
    action: "change rung",
    routine: target?.routine,
    index: before?.index,
    text:
      before && withoutSemicolon(before.text.trim()) === withoutSemicolon(textBox.value)
        ? undefined
        : `${withoutSemicolon(textBox.value)};`,
    comment: comment.value === unwrapped(before?.comment) ? undefined : comment.value,
  };
}

/** Returns whether the editor is open, and its text or comment has been changed. */
function hasTextChanged() {
  const { text, comment } = pendingEdit();
  return isEditing() && (text !== undefined || comment !== undefined);
}

/** Returns whether something has been typed, here or over an operand, that is not an edit yet. */
export const hasUnkeptChanges = () => hasTextChanged() || hasEntryChanged();

/** @param {Problem} problem */
const problemRow = (problem) =>
  rungProblem(problem, () => {
    textBox.focus();
    refresh();
  });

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
  suggest();
  updatePreview();
}

function close() {
  if (target) {
    goToRung(target.before.index);
  }
  target = undefined;
  form.hidden = true;
}

/**
 * Opens the editor on a rung.
 * @param {string} routine Its id.
 * @param {Rung} before
 */
export function openEditor(routine, before) {
  target = { routine, before };
  form.hidden = false;
  setText(byId("editor-title"), `Rung ${before.number} of ${routine}`);
  comment.value = unwrapped(before.comment);
  const text = withoutSemicolon(before.text.trim());
  updateTextBox({ text, start: text === "NOP()" ? 0 : text.length, end: text.length });
}

/** Sends the edit and closes the editor. If the edit is refused, shows why and returns false. */
async function keep() {
  try {
    // Another tab may have moved the rungs meanwhile, so the edit names the text that it replaces.
    await edit({ ...pendingEdit(), replaces: target?.before.text });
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
 * Waits for the edits that were made on the drawing, and then does as `closeTextEditor`. Call it
 * before any action that would otherwise ignore or lose an edit.
 */
export function finishEditing() {
  keepEntry();
  return drawingEdits().then(closeTextEditor);
}

/**
 * Closes the editor if it is open, and keeps its changes. If the rung has an error or the edit is
 * refused, it leaves the editor open, shows why and returns false.
 */
export async function closeTextEditor() {
  if (hasTextChanged()) {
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
