// Makes every request about the open project: one function for each route in docs/web.md. Each
// rejects with an Error that gives the reason if rungtime refuses the request or does not answer.

/** @import {Connection, Drawing, Edit, Job, Place, Problem, Project, ProjectFiles} from "./types.js" */
/** @import {State, StateRequest, TagQuery, TagRow, TestResult} from "./types.js" */

const PROGRESS_INTERVAL_MS = 100;

/** @type {Connection | undefined} */
let connection;

/**
 * Sends all later requests over this connection, and closes the one before it.
 * @param {Connection} next
 */
export function useConnection(next) {
  connection?.close();
  connection = next;
}

/**
 * Returns the answer to a request as it comes, which may be a refusal.
 * @param {string} route
 * @param {object} request
 */
export const send = async (route, request) =>
  connection?.send(route, request) ?? { error: "no project is open" };

/**
 * Returns the answer, and rejects if it is a refusal.
 * @param {Promise<any>} answer
 */
export async function unlessRefused(answer) {
  const body = await answer;
  if ("error" in body && Object.keys(body).length === 1) {
    throw new Error(body.error);
  }
  return body;
}

/**
 * @param {string} route
 * @param {object} [request]
 */
const post = (route, request = {}) => unlessRefused(send(route, request));

/** @param {number} ms */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Returns the outline of the project, including edits that are not applied or saved.
 * @returns {Promise<Project>}
 */
export const getProject = () => post("project");

/**
 * Returns a snapshot of the run, with the values and rungs that the request names.
 * @param {StateRequest} request
 * @returns {Promise<State>}
 */
export const getState = (request) => post("state", request);

/**
 * Returns one page of the tags that match, and the number of matches on all pages.
 * @param {TagQuery} query
 * @returns {Promise<{rows: TagRow[], total: number}>}
 */
export const getTags = (query) => post("tags", query);

/**
 * Returns the uses of a name, or what matches a text.
 * @param {import("./search/types.js").Query} query
 * @param {number} limit The most rows in each list.
 * @returns {Promise<import("./search/types.js").Uses | import("./search/types.js").Matches>}
 */
export const find = (query, limit) => post("find", { ...query, limit });

/** Returns the bytes of the project's L5X file, including edits that are not saved. */
export async function getFile() {
  /** @type {{bytes: string}} */
  const { bytes } = await post("download");
  const digit = (/** @type {number} */ at) => (bytes.charCodeAt(at) & 15) + 9 * +(bytes[at] > "9");
  // Each byte is two hexadecimal digits and a space.
  return new Uint8Array((bytes.length + 1) / 3).map((_, i) => 16 * digit(3 * i) + digit(3 * i + 1));
}

/**
 * Returns all that is needed to open the project again as it is now.
 * @returns {Promise<ProjectFiles>}
 */
export const getFiles = () => post("files");

/**
 * Returns a picture of the project's lesson, as a data URL.
 * @param {string} path
 * @returns {Promise<string>}
 */
export const getPicture = async (path) => (await post("picture", { path })).url;

/**
 * Runs a command, such as "set" with the text "Start = 1", and returns its output.
 * @param {string} verb
 * @param {string} text
 * @returns {Promise<string>}
 */
export const sendCommand = async (verb, text) => (await post("command", { verb, text })).said;

/**
 * Makes an edit, and returns the project's outline after it. `losses` describes the tag values that
 * an "apply" could not carry over, and `notes` anything else that the user should know.
 * @param {number | undefined} revision The edit is refused unless this is the current revision.
 * @param {Edit} change
 * @returns {Promise<{project: Project, losses: string[], notes: string[], place: Place}>}
 */
export const sendEdit = (revision, change) => post("edit", { revision, ...change });

/**
 * Compiles and draws the rung that an "add rung" or "change rung" would give. Changes nothing.
 * @param {Edit} change
 * @param {number} width Of the drawing, in character cells.
 * @returns {Promise<{drawing: Drawing, problems: Problem[]}>}
 */
export const checkRung = (change, width) => post("check", { ...change, width });

/**
 * Returns the problems that an edit of Structured Text or of a script would give. Changes nothing.
 * @param {Edit} change
 * @returns {Promise<import("./project/types.js").TextProblem[]>}
 */
export const checkText = async (change) => (await post("check", change)).problems;

/**
 * Returns the declaration of a tag or a data type, or the text of a routine or a script.
 * @param {{tag?: string, program?: string, type?: string, routine?: string, script?: string}} what
 */
export const getProperties = (what) => post("properties", what);

/**
 * Runs the project's tests against the edited project, and returns when all have finished.
 * @param {Job} job
 * @returns {Promise<TestResult[]>}
 */
export async function runTests(job) {
  const answer = post("test");
  while (!(await Promise.race([answer, pause(PROGRESS_INTERVAL_MS)]))) {
    const { done, total } = await post("progress", { cancel: job.signal.aborted });
    if (total > 0) {
      job.show(done / total, `${done} of ${total}`);
    }
  }
  return (await answer).results;
}

/**
 * Returns the explanation of a tag's value, or "" if the job is cancelled.
 * @param {string} tag
 * @param {Job} job
 * @returns {Promise<string>}
 */
export async function explain(tag, job) {
  let status = await post("why", { tag });
  while (status.said === null) {
    job.show(status.percent / 100, `${status.percent} %`);
    await pause(PROGRESS_INTERVAL_MS);
    if (job.signal.aborted) {
      return "";
    }
    status = await post("why");
  }
  return status.said;
}

/** Stops the explanation that is under way, so that the run goes on. */
export const cancelExplanation = () => post("why", { cancel: true });
