// Holds the latest project outline and run state, polls rungtime for them, and passes them to the
// views. Also sends commands and edits, one at a time.
import { toast } from "./dom.js";
import * as server from "./server.js";

/** @import {Connection, Edit, Project, State, StateRequest, View} from "./types.js" */

const POLL_INTERVAL_MS = 50;
const IDLE_POLL_INTERVAL_MS = 500; // While the tab is hidden, or rungtime does not answer.

/** The message for a control that does not work in real time. */
export const NEEDS_VIRTUAL = "This needs the virtual clock: start rungtime with --virtual.";

/** The latest answers from rungtime, each undefined until the first. Only this module sets them. */
export const app = {
  /** @type {Project | undefined} */ project: undefined,
  /** @type {State | undefined} */ state: undefined,
};

/** @type {View[]} */
let views = [];
let connections = 0; // How many there have been. An answer that came over an earlier one is dropped.
/** @type {number | undefined} The run that `app.project` belongs to. */
let projectRun;

/**
 * Returns an error's message for display, with a capital letter if it starts with a plain word.
 * @param {unknown} error
 */
export function errorText(error) {
  const text = error instanceof Error ? error.message : String(error);
  return /^[a-z]+ /.test(text) && !text.startsWith("rungtime")
    ? text[0].toUpperCase() + text.slice(1)
    : text;
}

/**
 * Shows why something has failed.
 * @param {unknown} error
 */
export const showError = (error) => toast(errorText(error), true);

/** @type {Promise<unknown>} */
let queueTail = Promise.resolve();

/**
 * Starts `work` once all earlier work has finished. Commands and edits are queued so that a push
 * button's release cannot overtake its press.
 * @template T
 * @param {() => Promise<T>} work
 */
function enqueue(work) {
  const result = queueTail.then(work);
  queueTail = result.catch(() => {});
  return result;
}

let editsUnderWay = 0;

/**
 * Like `enqueue`, for an edit.
 * @template T
 * @param {() => Promise<T>} work
 */
function enqueueEdit(work) {
  ++editsUnderWay;
  return enqueue(work).finally(() => --editsUnderWay);
}

/** Returns whether an edit has been asked for, and has not been made and stored yet. */
export const hasEditsUnderWay = () => editsUnderWay > 0;

/** Waits until the queued edits have been made and stored. */
export const queuedEdits = () => queueTail;

/**
 * Queues a command and returns its output. If it fails, shows the reason and returns undefined.
 * @param {string} verb
 * @param {string} [text]
 * @returns {Promise<string | void>}
 */
export function command(verb, text = "") {
  return enqueue(() => server.sendCommand(verb, text)).catch(showError);
}

/**
 * Finds a built-in instruction, or one of the project's Add-On Instructions.
 * @param {string} name In upper case.
 */
export const instructionNamed = (name) =>
  app.project?.instructions.find((each) => each.name.toUpperCase() === name);

/** Returns the bytes of the project's L5X file, once the queued edits have been made. */
export const editedFile = () => enqueue(server.getFile);

/** @param {Project} project */
function setProject(project) {
  app.project = project;
  views.forEach((view) => view.showProject?.(project));
}

/**
 * Queues an edit, and shows the changed project. Returns what the user should be told of it, such
 * as the tag values that an "apply" could not carry over. Rejects if the edit is refused.
 * @param {Edit} change
 */
export function edit(change) {
  return enqueueEdit(async () => {
    const answer = await server.sendEdit(app.project?.revision, change);
    await noteEdit(change, answer.project);
    if (answer.place.routine) {
      views.forEach((view) => view.showUndone?.(answer.place));
    }
    return [...answer.notes, ...answer.losses];
  });
}

/**
 * @param {Edit} change
 * @param {Project} project The outline after it.
 */
async function noteEdit(change, project) {
  setProject(project);
  await Promise.all(views.map((view) => view.keepEdit?.(change)));
}

/**
 * Sends any request for a program that drives the page, and returns the answer or the refusal.
 * @param {string} route
 * @param {any} request
 */
export function call(route, request) {
  if (route !== "edit") {
    return server.send(route, request);
  }
  return enqueueEdit(async () => {
    const answer = await server.send(route, request);
    if (answer.project) {
      await noteEdit(request, answer.project);
    }
    return answer;
  });
}

/** Returns all that is needed to open the project again, once the queued edits have been made. */
export const editedFiles = () => enqueue(server.getFiles);

/**
 * Shows the project behind this connection, once the queued edits of the last one have been made.
 * @param {Connection} connection
 * @param {() => void} [onSwitch] Called between the last edit of one and the first of the other.
 */
export async function showProjectOf(connection, onSwitch) {
  await enqueue(async () => {
    ++connections;
    server.useConnection(connection);
    app.project = app.state = undefined;
    document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
    views.forEach((view) => view.closeProject?.());
    onSwitch?.();
  });
  await pollOnce();
}

/**
 * Like `edit`, but if the edit is refused, shows the reason and returns undefined.
 * @param {Edit} change
 */
export function tryEdit(change) {
  return edit(change).catch(showError);
}

async function poll() {
  /** @type {StateRequest} */
  const request = { values: [] };
  views.forEach((view) => view.addToRequest?.(request));
  const connection = connections;
  const state = await server.getState(request);
  const restarted = state.run !== app.state?.run;
  const projectIsStale = () =>
    connection === connections &&
    (state.run !== projectRun || state.revision > (app.project?.revision ?? 0));
  // An edit moves the selection once it is stored. Until then, keys would act on the old selection
  // in the new drawing, so the drawing waits too.
  if (projectIsStale() || hasEditsUnderWay()) {
    // Test again in the queue, since the answer to a queued edit may bring this revision first.
    await enqueue(async () => {
      if (projectIsStale()) {
        setProject(await server.getProject());
        projectRun = state.run;
      }
    });
  }
  if (connection !== connections) {
    return;
  }
  if (restarted) {
    views.forEach((view) => view.reset?.());
  }
  app.state = state;
  if (!restarted && state.revision === app.project?.revision) {
    views.forEach((view) => view.showState?.(state, request));
  }
}

/** Polls, and returns whether rungtime answered. */
async function pollOnce() {
  const connection = connections;
  const online = await poll().then(
    () => true,
    (error) => {
      // A TypeError is a bug in the page, so it goes to the browser's console.
      if (error instanceof TypeError) {
        reportError(error);
      }
      return false;
    },
  );
  if (connection === connections) {
    views.forEach((view) => view.showConnection?.(online));
  }
  return online;
}

/**
 * Polls rungtime and updates the views until the page closes. Call it once. Each poll ends before
 * the next begins, so a slow computer gets fewer updates and no backlog.
 * @param {View[]} allViews They are updated in this order.
 */
export async function pollForever(allViews) {
  views = allViews;
  for (;;) {
    const online = connections === 0 || (await pollOnce());
    await server.pause(online && !document.hidden ? POLL_INTERVAL_MS : IDLE_POLL_INTERVAL_MS);
  }
}
