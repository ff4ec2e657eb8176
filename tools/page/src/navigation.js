// Decides when to open another routine: on a click on a link, when the address changes, and when a
// step stops at a rung. It keeps the address up to date, so that Back and bookmarks work.
import { placeInAddress, showPlaceInAddress, staysInProject } from "./address.js";
import { currentPlace, currentRoutine, openRoutine, routineWithId } from "./current_routine.js";
import { button } from "./dom.js";
import { select } from "./editing/selection.js";
import { finishEditing, isEditing } from "./editor.js";

/** @import {Place, View} from "./types.js" */

/** Where the run was at the last poll, so that the page goes to each stop only once. */
let lastStop = "";

/**
 * Closes the rung editor, keeping its changes, and opens a routine. If the changes cannot be kept,
 * the editor and its routine stay open.
 * @param {string | undefined} id
 * @param {number | null} [number] The number of a rung to go to.
 * @param {string} [instance] For an Add-On Instruction's routine: whose values to show.
 */
export async function visitRoutine(id, number, instance) {
  if (await finishEditing()) {
    const before = currentPlace();
    openRoutine({ routine: id, rung: number, instance });
    const after = { ...currentPlace(), rung: number };
    if (
      after.routine !== before.routine ||
      after.instance !== before.instance ||
      Number.isInteger(number)
    ) {
      showPlaceInAddress(before, false);
      showPlaceInAddress(after, true);
    }
  }
}

/**
 * Returns a link to a routine or rung, or undefined if the place names no routine.
 * @param {Place} place
 */
export function placeLink({ routine, rung, instance }) {
  const unit = routineWithId(routine)?.language === "text" ? "line" : "rung";
  const text = typeof rung === "number" ? `${routine}, ${unit} ${rung}` : routine;
  return text
    ? button(text, () => visitRoutine(routine, rung, instance), { class: "link" })
    : undefined;
}

/**
 * Opens a place that the user did not choose, so the browser's history gets no entry.
 * @param {Place} place
 */
function follow(place) {
  const before = currentRoutine()?.id;
  openRoutine(place, false);
  if (currentRoutine() && currentRoutine()?.id !== before) {
    showPlaceInAddress({ ...currentPlace(), rung: place.rung }, false);
  }
}

addEventListener("hashchange", async ({ oldURL }) => {
  if (!staysInProject(oldURL) || !currentRoutine()) {
    return;
  }
  if (await finishEditing()) {
    openRoutine(placeInAddress());
  } else {
    history.pushState(null, "", oldURL);
  }
});

/**
 * Reopens the routine when the project changes, and goes to the rung at which the run has stopped.
 * @type {View}
 */
export const navigationView = {
  showProject() {
    follow(currentRoutine() ? { ...currentPlace(), rung: undefined } : placeInAddress());
  },

  // The selection goes too, since its rung may be another one now.
  showUndone(place) {
    follow({ ...place, instance: currentPlace().instance });
    const routine = currentRoutine();
    if (routine && typeof place.rung === "number") {
      select({ index: place.rung - routine.first });
    }
  },

  closeProject: () => openRoutine({}),

  showState(state) {
    const stop = JSON.stringify([state.next, state.scans]);
    if (stop !== lastStop && state.next.routine && !isEditing()) {
      follow(state.next);
    }
    lastStop = stop;
  },
};
