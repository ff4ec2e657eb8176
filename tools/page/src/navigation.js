// Decides when to open another routine: on a click on a link, from the URL's fragment, and when a
// step stops at a rung.
import { routineInAddress, showRoutineInAddress } from "./address.js";
import { currentRoutine, onRoutineOpened, openRoutine } from "./current_routine.js";
import { button } from "./dom.js";
import { finishEditing, isEditing } from "./editor.js";

/** @import {Place, View} from "./types.js" */

/** Where the run was at the last poll, so that the page goes to each stop only once. */
let lastStop = "";

/**
 * Closes the rung editor, keeping its changes, and opens a routine. If the changes cannot be kept,
 * the editor and its routine stay open.
 * @param {string | undefined} id
 * @param {number | null} [number] The number of a rung to go to.
 */
export async function visitRoutine(id, number) {
  if (await finishEditing()) {
    openRoutine(id, number);
  }
}

/**
 * Returns a link to a routine or rung, or undefined if the place names no routine.
 * @param {Place} place
 */
export function placeLink({ routine, rung }) {
  const text = typeof rung === "number" ? `${routine}, rung ${rung}` : routine;
  return text ? button(text, () => visitRoutine(routine, rung), { class: "link" }) : undefined;
}

onRoutineOpened((changed) => {
  const routine = currentRoutine();
  if (changed && routine) {
    showRoutineInAddress(routine.id);
  }
});

/**
 * Reopens the routine when the project changes, and goes to the rung at which the run has stopped.
 * @type {View}
 */
export const navigationView = {
  showProject() {
    openRoutine(currentRoutine()?.id ?? routineInAddress());
  },

  closeProject: () => openRoutine(undefined),

  showState(state) {
    const stop = JSON.stringify([state.next, state.scans]);
    if (stop !== lastStop && state.next.routine && !isEditing()) {
      openRoutine(state.next.routine, state.next.rung, false);
    }
    lastStop = stop;
  },
};
