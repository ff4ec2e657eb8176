// Marks a class: runs the same tests on each submission, and shows the marks as a table and a CSV.
import { errorText } from "../app.js";
import { button, byId, byIdAs, download, html, mutedText } from "../dom.js";
import { newJob, unlessCancelled } from "../job.js";
import { pause, unlessRefused } from "../server.js";
import {
  byName,
  commonFolder,
  folderOf,
  isHidden,
  isProject,
  isScript,
  readFiles,
} from "./files.js";
import { allCourses } from "./library.js";
import { showFailure } from "./notices.js";

/** @import {Files, Host, Job, ProjectFiles} from "../types.js" */
/** @import {Chosen} from "./files.js" */
/** @typedef {{passed: boolean[], error: string, remarks: string, csv: string}} Marks */

// The engine stops a submission after a minute, but only between scans. This ends one that is stuck
// within a scan.
const HARD_LIMIT_MS = 70_000;
const DROPPED = "dropped"; // Stands for the dropped tests in the list, where a lesson has its key.

const testList = byIdAs("marks-tests", HTMLSelectElement);
const status = byId("marks-status");
const table = byId("marks-table");
/** @type {Host} */
let host;
/** @type {(contents: ProjectFiles) => Promise<void>} */
let openProject;
/** @type {Chosen} */
let submissions = new Map();
/** @type {Map<string, Files>} The scripts behind each entry of the list of tests. */
const scriptSets = new Map();
/** @type {ReturnType<typeof newJob> | undefined} */
let running;
let csv = "";

/**
 * Sends one request to a new engine, so that a submission that stops its engine harms no other.
 * @param {string} route
 * @param {object} request
 * @param {AbortSignal} signal
 */
function ask(route, request, signal) {
  const workspace = host.newWorkspace();
  const giveUp = async () => {
    await pause(HARD_LIMIT_MS);
    throw new Error("stopped at the time limit of 1min; is there an endless loop?");
  };
  return unlessCancelled(signal, () =>
    Promise.race([unlessRefused(workspace.send(route, request)), giveUp()]),
  ).finally(workspace.close);
}

/**
 * @param {Files} scripts
 * @param {string} name
 * @param {AbortSignal} signal
 * @returns {Promise<Marks>}
 */
async function markOne(scripts, name, signal) {
  try {
    const bytes = (await readFiles(submissions, [name]))[name];
    return await ask("mark", { scripts, name, bytes }, signal);
  } catch (error) {
    return ask("mark", { scripts, name, error: /** @type {Error} */ (error).message }, signal);
  }
}

/**
 * Shows a student's ladder, with the tests that marked it.
 * @param {Files} scripts
 * @param {string} name
 */
async function openSubmission(scripts, name) {
  const own = await readFiles(submissions, [name], folderOf(name));
  await openProject({ project: Object.keys(own)[0], files: { ...scripts, ...own } });
}

/**
 * @param {Files} scripts
 * @param {string} name
 * @param {Marks} marks
 */
function row(scripts, name, { passed, error, remarks }) {
  return html(
    "tr",
    {},
    html(
      "th",
      { scope: "row" },
      button(name, () => openSubmission(scripts, name).catch(showFailure), { class: "link" }),
    ),
    html("td", {}, `${passed.filter(Boolean).length} of ${passed.length}`),
    ...passed.map((ok) => html("td", { class: ok ? "pass" : "fail" }, ok ? "pass" : "fail")),
    html("td", {}, html("pre", {}, [error, remarks].filter(Boolean).join("\n"))),
  );
}

/**
 * @param {Files} scripts
 * @param {Job} job
 */
async function fillTable(scripts, job) {
  const names = [...submissions.keys()].sort(byName);
  /** @type {{tests: string[], csv: string, submissions: string[], skipped: string[]}} */
  const plan = await ask("marking", { scripts, names }, job.signal);
  const headings = ["Submission", "Passed", ...plan.tests, "Remarks"];
  table.append(html("tr", {}, ...headings.map((text) => html("th", { scope: "col" }, text))));
  byId("marks-skipped").append(...plan.skipped.map((text) => html("li", {}, text)));
  csv = plan.csv;
  for (const [done, name] of plan.submissions.entries()) {
    job.show(done / plan.submissions.length, `${done} of ${plan.submissions.length}`);
    const marks = await markOne(scripts, name, job.signal);
    csv += marks.csv;
    table.append(row(scripts, name, marks));
  }
  return plan.submissions.length;
}

/** Marks the submissions with the chosen tests, or says which of the two is missing. */
async function markAll() {
  running?.cancel();
  running = undefined;
  byId("marks-csv").hidden = true;
  table.replaceChildren();
  byId("marks-skipped").replaceChildren();
  const scripts = scriptSets.get(testList.value);
  if (!scripts || submissions.size === 0) {
    const missing = scripts ? "Now drop the submissions." : "Choose the tests to mark with.";
    status.replaceChildren(mutedText(missing));
    return;
  }
  const job = (running = newJob("Marking…"));
  status.replaceChildren(job.element);
  const outcome = await fillTable(scripts, job).catch((error) =>
    job.signal.aborted ? "Marking was cancelled, so the table is not whole." : errorText(error),
  );
  if (job === running) {
    byId("marks-csv").hidden = typeof outcome === "string";
    status.replaceChildren(
      typeof outcome === "string"
        ? html("pre", { class: "error" }, outcome)
        : html(
            "p",
            {},
            `Marked ${outcome} ${outcome === 1 ? "submission" : "submissions"} with ${Object.keys(scripts).join(", ")}.`,
          ),
    );
  }
}

/**
 * Fills the list of tests with those that were dropped, and each lesson's.
 * @param {string} [choice] The entry to choose. With none, the choice stays.
 */
export async function listTests(choice) {
  const groups = (await allCourses()).map(({ title, lessons }) => {
    const options = lessons.map(({ key, title: name, contents }) => {
      const scripts = Object.entries(contents.files).filter(([path]) => isScript(path));
      scriptSets.set(key, Object.fromEntries(scripts));
      return html("option", { value: key }, name);
    });
    return html("optgroup", { label: title }, ...options);
  });
  const chosen = choice ?? testList.value;
  const dropped = Object.keys(scriptSets.get(DROPPED) ?? {}).join(", ");
  testList.replaceChildren(
    html(
      "option",
      { value: dropped ? DROPPED : "" },
      dropped || "Choose a lesson, or drop its tests",
    ),
    ...groups,
  );
  testList.value = scriptSets.has(chosen) ? chosen : testList.options[0].value;
}

/**
 * Takes submissions, tests or both, in place of earlier ones, and marks. A student may have changed
 * their own copy of the tests. So scripts in a folder count only at the top of a whole class, and
 * only if no tests have been chosen.
 * @param {Chosen} chosen
 * @param {string} [lesson] The key of the lesson whose tests to use if none were dropped.
 */
export async function markFiles(chosen, lesson) {
  const paths = [...chosen.keys()];
  const hasTests = scriptSets.has(testList.value) || lesson !== undefined;
  const top = hasTests || paths.filter(isProject).length < 2 ? "" : commonFolder(paths);
  const isTest = (/** @type {string} */ path) =>
    isScript(path) && folderOf(path) === top && !isHidden(path);
  const tests = paths.filter(isTest);
  if (tests.length > 0) {
    scriptSets.set(DROPPED, await readFiles(chosen, tests, top));
  }
  if (tests.length < chosen.size) {
    submissions = new Map([...chosen].filter(([path]) => !isTest(path)));
  }
  await listTests(tests.length > 0 ? DROPPED : lesson);
  await markAll();
}

/**
 * Readies this module. Call it once.
 * @param {Host} engines
 * @param {typeof openProject} open Shows one submission's ladder.
 */
export function markOn(engines, open) {
  host = engines;
  openProject = open;
  testList.addEventListener("change", markAll);
  // With a byte-order mark, Excel reads the students' names as UTF-8.
  byId("marks-csv").addEventListener("click", () => download("marks.csv", `\uFEFF${csv}`));
}
