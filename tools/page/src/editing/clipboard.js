// Cuts, copies and pastes instructions and rungs. The system's clipboard gets them as rung text, so
// they can go to another tab, and rung text from anywhere can be pasted.
import { byId } from "../dom.js";
import {
  addRungs,
  deleteNow,
  fetchRung,
  insertAtSelection,
  parseElements,
  queueEdit,
} from "./actions.js";
import { inTurn } from "./queue.js";
import { elementsIn, textOf } from "./rung_tree.js";
import { currentSelection, rungsIn } from "./selection.js";
import { currentRoutine } from "../current_routine.js";

/** @import {Routine} from "../types.js" */
/** @import {Selection} from "./selection.js" */

/**
 * What was copied last. `rungs` has whole rungs with their comments, which the text leaves out.
 * @type {{text: string, rungs?: {text: string, comment: string}[]} | undefined}
 */
let copied;
let isInSystemClipboard = false;
let hasBeenAway = true; // The user may have copied something elsewhere since.

/**
 * @param {Routine} routine
 * @param {Selection} selection
 */
async function copyNow(routine, selection) {
  const all = await Promise.all(rungsIn(selection).map((index) => fetchRung(routine, index)));
  const { series } = all[0];
  if (selection.range?.length === 0) {
    return;
  }
  if (selection.range && series) {
    copied = { text: textOf(elementsIn(series, selection.range)) };
  } else {
    const rungs = all.map(({ text, comment }) => ({ text: text.trim(), comment }));
    copied = { text: rungs.map(({ text }) => text).join("\n"), rungs };
  }
  // A browser may refuse its clipboard. Then pasting works only within this page.
  isInSystemClipboard = false;
  navigator.clipboard?.writeText(copied.text).then(
    () => (isInSystemClipboard = true),
    () => {},
  );
}

export function copy() {
  hasBeenAway = false;
  inTurn(async () => {
    const [routine, selection] = [currentRoutine(), currentSelection()];
    return routine && selection && copyNow(routine, selection);
  });
}

export function cut() {
  hasBeenAway = false;
  queueEdit(async (routine) => {
    const selection = currentSelection();
    if (selection && selection.range?.length !== 0) {
      await copyNow(routine, selection);
      await deleteNow(routine, selection);
    }
  });
}

/**
 * Splits text into rungs at each semicolon that is outside a string. Returns undefined if it has
 * none, since it is then only a part of a rung.
 * @param {string} text
 */
function rungsInText(text) {
  const pieces =
    text.match(/(?:'(?:\$.|[^'$])*'|[^;])+;?|;/gs)?.filter((each) => each.trim()) ?? [];
  return pieces.some((each) => each.endsWith(";"))
    ? pieces.map((each) => ({ text: each.trim() }))
    : undefined;
}

/**
 * Pastes instructions after the selection, or whole rungs below it.
 * @param {string} [fromSystem] The text on the system's clipboard, if the browser has told it.
 */
function paste(fromSystem) {
  queueEdit(async (routine) => {
    const outside = (isInSystemClipboard || !copied) && fromSystem?.replaceAll("\r\n", "\n");
    const source =
      outside && outside !== copied?.text ? { text: outside, rungs: rungsInText(outside) } : copied;
    if (!source) {
      throw new Error("copy some instructions or rungs first");
    }
    if (source.rungs) {
      const selection = currentSelection();
      const below = selection ? Math.max(...rungsIn(selection)) + 1 : routine.rungs;
      await addRungs(routine, Math.min(below, routine.rungs), source.rungs);
    } else {
      await insertAtSelection(routine, await parseElements(routine, source.text));
    }
  });
}

/**
 * Pastes for a button. Reading the system's clipboard makes the browser ask the user, so that is
 * done only if it may hold something new.
 */
export async function pasteByButton() {
  paste(hasBeenAway ? await navigator.clipboard?.readText().catch(() => undefined) : undefined);
}

addEventListener("blur", () => (hasBeenAway = true));
document.addEventListener("paste", (event) => {
  if (byId("ladder").contains(document.activeElement)) {
    event.preventDefault();
    paste(event.clipboardData?.getData("text/plain"));
  }
});
