// Autocompletion in the rung editor: lists the instructions or tags that match the name at the
// caret.
import { app, instructionNamed } from "./app.js";
import { button, byId, setText } from "./dom.js";
import * as rungText from "./rung_text.js";
import { tagSuggestions } from "./tag_suggestions.js";
import { selection, textBox, updateTextBox } from "./text_box.js";

const MAX_SUGGESTIONS = 12;

const suggestions = byId("suggestions");
let highlighted = -1;
/** @type {Promise<void> | undefined} Set while the list is for an older text. */
let pendingUpdate;

/**
 * @param {string} word
 * @param {string} wanted The type that suits this operand.
 */
async function tagsFor(word, wanted) {
  return (await tagSuggestions(word, wanted)).map(({ text, help, isPartial }) => ({
    label: text,
    help,
    accept: () => updateTextBox(rungText.completeTag(selection(), text, !isPartial)),
  }));
}

/** @param {string} word */
function instructionsFor(word) {
  return (app.project?.instructions ?? [])
    .filter(({ name }) => word !== "" && name.toUpperCase().startsWith(word.toUpperCase()))
    .map((instruction) => ({
      label: instruction.name,
      help: instruction.help,
      accept: () =>
        updateTextBox(
          rungText.insertInstruction(rungText.completeTag(selection(), "", false), instruction),
        ),
    }));
}

async function updateSuggestions() {
  const now = selection();
  const word = rungText.wordBefore(now);
  const place = rungText.operandAt(now.text, now.start);
  const instruction = instructionNamed(place?.call.name ?? "");
  const operand = place && instruction?.operands[place.operand];
  setText(
    byId("editor-help"),
    instruction
      ? `${instruction.name}: ${instruction.help}.${operand ? ` Now: ${operand.name}.` : ""}`
      : "Type XIC(Start)OTE(Motor), or XIC Start OTE Motor. Enter takes the marked name, or else keeps the rung.",
  );
  const found = place
    ? operand?.type && !/^\d/.test(word)
      ? await tagsFor(word, operand.type)
      : []
    : /^\w+\s+[^\s(]/.test(now.text.trim())
      ? [] // Studio 5000's form has no brackets to complete.
      : instructionsFor(word);
  if (JSON.stringify(now) === JSON.stringify(selection())) {
    const open = found
      .filter(({ label }) => !place || label.toUpperCase() !== word.toUpperCase())
      .slice(0, MAX_SUGGESTIONS);
    highlighted = word !== "" && open.length === found.slice(0, MAX_SUGGESTIONS).length ? 0 : -1;
    suggestions.replaceChildren(
      ...open.map(({ label, help, accept }) => button(label, accept, { title: help })),
    );
    showHighlight();
  }
}

function showHighlight() {
  [...suggestions.children].forEach((each, i) =>
    each.classList.toggle("chosen", i === highlighted),
  );
}

/** Starts to update the suggestions and the help line for the text at the caret. */
export function suggest() {
  const update = updateSuggestions().then(() => {
    pendingUpdate = pendingUpdate === update ? undefined : pendingUpdate;
  });
  pendingUpdate = update;
}

/**
 * Accepts the highlighted suggestion once the list is up to date. Returns whether there was one.
 * @param {boolean} eager Do not wait for the list if the highlighted suggestion still matches. Tab
 *   sets this, since more typing is likely to follow.
 */
async function acceptHighlighted(eager) {
  const shown = suggestions.children[highlighted]?.textContent?.toUpperCase();
  const fits = shown?.startsWith(rungText.wordBefore(selection()).toUpperCase());
  while (pendingUpdate && !(eager && fits)) {
    await pendingUpdate;
  }
  const chosen = suggestions.children[highlighted];
  if (chosen instanceof HTMLElement) {
    chosen.click();
  }
  return chosen !== undefined;
}

textBox.addEventListener("keydown", (event) => {
  const count = suggestions.children.length;
  const completes = pendingUpdate
    ? rungText.wordBefore(selection()) !== ""
    : highlighted in suggestions.children;
  if (event.key === "ArrowDown" && count > 0) {
    highlighted = (highlighted + 1) % count;
  } else if (event.key === "ArrowUp" && count > 0) {
    highlighted = (Math.max(highlighted, 0) + count - 1) % count;
  } else if (event.key === "Tab" && !event.shiftKey && completes) {
    acceptHighlighted(true);
  } else if (event.key === "Enter") {
    acceptHighlighted(false).then((accepted) => accepted || textBox.form?.requestSubmit());
  } else {
    return;
  }
  showHighlight();
  event.preventDefault();
});
