// Decides what the page shows: the start page, the marks or a project. That follows the address.
import { addressField, projectAddress } from "../address.js";
import { queuedEdits } from "../app.js";
import { byId } from "../dom.js";
import { areSame } from "./files.js";
import { CELL, findItem } from "./library.js";
import { listTests } from "./marks.js";
import { hideNotice, showFailure } from "./notices.js";
import { unpack } from "./share.js";
import { drawStartPage } from "./start_page.js";
import * as storage from "./storage.js";
import { cancelOpening, currentWork, keep, newSummary, openWork } from "./work.js";

/** @import {ProjectFiles} from "../types.js" */
/** @import {Work} from "./work.js" */

let visits = 0; // Counts the user's moves, so that a slow one gives way to the next.

/** @param {"start" | "marks" | "project"} view */
function showView(view) {
  document.body.dataset.view = view;
  byId(view === "start" ? "showcase" : "plant").prepend(byId("machines"));
  if (view !== "project") {
    document.title = "rungtime";
  }
}

/**
 * Opens the work, and shows its ladder.
 * @param {Work} work
 * @param {string} [address] It is added to the browser's history, unless it is the present one.
 */
export async function showWork(work, address) {
  await openWork(work, () => {
    ["failure", "copy"].forEach(hideNotice);
    showView("project");
    if (address && address !== location.hash.split("&")[0]) {
      history.pushState(null, "", address);
    }
  });
}

/**
 * Returns the work with this key. A lesson has the student's project, and its own latest text and
 * tests, apart from test files that the student has changed.
 * @param {string} key
 * @returns {Promise<Work>}
 */
async function findWork(key) {
  const [item, stored] = await Promise.all([findItem(key), storage.getProject(key)]);
  if (stored) {
    const { project, files: own, draft, draft_scripts, edited = [] } = stored.contents;
    const all = { ...(item?.contents.files ?? own) };
    for (const path of [project, ...edited]) {
      if (path in own) {
        all[path] = own[path];
      } else {
        delete all[path];
      }
    }
    const contents = { project, files: all, draft, draft_scripts };
    return { item, summary: stored.summary, contents };
  }
  if (!item) {
    throw new Error("this browser has no such project; to send one to someone, use Share");
  }
  return { item, summary: newSummary(item.title, key), contents: item.contents };
}

/** Shows the start page, with the robot cell running. */
async function showStartPage() {
  const visit = visits;
  showView("start");
  drawStartPage().catch(showFailure);
  const cell = await findItem(CELL);
  if (cell && visit === visits && (!currentWork() || currentWork()?.summary)) {
    await openWork({ contents: cell.contents }, () => {});
  }
}

/** Shows what the address names. If that cannot be opened, it says why on the start page. */
export async function followAddress() {
  const visit = ++visits;
  const [key, shared] = [addressField("project"), addressField("share")];
  cancelOpening();
  hideNotice("failure");
  await queuedEdits();
  try {
    if (key !== undefined || shared !== undefined) {
      const contents = key === undefined ? await unpack(shared ?? "") : undefined;
      const work = contents
        ? { contents, summary: newSummary(contents.project), link: shared }
        : await findWork(key ?? "");
      return visit === visits ? await showWork(work) : undefined;
    }
    if (addressField("marks") !== undefined) {
      showView("marks");
      return await listTests();
    }
  } catch (error) {
    if (visit !== visits) {
      return;
    }
    showFailure(error);
    history.replaceState(null, "", "#");
  }
  await showStartPage().catch(showFailure);
}

/**
 * Opens a project of the user's own, and stores it, unless the very same is stored already.
 * @param {ProjectFiles} contents
 */
export async function openOwn(contents) {
  ++visits;
  await queuedEdits();
  const work = { contents, summary: newSummary(contents.project) };
  for (const { key, title } of await storage.getAll("summaries")) {
    const stored =
      key.startsWith("own/") && title === contents.project && (await storage.getProject(key));
    const isEdited = stored && (stored.contents.draft || stored.contents.draft_scripts);
    if (stored && !isEdited && areSame(stored.contents.files, contents.files)) {
      work.summary = stored.summary;
    }
  }
  await showWork(work, projectAddress(work.summary.key));
  if (!work.summary.version) {
    await keep(work);
  }
}
