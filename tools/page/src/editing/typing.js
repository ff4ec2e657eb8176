// Inserts an instruction and asks for its operands, edits an operand where it stands, and takes
// instructions that are typed at the selection.
import { app, instructionNamed } from "../app.js";
import { currentRoutine, routinesBeside } from "../current_routine.js";
import { byId } from "../dom.js";
import { newTagSuggestions, tagSuggestions } from "../tag_suggestions.js";
import {
  changeRung,
  editTogether,
  insertAtSelection,
  openRung,
  parseElements,
  queueEdit,
  queueOnSelection,
} from "./actions.js";
import { openEntry } from "./entry_box.js";
import * as tree from "./rung_tree.js";

/** @import {Edit, Instruction, OperandArea} from "../types.js" */
/** @import {Spot} from "./actions.js" */
/** @import {Suggestion} from "./entry_box.js" */

/**
 * An operand that can be edited. For a preset, `member` is the full name of what holds its value.
 * @typedef {{index: number, text: string, member?: string}} Field
 */

/** Returns the element that shows the selection. */
const selectedElement = () =>
  byId("ladder").querySelector(".chosen") ??
  byId("ladder").querySelector(".selected") ??
  byId("ladder");

/**
 * @param {Instruction["operands"][number] | undefined} operand
 * @param {string} word
 * @returns {Promise<Suggestion[]>}
 */
async function operandSuggestions(operand, word) {
  const words = operand?.routine ? routinesBeside() : (operand?.choices ?? []);
  const type = operand?.type ?? "DINT";
  if (words.length > 0 || type === "" || !/^([A-Za-z_]|$)/.test(word)) {
    return words
      .filter((each) => each.toUpperCase().startsWith(word.toUpperCase()))
      .map((text) => ({ text, help: "" }));
  }
  const tags = await tagSuggestions(word, type);
  return [...tags, ...newTagSuggestions(word, type, tags)];
}

/**
 * Returns the edit that gives a preset's tag the same value, so that the file has only one.
 * @param {Field} field
 * @param {string} value
 * @returns {Edit[]}
 */
function presetEdits({ member }, value) {
  const parts = /^\d+$/.test(value) && /^(?:Program:(\w+)\.)?(\w+)(.+)$/.exec(member ?? "");
  return parts
    ? [{ action: "change tag", program: parts[1] ?? "", tag: parts[2], member: parts[3], value }]
    : [];
}

/**
 * @param {Spot} spot
 * @param {Field} field
 * @param {string} text
 * @param {string} [newType] Also make a tag of this type, with the text as its name.
 */
function setOperand(spot, field, text, newType) {
  queueEdit(async (routine) => {
    if (spot.index === undefined || !spot.path) {
      return; // The instruction could not be inserted.
    }
    const { series, asEdit } = await openRung(routine, spot.index);
    tree.instructionAt(series, spot.path).operands[field.index] = text;
    const needed = [
      ...(newType ? [{ action: "add tag", name: text, type: newType }] : []),
      asEdit(),
    ];
    const preset = presetEdits(field, text);
    // An alias, or a timer with a computed subscript, has no saved value of its own to change.
    await editTogether([...needed, ...preset]).catch((error) =>
      preset.length > 0 ? editTogether(needed) : Promise.reject(error),
    );
  });
}

/**
 * Opens the box over one of an instruction's operands. Tab goes on to the next, and Enter to the
 * next that has not been given yet.
 * @param {Spot} spot
 * @param {string} name The instruction's.
 * @param {Field[]} fields
 * @param {number} at The index in `fields`.
 */
function editField(spot, name, fields, at) {
  const field = fields[at];
  if (!field) {
    return;
  }
  const operand = instructionNamed(name.toUpperCase())?.operands[field.index];
  openEntry({
    label: `${name} ${operand?.name ?? `operand ${field.index + 1}`}`,
    text: field.text === "?" ? "" : field.text,
    anchor: () =>
      byId("ladder").querySelector(
        `[data-index="${spot.index}"] [data-operand="${spot.path}:${field.index}"]`,
      ) ?? selectedElement(),
    suggest: (word) => operandSuggestions(operand, word),
    accept(text, newType) {
      field.text = text;
      setOperand(spot, field, text, newType);
    },
    goOn(step) {
      const blank = fields.findIndex((each, i) => i > at && each.text === "?");
      editField(spot, name, fields, step === 0 ? blank : at + step);
    },
  });
}

/**
 * Edits an operand of a drawn instruction.
 * @param {Spot} spot
 * @param {string} name The instruction's.
 * @param {OperandArea[]} operands All that its area has.
 * @param {OperandArea} [first] The one to start with.
 */
export function editOperands(spot, name, operands, first) {
  const written = operands.filter(({ index }) => index >= 0);
  const fields = written.map(({ index, text, kind, tags }) =>
    kind === "preset"
      ? { index, text: text === "?" ? "" : text, member: tags[0].name }
      : { index, text },
  );
  editField(spot, name, fields, Math.max(first ? written.indexOf(first) : 0, 0));
}

/**
 * Inserts an instruction at the selection, and asks for its operands.
 * @param {Instruction} instruction
 */
export function insertInstruction(instruction) {
  const element = tree.newElement(instruction);
  /** @type {Spot} */
  const spot = {};
  queueEdit(async (routine) => Object.assign(spot, await insertAtSelection(routine, [element])));
  const fields = element.operands.map((text, index) => ({ index, text }));
  editField(spot, element.name, fields, element.operands.indexOf("?"));
}

/**
 * @param {string} word
 * @returns {Promise<Suggestion[]>}
 */
const instructionSuggestions = async (word) =>
  (app.project?.instructions ?? [])
    .filter(({ name }) => word !== "" && name.toUpperCase().startsWith(word.toUpperCase()))
    .sort((a, b) => a.name.length - b.name.length)
    .map(({ name, help }) => ({ text: name, help }));

/**
 * Opens the box to insert what is typed: an instruction's name, or rung text such as XIC Start.
 * @param {string} start What has been typed so far.
 */
export function typeInstructions(start) {
  openEntry({
    label: "Instruction",
    text: start,
    isTyped: true,
    anchor: selectedElement,
    suggest: instructionSuggestions,
    accept(text) {
      const instruction = instructionNamed(text.toUpperCase());
      if (instruction) {
        insertInstruction(instruction);
      } else {
        queueEdit(async (routine) =>
          insertAtSelection(routine, await parseElements(routine, text)),
        );
      }
    },
  });
}

/**
 * Opens the box to replace the selected instruction, as when an XIC is to become an XIO.
 * @param {string} call Its text.
 */
export function retypeInstruction(call) {
  openEntry({
    label: `Instruction in ${currentRoutine()?.name}`,
    text: call,
    anchor: selectedElement,
    suggest: async () => [],
    accept: (text) =>
      queueOnSelection(async (routine, { index, range }) => {
        const elements = await parseElements(routine, text);
        return range && changeRung(routine, index, (rung) => tree.replace(rung, range, elements));
      }),
  });
}
