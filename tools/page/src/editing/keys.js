// The keys that move the selection through the ladder, and edit it.
import { currentRoutine } from "../current_routine.js";
import * as actions from "./actions.js";
import { copy, cut } from "./clipboard.js";
import { gapAfter, placesIn, widened } from "./rung_tree.js";
import { currentSelection, select } from "./selection.js";
import { typeInstructions } from "./typing.js";

/** @import {Rung} from "../types.js" */
/** @import {Selection} from "./selection.js" */

/**
 * Returns the area of the one instruction that is selected, if any.
 * @param {Rung} rung
 * @param {Selection} selection
 */
export const selectedArea = (rung, { range }) =>
  range?.length === 1
    ? rung.areas.find(({ path }) => String(path) === String(range.path))
    : undefined;

/**
 * Returns what Left and Right stop at: the rung itself, each instruction and branch, and the first
 * wire of each leg. In Structured Text, they are the line's operands.
 * @param {Rung} rung
 * @returns {Selection[]}
 */
function stopsIn({ index, series, areas }) {
  const parts = series
    ? placesIn(series)
        .filter(({ path, length }) => length > 0 || path.at(-1) === 0)
        .map((range) => ({ range }))
    : (areas[0]?.operands ?? []).map((_, operand) => ({ range: { path: [], length: 1 }, operand }));
  return [{ index }, ...parts.map((part) => ({ index, ...part }))];
}

/**
 * @param {Rung} rung
 * @param {Selection} selection
 * @param {number} step
 */
function stepAlong(rung, { range, operand }, step) {
  const stops = stopsIn(rung);
  // Any other selection counts as the element at its right end, or the one before its wire.
  const end = range && rung.series ? gapAfter(range).path : undefined;
  const at = stops.findIndex((each) =>
    rung.series
      ? String(each.range && gapAfter(each.range).path) === String(end)
      : each.operand === operand,
  );
  const isOnWire = range?.length === 0 && range.path.at(-1) !== 0;
  select(stops[at + step + Number(isOnWire && step < 0)] ?? stops[at] ?? stops[0]);
}

/**
 * Goes to the next operand of a box, or else to the next rung.
 * @param {Rung} rung
 * @param {Selection} selection
 * @param {number} step
 */
function stepDown(rung, selection, step) {
  const count = (rung.series && selectedArea(rung, selection)?.operands.length) || 0;
  const operand = (selection.operand ?? -1) + step;
  if (count > 1 && operand >= 0 && operand < count) {
    select({ ...selection, operand });
  } else {
    goTo(selection.index + step);
  }
}

/**
 * @param {number} index An index outside the routine means its first or last rung.
 * @param {number} [anchor] Select all the rungs from this one.
 */
function goTo(index, anchor) {
  const last = (currentRoutine()?.rungs ?? 1) - 1;
  actions.reveal({ index: Math.max(Math.min(index, last), 0), anchor });
}

/**
 * Selects one more element of the rung.
 * @param {Rung} rung
 * @param {Selection} selection
 * @param {number} step
 */
export function selectMore({ series }, { index, range }, step) {
  if (series) {
    select({ index, range: widened(series, range ?? { path: [0], length: 0 }, step) });
  }
}

/**
 * Returns a key's name with its modifiers, such as "Ctrl+Shift+ArrowUp" or "Ctrl+c".
 * @param {KeyboardEvent} event
 */
export function keyName(event) {
  const isCharacter = event.key.length === 1;
  const hasCtrl = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
  return [
    hasCtrl && "Ctrl",
    event.altKey && !isCharacter && "Alt",
    event.shiftKey && !isCharacter && "Shift",
    isCharacter ? event.key.toLowerCase() : event.key,
  ]
    .filter(Boolean)
    .join("+");
}

/**
 * Returns what a key does in a rung, or undefined if it does nothing.
 * @param {KeyboardEvent} event
 * @param {Rung} rung
 * @returns {(() => unknown) | undefined}
 */
export function actionOfKey(event, rung) {
  const selection = currentSelection() ?? { index: rung.index };
  const { index, anchor = index } = selection;
  /** @type {Record<string, () => unknown>} */
  const keys = {
    ArrowLeft: () => stepAlong(rung, selection, -1),
    ArrowRight: () => stepAlong(rung, selection, 1),
    ArrowUp: () => stepDown(rung, selection, -1),
    ArrowDown: () => stepDown(rung, selection, 1),
    Home: () => goTo(0),
    End: () => goTo(Infinity),
    Escape: () => select({ index }),
    "Shift+ArrowLeft": () => selectMore(rung, selection, -1),
    "Shift+ArrowRight": () => selectMore(rung, selection, 1),
    "Shift+ArrowUp": () => goTo(index - 1, anchor),
    "Shift+ArrowDown": () => goTo(index + 1, anchor),
    "Ctrl+ArrowLeft": () => actions.moveAlong(-1),
    "Ctrl+ArrowRight": () => actions.moveAlong(1),
    "Alt+ArrowUp": () => actions.moveRung(-1),
    "Alt+ArrowDown": () => actions.moveRung(1),
    "Ctrl+c": copy,
    "Ctrl+x": cut,
    Delete: actions.deleteSelection,
    Backspace: () => selection.range && actions.deleteSelection(),
    "+": () => actions.addRung(),
    "[": actions.addBranch,
    Insert: () => actions.canEdit() && typeInstructions(""),
  };
  const name = keyName(event);
  const startsTyping = /^[a-z]$/.test(name) && !event.altKey && actions.canEdit();
  return startsTyping ? () => typeInstructions(event.key) : keys[name];
}
