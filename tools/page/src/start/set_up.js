// Gives the page its start page, on a host that has no fixed project.
import { staysInProject } from "../address.js";
import { byId, byIdAs } from "../dom.js";
import { finishEditing } from "../editor.js";
import { mayCloseForm } from "../project/dialog.js";
import { listenForFiles } from "./given_files.js";
import { STARTER, findItem, loadLibrary } from "./library.js";
import { markOn } from "./marks.js";
import { showFailure } from "./notices.js";
import { followAddress, openOwn } from "./routing.js";
import { workOn } from "./work.js";

/** @import {Host} from "../types.js" */

async function newProject() {
  const starter = await findItem(STARTER);
  return starter && openOwn(starter.contents);
}

/**
 * Readies each part of the start page, and shows what the address names. Call it once.
 * @param {Host} host
 */
export async function setUpStartPage(host) {
  document.body.classList.add("with-start-page");
  byIdAs("home", HTMLAnchorElement).href = "#";
  byId("share").hidden = !host.folderBeside; // A link to the program works only on this computer.
  workOn(host);
  loadLibrary(host);
  markOn(host, openOwn);
  listenForFiles();
  byId("new-project").addEventListener("click", () => newProject().catch(showFailure));
  addEventListener("hashchange", async ({ oldURL }) => {
    if (staysInProject(oldURL)) {
      return;
    }
    if (mayCloseForm() && (await finishEditing())) {
      followAddress();
    } else {
      history.pushState(null, "", oldURL);
    }
  });
  await followAddress();
}
