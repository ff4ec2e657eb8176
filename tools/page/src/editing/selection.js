// Holds what is selected in the open routine: whole rungs, elements of one rung, or a wire.
import { onRoutineOpened } from "../current_routine.js";

/** @import {Range} from "./rung_tree.js" */

/**
 * @typedef {object} Selection
 * @property {number} index Of the rung that has the focus.
 * @property {number} [anchor] If several whole rungs are selected, the index at their other end.
 * @property {Range} [range] The part of the rung. Without it, the whole rung is selected.
 * @property {number} [operand] One of the selected instruction's operands, as its area lists them.
 */

/** @type {Selection | undefined} */
let selected;
/** @type {(() => void)[]} */
const listeners = [];

export const currentSelection = () => selected;

/** @param {Selection | undefined} selection */
export function select(selection) {
  selected = selection;
  listeners.forEach((listener) => listener());
}

/** @param {() => void} listener Called after each `select`. */
export function onSelected(listener) {
  listeners.push(listener);
}

/**
 * Returns the indexes of the rungs that a selection touches, in order.
 * @param {Selection} selection
 */
export function rungsIn({ index, anchor = index }) {
  return Array.from(
    { length: Math.abs(index - anchor) + 1 },
    (_, i) => Math.min(index, anchor) + i,
  );
}

onRoutineOpened((changed) => changed && select(undefined));
