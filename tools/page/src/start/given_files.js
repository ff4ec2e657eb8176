// Takes the files that the user drops or chooses: a project, its tests, a course, or a class's work.
import { projectAddress } from "../address.js";
import { editedFiles } from "../app.js";
import { byId, byIdAs, toast } from "../dom.js";
import { finishEditing } from "../editor.js";
import * as files from "./files.js";
import { courseOf, projectAt } from "./library.js";
import { markFiles } from "./marks.js";
import { showFailure } from "./notices.js";
import { followAddress, openOwn, showWork } from "./routing.js";
import * as storage from "./storage.js";
import { currentWork, keep, newSummary, showStorageFailure } from "./work.js";

/** @import {Work} from "./work.js" */

const { dataset } = document.body;

/**
 * Opens an L5X that is given as text.
 * @param {string} name
 * @param {string} text
 * @param {Record<string, string>} [others] The texts of files beside it, by their names.
 */
export async function openText(name, text, others = {}) {
  const all = Object.entries({ ...others, [name]: text });
  const chosen = new Map(all.map(([path, each]) => [path, new File([each], path)]));
  await openOwn(projectAt(await files.readFiles(chosen, [...chosen.keys()]), name));
}

/**
 * Opens the project at `path` among the chosen files, with the files beside it.
 * @param {files.Chosen} chosen
 * @param {string} path
 */
async function openChosen(chosen, path) {
  const isBeside = (/** @type {string} */ each) =>
    each.startsWith(files.folderOf(path)) && files.isPartOfLesson(each) && !files.isProject(each);
  const paths = [path, ...[...chosen.keys()].filter(isBeside)];
  await openOwn(projectAt(await files.readFiles(chosen, paths), path));
}

/**
 * Adds scripts to the open project, and opens it again. A lesson or an example keeps its own tests,
 * so it becomes a project of the user's.
 * @param {Work} work
 * @param {files.Chosen} chosen
 */
async function addScripts(work, chosen) {
  const paths = [...chosen.keys()];
  const contents = await editedFiles();
  const added = await files.readFiles(chosen, paths, files.commonFolder(paths));
  Object.assign(contents.files, added);
  Object.keys(added).forEach((path) => delete contents.draft_scripts?.[path]);
  const changed = {
    contents,
    summary: (!work.item && work.summary) || newSummary(contents.project),
  };
  await showWork(changed, projectAddress(changed.summary.key));
  await keep(changed);
  toast(`Added ${paths.join(", ")}.`);
}

/**
 * Stores a folder of lessons, in place of an earlier one of that name, and shows it.
 * @param {files.Chosen} chosen
 */
async function addCourse(chosen) {
  const name = [...chosen.keys()][0]?.split("/")[0] ?? "that folder";
  const isOneFolder = [...chosen.keys()].every((path) => path.startsWith(`${name}/`));
  const paths = [...chosen.keys()].filter(files.isPartOfLesson);
  const record = {
    key: `course/${isOneFolder ? name : `${name} and others`}/`,
    files: await files.readFiles(chosen, paths, isOneFolder ? `${name}/` : ""),
  };
  if (courseOf(record.key, name, record.files).lessons.length === 0) {
    throw new Error(`${name} has no lesson: that is a folder with a lesson.md and an L5X file`);
  }
  await storage.put("courses", record).catch(showStorageFailure);
  history.pushState(null, "", "#");
  await followAddress();
}

/**
 * Returns whether the files are lessons: most of their projects have a lesson.md of their own. The
 * folders of a class may have one too, but those are nearly all the same.
 * @param {files.Chosen} chosen
 * @param {string[]} projects
 */
async function isCourse(chosen, projects) {
  const paths = [...chosen.keys()].filter((path) => files.isLessonText(path) && path.includes("/"));
  const texts = new Set(Object.values(await files.readFiles(chosen, paths)));
  // A lesson's folder may hold its solution as a second project.
  return 2 * texts.size > Math.max(new Set(projects.map(files.folderOf)).size, projects.length / 2);
}

/**
 * Does with dropped or chosen files what they are most likely meant for.
 * @param {files.Chosen} chosen
 */
async function takeFiles(chosen) {
  const paths = [...chosen.keys()].filter((path) => !files.isHidden(path));
  const projects = paths.filter(files.isProject);
  const work = dataset.view === "project" ? currentWork() : undefined;
  if (chosen.size === 0 || !(await finishEditing())) {
    return;
  }
  if (dataset.view !== "marks" && (await isCourse(chosen, projects))) {
    await addCourse(chosen);
  } else if (dataset.view === "marks" || projects.length > 1) {
    location.hash = "marks";
    await markFiles(chosen, work?.item?.key);
  } else if (projects.length === 1) {
    await openChosen(chosen, projects[0]);
  } else if (work && paths.length > 0 && paths.every(files.isScript)) {
    await addScripts(work, chosen);
  } else {
    const isNative = paths.some((path) => /\.(acd|l5k)$/i.test(path));
    const advice = isNative ? "; in Studio 5000, choose File, Save As, and the type L5X" : "";
    throw new Error(
      `there is no L5X file in ${[...chosen.keys()].slice(0, 3).join(", ")}${advice}`,
    );
  }
}

/** Starts to take dropped files, and connects the buttons that open a file dialog. */
export function listenForFiles() {
  const inputs = ["file-input", "folder-input"].map((id) => byIdAs(id, HTMLInputElement));
  const [fileInput, folderInput] = inputs;
  let take = takeFiles; // What the dialog that is open was opened for.
  for (const input of inputs) {
    input.addEventListener("change", () => files.chosenFiles(input).then(take).catch(showFailure));
  }
  const dialogs = {
    "open-files": fileInput,
    "choose-submissions": fileInput,
    "add-course": folderInput,
    "choose-class": folderInput,
  };
  for (const [id, input] of Object.entries(dialogs)) {
    byId(id).addEventListener("click", () => {
      take = id === "add-course" ? addCourse : takeFiles;
      input.click();
    });
  }
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(type, (event) => {
      if (event.dataTransfer?.types.includes("Files")) {
        event.preventDefault();
        document.body.classList.toggle("dropping", type === "dragover");
        if (type === "drop") {
          files.droppedFiles(event.dataTransfer).then(takeFiles).catch(showFailure);
        }
      }
    });
  }
}
