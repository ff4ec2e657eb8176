// The text editor's box, which the editor and the suggestions both change.
import { byIdAs } from "./dom.js";
import { typeOver } from "./rung_text.js";

/** @import {Selection} from "./rung_text.js" */

/** The element that holds the rung's text. */
export const textBox = byIdAs("rung-text", HTMLTextAreaElement);

/**
 * Returns the box's text and what is selected in it.
 * @returns {Selection}
 */
export const selection = () => ({
  text: textBox.value,
  start: textBox.selectionStart,
  end: textBox.selectionEnd,
});

/**
 * Sets the text and the selection, focuses the box, and fires an "input" event as typing does.
 * @param {Selection} to
 */
export function updateTextBox(to) {
  textBox.value = to.text;
  textBox.focus();
  textBox.setSelectionRange(to.start, to.end);
  textBox.dispatchEvent(new Event("input"));
}

textBox.addEventListener("beforeinput", (event) => {
  const past = event.inputType === "insertText" && typeOver(selection(), event.data ?? "");
  if (past) {
    event.preventDefault();
    updateTextBox(past);
  }
});
