// Inserts an instruction and asks for its operands, edits an operand where it stands, and takes
// instructions that are typed at the selection.
import { app, instructionNamed } from "../app.js";
import { currentRoutine, isInAddOn, routinesBeside } from "../current_routine.js";
import { byId } from "../dom.js";
import { editMessage } from "../project/project.js";
import * as server from "../server.js";
import { newTagSuggestions, tagSuggestions } from "../tag_suggestions.js";
import {
  changeRung,
  editTogether,
  insertAtSelection,
  openRung,
  parseElements,
  queueEdit,
} from "./actions.js";
import { openEntry } from "./entry_box.js";
import * as tree from "./rung_tree.js";

/** @import {Edit, Instruction, OperandArea, Routine, Series} from "../types.js" */
/** @import {Range} from "./rung_tree.js" */
/** @import {Spot} from "./actions.js" */
/** @import {Suggestion} from "./entry_box.js" */

/**
 * An operand that can be edited. `isBlank` means that it has yet to be given.
 * @typedef {{index: number, text: string, isBlank: boolean}} Field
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
 * Returns the tag and member that hold an operand's value, if it is a preset.
 * @param {string} name The instruction's.
 * @param {number} index The operand's.
 * @param {(index: number) => string | undefined} textOf Gives the text of another operand.
 */
function presetMember(name, index, textOf) {
  const operands = instructionNamed(name.toUpperCase())?.operands ?? [];
  const member = { Preset: ".PRE", Length: ".LEN" }[operands[index]?.name];
  const owner = operands.findIndex(({ type }) => /^(TIMER|COUNTER|CONTROL)$/.test(type));
  return member && owner >= 0 && operands[index].type === ""
    ? `${textOf(owner)}${member}`
    : undefined;
}

/** Returns the name of the open routine's program. */
const openProgram = () => currentRoutine()?.id.split("/")[0] ?? "";

/**
 * Offers the value that a preset has now, so that a new instruction does not change it by mistake.
 * @param {string} member
 * @param {string} word
 * @returns {Promise<Suggestion[]>}
 */
async function presetSuggestions(member, word) {
  const names = [`Program:${openProgram()}.${member}`, member];
  const { values } = await server.getState({ values: names });
  const text = (values[names[0]] ?? values[names[1]])?.text ?? "0";
  return word === "" && /^[1-9]\d*$/.test(text) ? [{ text, help: `${member} now` }] : [];
}

/**
 * Returns the edit that gives a preset's tag the same value, so that the file has only one.
 * @param {string | undefined} member
 * @param {string} value
 * @returns {Edit[]}
 */
function presetEdits(member, value) {
  const parts = /^\d+$/.test(value) && !isInAddOn() && /^(\w+)(.+)$/.exec(member ?? "");
  return parts
    ? [{ action: "change tag", program: openProgram(), tag: parts[1], member: parts[2], value }]
    : [];
}

/**
 * @param {Spot} spot
 * @param {number} index The operand's.
 * @param {string} text
 * @param {string} [newType] Also make a tag of this type, with the text as its name.
 */
function setOperand(spot, index, text, newType) {
  queueEdit(async (routine) => {
    if (spot.index === undefined || !spot.path) {
      return; // The instruction could not be inserted.
    }
    const { series, asEdit } = await openRung(routine, spot.index);
    if (tree.textOf(series) !== spot.rung) {
      throw new Error(`that rung has changed meanwhile, so ${text} was not entered`);
    }
    const { name, operands } = tree.instructionAt(series, spot.path);
    operands[index] = text;
    const newTag = newType ? [{ action: "add tag", name: text, type: newType }] : [];
    const needed = [...newTag, asEdit()];
    const preset = presetEdits(
      presetMember(name, index, (other) => operands[other]),
      text,
    );
    // A timer with a computed subscript has no one saved value to change.
    await editTogether([...needed, ...preset]).catch((error) =>
      preset.length > 0 ? editTogether(needed) : Promise.reject(error),
    );
    spot.rung = tree.textOf(series);
    if (newType === "MESSAGE") {
      editMessage(text, "");
    }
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
  const textOf = (/** @type {number} */ index) => fields.find((each) => each.index === index)?.text;
  const member = presetMember(name, field.index, textOf);
  openEntry({
    label: `${name} ${operand?.name ?? `operand ${field.index + 1}`}`,
    text: field.text === "?" ? "" : field.text,
    anchor: () =>
      byId("ladder").querySelector(
        `[data-index="${spot.index}"] [data-operand="${spot.path}:${field.index}"]`,
      ) ?? selectedElement(),
    suggest: (word) =>
      member ? presetSuggestions(member, word) : operandSuggestions(operand, word),
    accept(text, newType) {
      field.text = text;
      setOperand(spot, field.index, text, newType);
    },
    goOn(step) {
      const blank = fields.findIndex((each, i) => i > at && each.isBlank);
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
  const fields = written.map(({ index, text, kind }) => ({
    index,
    text,
    isBlank: kind === "blank",
  }));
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
  const fields = element.operands.map((text, index) => ({ index, text, isBlank: text === "?" }));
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
 * Queues work on the elements that typed text stands for. If it does not parse, the box opens again,
 * so that it can be mended.
 * @param {string} text
 * @param {(text: string) => void} reopen
 * @param {(routine: Routine, elements: Series) => Promise<unknown>} work
 */
function withTypedElements(text, reopen, work) {
  queueEdit(async (routine) => {
    const elements = await parseElements(routine, text).catch((error) => {
      reopen(text);
      throw error;
    });
    await work(routine, elements);
  });
}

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
        withTypedElements(text, typeInstructions, insertAtSelection);
      }
    },
  });
}

/**
 * Opens the box to replace an instruction, as when an XIC is to become an XIO. If only a name is
 * typed, the operands stay.
 * @param {Required<Spot>} spot
 * @param {string} call Its text.
 */
export function retypeInstruction(spot, call) {
  const range = { path: spot.path, length: 1 };
  /** @type {(rung: Series, typed: string, elements: Series) => Range} */
  const replace = (rung, typed, elements) => {
    if (tree.textOf(rung) !== spot.rung) {
      throw new Error("that rung has changed meanwhile");
    }
    const { operands } = tree.instructionAt(rung, spot.path);
    if (/^\w+$/.test(typed) && "name" in elements[0]) {
      elements[0].operands = elements[0].operands.map((each, i) => operands[i] ?? each);
    }
    return tree.replace(rung, range, elements);
  };
  openEntry({
    label: "Instruction",
    text: call,
    anchor: selectedElement,
    suggest: instructionSuggestions,
    accept: (typed) =>
      withTypedElements(
        typed,
        (again) => retypeInstruction(spot, again),
        (routine, elements) =>
          changeRung(routine, spot.index, (rung) => replace(rung, typed, elements)),
      ),
  });
}
