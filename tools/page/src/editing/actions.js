// The edits that can be made on the drawing. Each changes the project at once, as one step that
// Undo takes back, and acts on the selection as it is when its turn comes.
import { edit } from "../app.js";
import { currentRoutine, goToRung } from "../current_routine.js";
import { closeTextEditor } from "../editor.js";
import * as server from "../server.js";
import { inTurn } from "./queue.js";
import * as tree from "./rung_tree.js";
import { currentSelection, rungsIn, select } from "./selection.js";

/** @import {Edit, Routine, Rung, Series} from "../types.js" */
/** @import {Range} from "./rung_tree.js" */
/** @import {Selection} from "./selection.js" */

/**
 * Where an instruction is, and what `textOf` gave for its `rung` then. For a new one, it is filled
 * in once that has been inserted.
 * @typedef {{index?: number, path?: number[], rung?: string}} Spot
 */

/** Returns whether the open routine is ladder. */
export const canEdit = () => currentRoutine()?.language === "ladder";

/**
 * Queues work on the open routine, if that is ladder. A rung that is open as text is kept first.
 * @param {(routine: Routine) => Promise<unknown>} work
 */
export function queueEdit(work) {
  const id = currentRoutine()?.id;
  inTurn(async () => {
    const routine = canEdit() && (await closeTextEditor()) && currentRoutine();
    return routine && routine.id === id && work(routine);
  });
}

/**
 * Returns a rung as it is now, which the page may not have drawn yet.
 * @param {Routine} routine
 * @param {number} index
 * @returns {Promise<Rung>}
 */
export async function fetchRung(routine, index) {
  const request = { values: [], routine: routine.id, first: index, count: 1 };
  const [rung] = (await server.getState(request)).rungs;
  if (!rung) {
    throw new Error("that rung is no longer there");
  }
  return rung;
}

/**
 * Returns a rung's tree, and a function that gives the edit which keeps the changes to it.
 * @param {Routine} routine
 * @param {number} index
 */
export async function openRung(routine, index) {
  const { series, text: replaces } = await fetchRung(routine, index);
  if (!series) {
    throw new Error("this rung's text has a mistake; mend it with Edit text");
  }
  const before = tree.textOf(series);
  const asEdit = () => {
    const text = tree.textOf(series) === before ? undefined : `${tree.textOf(series)};`;
    return { action: "change rung", routine: routine.id, index, text, replaces };
  };
  return { series, asEdit };
}

/** @param {Edit[]} edits They become one step. */
export const editTogether = (edits) => edit({ action: "several", edits });

/**
 * Selects something, and scrolls to it.
 * @param {Selection} selection
 */
export function reveal(selection) {
  select(selection);
  goToRung(selection.index, !document.activeElement?.matches("input, textarea"));
}

/**
 * Changes one rung, and selects the range that `change` returns.
 * @param {Routine} routine
 * @param {number} index
 * @param {(rung: Series) => Range} change
 * @returns {Promise<Spot>}
 */
export async function changeRung(routine, index, change) {
  const { series, asEdit } = await openRung(routine, index);
  const selectedBefore = currentSelection();
  const range = change(series);
  await edit(asEdit());
  if (currentSelection() === selectedBefore) {
    reveal({ index, range });
  }
  return { index, path: range.path, rung: tree.textOf(series) };
}

/**
 * Adds rungs, and selects the last.
 * @param {Routine} routine
 * @param {number} index
 * @param {{text: string, comment?: string}[]} rungs
 */
export async function addRungs(routine, index, rungs) {
  await editTogether(
    rungs.map((rung, i) => ({
      action: "add rung",
      routine: routine.id,
      index: index + i,
      ...rung,
    })),
  );
  reveal({ index: index + rungs.length - 1 });
}

/**
 * Adds an empty rung.
 * @param {number} [index] With none, it goes below the selection, or else at the end.
 */
export function addRung(index) {
  queueEdit(async (routine) => {
    const at = Math.min(index ?? (currentSelection()?.index ?? Infinity) + 1, routine.rungs);
    await addRungs(routine, at, [{ text: ";" }]);
    select({ index: at, range: { path: [0], length: 0 } });
  });
}

/**
 * Returns the selection. With none, it selects the last rung if that has no logic yet, or else adds
 * one.
 * @param {Routine} routine
 * @returns {Promise<Selection>}
 */
async function selectionToInsertAt(routine) {
  const last = routine.rungs - 1;
  const selection = currentSelection();
  if (selection && selection.index <= last) {
    return selection;
  }
  const series = last >= 0 && (await fetchRung(routine, last)).series;
  if (series && tree.isPlaceholder(series)) {
    return { index: last };
  }
  await addRungs(routine, last + 1, [{ text: ";" }]);
  return { index: last + 1 };
}

/**
 * Inserts elements after the selection, or at the end of a selected rung.
 * @param {Routine} routine
 * @param {Series} elements
 * @returns {Promise<Spot>}
 */
export async function insertAtSelection(routine, elements) {
  const { index, range } = await selectionToInsertAt(routine);
  return changeRung(routine, index, (rung) =>
    tree.replace(
      rung,
      tree.gapAfter(tree.ifStillThere(rung, range) ?? { path: [0], length: rung.length }),
      elements,
    ),
  );
}

/**
 * Returns the elements that rung text stands for, in either of its forms. Throws if it does not
 * parse.
 * @param {Routine} routine
 * @param {string} text
 */
export async function parseElements(routine, text) {
  const change = { action: "add rung", routine: routine.id, index: 0, text };
  const { drawing, problems } = await server.checkRung(change, 100);
  if (!drawing.series) {
    throw new Error(problems[0]?.message ?? "that is not rung text");
  }
  return drawing.series;
}

/** Puts a branch round the selection, or adds a leg to the selected branch. */
export function addBranch() {
  queueEdit(async (routine) => {
    const { index, range } = await selectionToInsertAt(routine);
    await changeRung(routine, index, (rung) =>
      tree.branchRound(rung, tree.ifStillThere(rung, range) ?? { path: [0], length: 0 }),
    );
  });
}

/**
 * Deletes elements, an empty leg, or whole rungs.
 * @param {Routine} routine
 * @param {Selection} selection
 */
export async function deleteNow(routine, selection) {
  const { index, range } = selection;
  if (range) {
    await changeRung(routine, index, (rung) => tree.remove(rung, range));
    return;
  }
  const all = rungsIn(selection);
  await editTogether(
    all.map(() => ({ action: "delete rung", routine: routine.id, index: all[0] })),
  );
  const left = routine.rungs - all.length;
  if (left > 0) {
    reveal({ index: Math.min(all[0], left - 1) });
  } else {
    select(undefined);
  }
}

/**
 * Queues work that needs a selection. With none, it does nothing.
 * @param {(routine: Routine, selection: Selection) => Promise<unknown>} work
 */
export function queueOnSelection(work) {
  queueEdit(async (routine) => {
    const selection = currentSelection();
    return selection && work(routine, selection);
  });
}

export const deleteSelection = () => queueOnSelection(deleteNow);

/**
 * Moves the selected rungs up or down.
 * @param {number} step -1 or 1.
 */
export function moveRung(step) {
  queueOnSelection(async (routine, selection) => {
    // The rung beside them moves to their other side.
    const all = rungsIn(selection);
    const [near, far] = step < 0 ? [all[0], all[all.length - 1]] : [all[all.length - 1], all[0]];
    if (near + step >= 0 && near + step < routine.rungs) {
      await edit({ action: "move rung", routine: routine.id, index: near + step, to: far });
      reveal({
        index: selection.index + step,
        anchor: (selection.anchor ?? selection.index) + step,
      });
    }
  });
}

/**
 * Moves the selected elements to the next wire on their left or right.
 * @param {number} step -1 or 1.
 */
export function moveAlong(step) {
  queueOnSelection(async (routine, { index, range }) => {
    if (range && range.length > 0) {
      await changeRung(routine, index, (rung) =>
        tree.move(rung, range, rung, tree.nextGap(rung, range, step) ?? range.path),
      );
    }
  });
}

/**
 * Moves the selected elements, or a copy of them, to a wire of any rung.
 * @param {number} index
 * @param {number[]} gap
 * @param {boolean} copy
 */
export function moveTo(index, gap, copy) {
  queueOnSelection(async (routine, { index: fromIndex, range }) => {
    if (!range) {
      return;
    }
    const from = await openRung(routine, fromIndex);
    const to = index === fromIndex ? from : await openRung(routine, index);
    const source = copy ? structuredClone(from.series) : from.series;
    const moved = tree.move(source, range, to.series, gap);
    await editTogether([...new Set([from, to])].map((rung) => rung.asEdit()));
    reveal({ index, range: moved });
  });
}
