// The Why tab: shows the debugger's explanation of a tag's value.
import { errorText } from "./app.js";
import { byId, html, mutedText } from "./dom.js";
import { newJob } from "./job.js";
import { reportElement } from "./report.js";
import * as server from "./server.js";
import { showTab } from "./tabs.js";

/** @import {View} from "./types.js" */

const panel = byId("why");
/** @type {ReturnType<typeof newJob> | undefined} The latest search. */
let search;

/** Stops waiting for the search that is under way, and shows how to start one. */
function clear() {
  const earlier = search;
  search = undefined;
  earlier?.cancel();
  panel.replaceChildren(
    mutedText(
      "Click a contact, a coil or a tag's value, and choose Why. This needs the virtual clock.",
    ),
  );
}

/**
 * Opens the Why tab, and shows how the tag got its value. Needs the virtual clock.
 * @param {string} tag
 */
export async function explain(tag) {
  clear();
  const job = (search = newJob("Looking back through the run…"));
  job.signal.addEventListener("abort", () => {
    if (job === search) {
      clear();
      server.cancelExplanation().catch(() => {});
    }
  });
  showTab("why");
  panel.replaceChildren(job.element);
  const answer = await server
    .explain(tag, job)
    .then(reportElement, (error) => html("p", { class: "error" }, errorText(error)));
  if (job === search) {
    panel.replaceChildren(answer);
  }
}

clear();

/**
 * Empties the tab when the project is closed.
 * @type {View}
 */
export const whyView = { closeProject: clear };
