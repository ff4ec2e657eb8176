// The banner above the ladder. It reports a lost connection, a major fault, applied edits that
// --reload has replaced, or logic that is left out of the run.
import { app, command } from "./app.js";
import { button, byId, html, render, setText } from "./dom.js";
import { placeLink } from "./navigation.js";
import { showTab } from "./tabs.js";

/** @import {View} from "./types.js" */

const banner = byId("banner");
let dismissed = false;
let leftOutDismissed = 0; // How many parts were left out when that report was dismissed.

/**
 * Shows the most urgent of the reports, or hides the banner.
 * @type {View}
 */
export const bannerView = {
  showConnection(online) {
    document.body.classList.toggle("offline", !online);
    if (!online) {
      banner.hidden = document.body.classList.contains("with-start-page"); // That has a notice.
      render(banner, "offline", () => [
        "rungtime does not answer, so these values are old. The page goes on when it is back.",
      ]);
      setText(byId("mode"), "Offline");
      byId("mode").dataset.mode = "faulted";
    }
  },

  closeProject() {
    leftOutDismissed = 0;
  },

  showProject(project) {
    dismissed &&= project.displaced;
  },

  showState(state) {
    const fault = state.halted ? state.faults[0] : undefined;
    const displaced = Boolean(app.project?.displaced) && !dismissed;
    const leftOut = app.project?.left_out ?? 0;
    banner.hidden = !fault && !displaced && leftOut <= leftOutDismissed;
    render(banner, fault ?? (displaced || leftOut), () => {
      if (fault) {
        return [
          html("strong", {}, "The controller has stopped. "),
          `Major fault ${fault.message}. `,
          placeLink(fault),
          button("Restart", () => command("restart")),
        ];
      }
      if (!displaced) {
        const parts =
          leftOut === 1 ? "One part of this project is" : `${leftOut} parts of this project are`;
        return [
          html("strong", {}, `${parts} left out. `),
          "The rest runs, so its values may differ from a real controller's.",
          button("List them", () => showTab("problems")),
          button("Dismiss", () => (leftOutDismissed = leftOut)),
        ];
      }
      return [
        html("strong", {}, "The file has changed on disk, and runs in place of your edits. "),
        "They are still here: Apply runs them again, and Revert takes the file's version.",
        button("Dismiss", () => (dismissed = true)),
      ];
    });
  },
};
