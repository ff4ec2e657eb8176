// Opens a project from the start page in an engine of its own, and stores it after each edit.
import { addressField, projectAddress } from "../address.js";
import { hasEditsUnderWay, showProjectOf } from "../app.js";
import { button, byIdAs, download, html } from "../dom.js";
import { hasUnkeptChanges } from "../editor.js";
import { newJob, unlessCancelled } from "../job.js";
import * as server from "../server.js";
import { showTab } from "../tabs.js";
import { onAllTestsPassed } from "../test_results.js";
import { isScript, toBytes } from "./files.js";
import { hideNotice, showMessage, showNotice } from "./notices.js";
import * as storage from "./storage.js";

/** @import {Host, ProjectFiles, View} from "../types.js" */
/** @import {Item} from "./library.js" */

/**
 * A project to open. `summary` is how it is stored, or will be; with none, it is only on show.
 * `item` is the lesson or the program that it started from, and `link` the shared link's text.
 * @typedef {{contents: ProjectFiles, summary?: storage.Summary, item?: Item, link?: string}} Work
 */

const PATIENCE_MS = 300; // Opening takes this long before its progress is shown.

const nextLink = byIdAs("next-lesson", HTMLAnchorElement);
/** @type {Host | undefined} */
let host;
/** @type {Work | undefined} */
let current;
/** @type {ReturnType<typeof newJob> | undefined} */
let opening;
let wasOnline = true;

/** Returns the work that is open. */
export const currentWork = () => current;

/**
 * Returns the summary of work that has not been stored yet.
 * @param {string} title
 * @param {string} [key]
 * @returns {storage.Summary}
 */
export const newSummary = (title, key = `own/${storage.newId()}`) => ({
  key,
  title,
  version: "",
  changed: 0,
});

/** @param {ProjectFiles} contents */
export function downloadProject({ project, files, draft }) {
  download(project, toBytes(draft ?? files[project]));
}

/** @type {unknown} Why the browser last refused to store something. */
let refusal;

/** Brings the notice about storage up to date, after work has been removed. */
export const updateStorageNotice = () => refusal && showStorageFailure(refusal);

/**
 * Says that the browser is not keeping the work, and offers each project that it has refused.
 * @param {any} error
 */
export function showStorageFailure(error) {
  refusal = error;
  const cause =
    error?.name === "QuotaExceededError"
      ? "Its storage is full."
      : `It refuses storage: ${error?.message ?? "it gives no reason"}`.replace(/\.?$/, ".");
  showNotice(
    "storage",
    html("strong", {}, "This browser is not keeping your work."),
    `${cause} Download what you change before you close this page.`,
    ...storage
      .unkeptProjects()
      .map((each) => button(`Download ${each.project}`, () => downloadProject(each))),
  );
}

/**
 * Stores the work. If another tab has changed it meanwhile, this tab's version becomes a copy.
 * @param {Work} work
 */
export async function keep(work) {
  if (!work.summary) {
    return;
  }
  try {
    work.summary.changed = Date.now();
    let version = await storage.putProject(work.summary, work.contents);
    if (!version) {
      const title = `${work.summary.title} (copy)`;
      work.summary = { ...newSummary(title), changed: Date.now() };
      showMessage(
        "copy",
        "Another tab has changed this project too.",
        `Both versions are kept. This one is now "${title}", under Your work on the start page.`,
      );
      version = await storage.putProject(work.summary, work.contents);
    }
    work.summary.version = version ?? "";
    if (storage.unkeptProjects().length === 0) {
      refusal = undefined;
      hideNotice("storage");
    }
  } catch (error) {
    showStorageFailure(error);
  }
}

/**
 * Opens the work in place of what is open, unless it fails or is cancelled. Then it rejects.
 * @param {Work} work
 * @param {() => void} onSwitch Called just before the project is shown.
 */
export async function openWork(work, onSwitch) {
  if (!host) {
    throw new Error("this page shows only the project that rungtime was started with");
  }
  opening?.cancel();
  const job = (opening = newJob(`Opening ${work.contents.project}…`));
  const workspace = host.newWorkspace();
  const timer = setTimeout(() => showNotice("opening", job.element), PATIENCE_MS);
  try {
    await unlessCancelled(job.signal, () =>
      server.unlessRefused(workspace.send("open", work.contents)),
    );
  } catch (error) {
    workspace.close();
    throw error;
  } finally {
    clearTimeout(timer);
    hideNotice("opening");
  }
  await showProjectOf(workspace, () => {
    current = work;
    showTab("tags");
    nextLink.hidden = !work.item?.next;
    nextLink.href = projectAddress(work.item?.next?.key ?? "");
    nextLink.title = work.item?.next?.title ?? "";
    nextLink.classList.remove("primary");
    onSwitch();
  });
}

/** Cancels the `openWork` that is under way, if any. */
export const cancelOpening = () => opening?.cancel();

/**
 * Readies this module. Call it once, and only on a host with a start page.
 * @param {Host} engines
 */
export function workOn(engines) {
  host = engines;
  storage.openStorage().catch(showStorageFailure);
  addEventListener("beforeunload", (event) => {
    if (hasUnkeptChanges() || hasEditsUnderWay() || storage.unkeptProjects().length > 0) {
      event.preventDefault();
    }
  });
  onAllTestsPassed(() => {
    if (current?.item) {
      nextLink.classList.add("primary");
      storage.put("passed", { key: current.item.key }).catch(showStorageFailure);
    }
  });
}

/**
 * Stores each edit, and offers to start again if the engine is lost.
 * @type {View}
 */
export const workView = {
  async keepEdit({ action }) {
    const work = current;
    if (work?.summary && action !== "apply") {
      work.contents = await server.getFiles();
      const [given, own] = [work.item?.contents.files, work.contents.files];
      work.contents.edited =
        given &&
        Object.keys({ ...given, ...own }).filter(
          (path) => isScript(path) && given[path] !== own[path],
        );
      const { key } = work.summary;
      await keep(work);
      // The work has a new address if it came by a link, or has just become a copy.
      if (
        (work.link !== undefined && addressField("share") === work.link) ||
        (work.summary.key !== key && addressField("project") === key)
      ) {
        history.replaceState(null, "", projectAddress(work.summary.key));
      }
    }
  },

  showConnection(online) {
    const work = current;
    if (online) {
      hideNotice("offline");
    } else if (work && wasOnline) {
      const again = () => openWork(work, () => {}).catch(() => (wasOnline = true));
      showNotice(
        "offline",
        html("strong", {}, "rungtime has stopped, so these values are old."),
        "Your edits are safe. If you closed its window, start it again first.",
        button("Run the project again", again),
      );
    }
    wasOnline = online;
  },
};
