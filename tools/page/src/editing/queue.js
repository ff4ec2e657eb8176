// Runs the edits that are made on the drawing one at a time, since each starts from the rung as the
// one before it left it.
import { errorText } from "../app.js";
import { toast } from "../dom.js";

/** @type {Promise<unknown>} */
let tail = Promise.resolve();

/**
 * Starts `work` once all earlier work has finished. If it fails, shows the reason.
 * @param {() => Promise<unknown>} work
 */
export function inTurn(work) {
  tail = tail.then(work).catch((error) => toast(errorText(error), true));
}

/** Waits until the edits that have been asked for are made. */
export const drawingEdits = () => tail;
