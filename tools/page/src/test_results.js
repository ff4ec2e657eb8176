// The Tests tab: runs the project's tests and lists their results.
import { app, errorText } from "./app.js";
import { byId, html, mutedText } from "./dom.js";
import { newJob } from "./job.js";
import { reportElement } from "./report.js";
import * as server from "./server.js";
import { showTab } from "./tabs.js";

/** @import {TestResult, View} from "./types.js" */

const staleNote = html(
  "p",
  { class: "stale" },
  "These results are from before your last edit. Run tests again.",
);
/** @type {string | undefined} The digest of the version that the results are for. */
let digestTested;

function markStale() {
  staleNote.hidden = digestTested === app.project?.digest;
}

const panel = byId("tests").appendChild(html("div", { id: "test-results" }));
/** @type {ReturnType<typeof newJob> | undefined} The tests that are running. */
let running;
/** @type {(() => void)[]} */
const listeners = [];

/**
 * Registers a function to call when the open project has tests, and has passed them all.
 * @param {() => void} listener
 */
export function onAllTestsPassed(listener) {
  listeners.push(listener);
}

/** @param {TestResult[]} results */
function showResults(results) {
  const failed = results.filter(({ passed }) => !passed).length;
  panel.replaceChildren(
    staleNote,
    results.length > 0
      ? html("h3", {}, `${results.length - failed} passed, ${failed} failed`)
      : mutedText(
          `There is no test in a .plctest file with the line: project ${app.project?.file}`,
        ),
    ...results.map(({ name, passed, report }) =>
      html(
        "div",
        { class: `finding ${passed ? "good" : "bad"}` },
        html("strong", {}, passed ? "✓ Passed: " : "✗ Failed: "),
        name,
        report !== "" && reportElement(report),
      ),
    ),
  );
  if (results.length > 0 && failed === 0) {
    listeners.forEach((listener) => listener());
  }
}

/** Opens the Tests tab, runs the tests, and shows their results or why they could not run. */
export async function runTests() {
  showTab("tests");
  if (running) {
    return;
  }
  const digest = app.project?.digest;
  const job = (running = newJob("Running the tests…"));
  panel.replaceChildren(job.element);
  const outcome = await server.runTests(job).catch(errorText);
  if (job !== running) {
    return;
  }
  running = undefined;
  if (job.signal.aborted) {
    panel.replaceChildren(mutedText("The tests were cancelled."));
  } else if (typeof outcome === "string") {
    panel.replaceChildren(html("p", { class: "error" }, outcome));
  } else {
    digestTested = digest;
    markStale();
    showResults(outcome);
  }
}

/**
 * Marks the results as out of date while the project differs from the version that was tested.
 * @type {View}
 */
export const testResultsView = {
  showProject: markStale,

  closeProject() {
    running = undefined;
    panel.replaceChildren(
      mutedText("Run tests checks the project as it is in this page, saved or not."),
    );
  },
};
