// Finds instructions in a rung's text, and makes the changes that completion needs.
// The functions are pure: each change returns the text and selection that result.
import { newElement, textOf } from "./editing/rung_tree.js";

/** @import {Instruction} from "./types.js" */

/**
 * A rung's text and the selected range in it. If nothing is selected, both ends are the caret.
 * @typedef {{text: string, start: number, end: number}} Selection
 */

/**
 * One instruction in the text. `name` is in upper case, `open` is the position after its "(", and
 * `end` is the position after its ")".
 * @typedef {{name: string, start: number, open: number, end: number}} Call
 */

/**
 * Returns the instructions in the text. One with no closing bracket extends to the end.
 * @param {string} text
 */
function callsIn(text) {
  /** @type {Call[]} */
  const calls = [];
  const starts = /(\w+)\s*\(/g;
  for (let found; (found = starts.exec(text));) {
    let end = starts.lastIndex;
    for (let depth = 1, quoted = false; end < text.length && depth > 0; ++end) {
      end += quoted && text[end] === "$" ? 2 : 0;
      quoted = quoted !== (text[end] === "'");
      depth += quoted ? 0 : Number(text[end] === "(") - Number(text[end] === ")");
    }
    calls.push({ name: found[1].toUpperCase(), start: found.index, open: starts.lastIndex, end });
    starts.lastIndex = end;
  }
  return calls;
}

/**
 * Returns the instruction whose brackets enclose position `at`, and the index of the operand there.
 * Returns undefined outside any instruction's brackets.
 * @param {string} text
 * @param {number} at
 */
export function operandAt(text, at) {
  const call = callsIn(text).find(
    (each) => each.open <= at && (at < each.end || text[each.end - 1] !== ")"),
  );
  const before = call ? text.slice(call.open, at).replace(/\[[^\]]*\]?|\([^)]*\)?/g, "") : "";
  return call && { call, operand: before.split(",").length - 1 };
}

/**
 * Returns the instruction that the caret is in or just after, if any.
 * @param {Selection} selection
 */
export function currentCall({ text, end }) {
  return callsIn(text).find(
    (each) => each.start < end && text.slice(each.end, Math.max(end, each.end)).trim() === "",
  );
}

/**
 * Replaces the text from `start` to `end` with `middle`.
 * @param {string} text
 * @param {number} start
 * @param {number} end
 * @param {string} middle
 * @param {number} [caret] Where to put the caret, counted from the start of `middle`.
 * @returns {Selection}
 */
function splice(text, start, end, middle, caret = middle.length) {
  return {
    text: text.slice(0, start) + middle + text.slice(end),
    start: start + caret,
    end: start + caret,
  };
}

/**
 * Selects the instruction's next `?`, or else moves the caret past the instruction's end.
 * @param {Selection} selection
 */
function toNextBlank(selection) {
  const call = operandAt(selection.text, selection.end)?.call;
  if (!call) {
    return selection;
  }
  const blank = selection.text.slice(0, call.end).indexOf("?", selection.end);
  if (blank >= 0) {
    return { ...selection, start: blank, end: blank + 1 };
  }
  return /^[^()]*\)$/.test(selection.text.slice(selection.end, call.end))
    ? { ...selection, start: call.end, end: call.end }
    : selection;
}

/**
 * Inserts an instruction after the current one, and selects its first `?`.
 * @param {Selection} selection
 * @param {Instruction} instruction
 */
export function insertInstruction(selection, instruction) {
  const text = textOf([newElement(instruction)]);
  const at = currentCall(selection)?.end ?? selection.end;
  return toNextBlank(splice(selection.text, at, at, text, instruction.name.length + 1));
}

/**
 * Returns the part of a name that has been typed before the caret.
 * @param {Selection} selection
 */
export function wordBefore({ text, start }) {
  return /(?:\w(?:[\w:.]|\[\d+\])*(?:\[\d*)?)?$/.exec(text.slice(0, start))?.[0] ?? "";
}

/**
 * Replaces the name that is being typed, or the selected `?`, with a tag.
 * @param {Selection} selection
 * @param {string} name
 * @param {boolean} whole The name needs no member or subscript, so move on to the next operand.
 */
export function completeTag(selection, name, whole) {
  // Replace the rest of the word too, unless a "(" follows it: then it is the next instruction.
  const rest = /^[\w?]*(?![\w(])/.exec(selection.text.slice(selection.end))?.[0] ?? "";
  const done = splice(
    selection.text,
    selection.start - wordBefore(selection).length,
    selection.end + rest.length,
    name,
  );
  return whole ? toNextBlank(done) : done;
}

/**
 * Handles a typed comma or closing bracket that completion has already inserted: the caret moves
 * past the existing one, so that it is not doubled.
 * @param {Selection} selection
 * @param {string} typed
 * @returns {Selection | undefined} Undefined if the character should be inserted as usual.
 */
export function typeOver(selection, typed) {
  const { text, start, end } = selection;
  const count = (/** @type {string} */ sign, within = text) => within.split(sign).length - 1;
  const balanced = count("(") === count(")") && count("[") === count("]");
  if (!/^[,)\]]$/.test(typed) || !balanced || count("'", text.slice(0, start)) % 2 === 1) {
    return undefined;
  }
  const call = operandAt(text, start)?.call;
  if (start < end) {
    return typed === "," && text.slice(start - 1, end) === ",?" ? selection : undefined;
  }
  if (typed === ")" && call && /^,[^()]*\)$/.test(text.slice(start, call.end))) {
    return { text, start: call.end, end: call.end };
  }
  if (text[start] !== typed) {
    return typed === ")" && !call && text[start - 1] === ")" ? selection : undefined;
  }
  if (typed !== ",") {
    return { text, start: start + 1, end: start + 1 };
  }
  const next = /^[^,)]*/.exec(text.slice(start + 1))?.[0] ?? "";
  return call && { text, start: start + 1, end: start + 1 + next.length };
}
