// Holds which routine is open, and which of its rungs is to be scrolled into view. Any module can
// change these, and the modules that display them read or listen here.
import { app } from "./app.js";

/** @import {Group, Place, Routine} from "./types.js" */

/** @type {Routine | undefined} */
let routine;
/** @type {string | undefined} The instance whose values an Add-On Instruction's routine shows. */
let instance;
/** @type {number | undefined} The index of the rung that the user is looking at. */
let rungInView;
/** @type {{index: number, focus: boolean} | undefined} */
let rungRequest;
/** @type {((changed: boolean) => void)[]} */
const listeners = [];

/** Returns the routine that is open. There is none before the project loads, or if it has none. */
export const currentRoutine = () => routine;

/**
 * Returns the open routine, its instance and the rung that the user is looking at.
 * @returns {Place}
 */
export const currentPlace = () => ({
  routine: routine?.id,
  instance,
  rung: routine && rungInView ? routine.first + rungInView : undefined,
});

/**
 * Notes which rung the user is looking at, so that Back can return to it.
 * @param {number} index
 */
export function noteRungInView(index) {
  rungInView = index;
}

/**
 * Registers a function to call after each `openRoutine`.
 * @param {(changed: boolean) => void} listener `changed` is false if the same routine was reopened.
 */
export function onRoutineOpened(listener) {
  listeners.push(listener);
}

/**
 * Asks for a rung of the open routine to be scrolled into view, which happens after a later poll.
 * @param {number} index An index outside the routine means its first or last rung.
 * @param {boolean} [focus] Also move the keyboard focus to the rung.
 */
export function goToRung(index, focus = true) {
  rungRequest = { index, focus };
}

/** Returns the latest `goToRung` request, unless it has been cleared. */
export const pendingRungRequest = () => rungRequest;

/** Marks the `goToRung` request as done. */
export function clearRungRequest() {
  rungRequest = undefined;
}

/** @param {Group[]} groups */
const routinesIn = (groups) =>
  groups.flatMap((group) => group.programs.flatMap((each) => each.routines));

/** @param {string | undefined} id */
export const routineWithId = (id) =>
  routinesIn(app.project?.tree ?? []).find((each) => each.id === id);

/** Returns whether the open routine belongs to an Add-On Instruction. */
export const isInAddOn = () =>
  routinesIn(app.project?.tree.filter(({ name }) => name === "Add-On Instructions") ?? []).some(
    ({ id }) => id === routine?.id,
  );

/** Returns the names of the other routines in the open routine's program. */
export const routinesBeside = () =>
  routinesIn(app.project?.tree ?? [])
    .filter(({ id }) => id !== routine?.id && id.split("/")[0] === routine?.id.split("/")[0])
    .map(({ name }) => name);

/**
 * Chooses the routine most likely to hold a project's own logic: MainProgram's main routine, or
 * else the longest ladder routine of a periodic or event task, or of any task, or else the first
 * routine.
 * @param {Group[]} tree
 */
function defaultRoutine(tree) {
  const main = tree.flatMap((group) => group.programs).find(({ name }) => name === "MainProgram");
  const tasks = tree.filter(({ note }) => note !== "");
  const interrupting = tasks.filter(({ note }) => note !== "continuous");
  const [longest] = [interrupting, tasks].flatMap((groups) =>
    routinesIn(groups)
      .filter(({ language }) => language === "ladder")
      .sort((a, b) => b.rungs - a.rungs),
  );
  return main?.routines[0] ?? longest ?? routinesIn(tree)[0];
}

/**
 * Opens a routine, or the default one if the project has none with this id. It takes no notice of
 * the rung editor, so use `visitRoutine` in navigation.js for a user's action.
 * @param {Place} place If it names a rung, the page goes to that.
 * @param {boolean} [focus] Also move the keyboard focus to that rung.
 */
export function openRoutine({ routine: id, rung: number, instance: wanted }, focus = true) {
  const found = routineWithId(id) ?? defaultRoutine(app.project?.tree ?? []);
  const changed = found?.id !== routine?.id;
  routine = found;
  instance = found?.id === id ? wanted : undefined;
  if (changed) {
    rungInView = undefined;
    clearRungRequest();
  }
  listeners.forEach((listener) => listener(changed));
  if (typeof number === "number" && routine) {
    goToRung(number - routine.first, focus);
  }
}
