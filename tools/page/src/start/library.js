// Finds the lessons and the programs that the start page offers: those that are built in, those
// beside the site, and those that the user has added.
import { unlessRefused } from "../server.js";
import {
  byName,
  folderOf,
  isLessonText,
  isProject,
  isScript,
  isSolution,
  toText,
} from "./files.js";
import { showMessage } from "./notices.js";
import * as storage from "./storage.js";

/** @import {Files, Host, ProjectFiles} from "../types.js" */

/**
 * A lesson or a program. Work on it is stored under its `key`, so that must never change.
 * @typedef {{key: string, title: string, about?: string, contents: ProjectFiles, next?: Item}} Item
 */

/**
 * `skipped` names its folders that have a lesson.md and no project. Only a course that the user has
 * added has `files`.
 * @typedef {{key: string, title: string, lessons: Item[], skipped: string[], files?: Files}} Course
 */

export const CELL = "programs/pick-and-place/cell.L5X";
export const STARTER = "programs/motor/motor.L5X";

/**
 * Returns a project with the files in its folder and below, apart from other projects.
 * @param {Files} files
 * @param {string} path
 * @returns {ProjectFiles}
 */
export function projectAt(files, path) {
  const folder = folderOf(path);
  const entries = Object.entries(files)
    .filter(([each]) => each === path || (each.startsWith(folder) && !isProject(each)))
    .map(([each, bytes]) => [
      each.slice(folder.length).replace(/^lesson\.md$/i, "lesson.md"),
      bytes,
    ]);
  return { project: path.slice(folder.length), files: Object.fromEntries(entries) };
}

/**
 * Returns the first heading of a file in Markdown.
 * @param {string} [base64]
 */
function headingOf(base64 = "") {
  const [, marked, underlined] =
    /^#+[ \t]+(.*\S)|^(.*\S)[ \t]*\r?\n=+\s*$/m.exec(toText(base64)) ?? [];
  return (marked ?? underlined)?.replaceAll("`", "");
}

/**
 * Returns the project that a lesson starts from: the one that its tests name, or else the first.
 * @param {Files} files
 * @param {string[]} paths Of the files in its folder.
 */
function starterAmong(files, paths) {
  const tests = paths
    .filter(isScript)
    .map((path) => toText(files[path]))
    .join("\n");
  const named = [...tests.toLowerCase().matchAll(/^\s*project\s+"?([^#"\r\n]*?\.l5x)/gm)].map(
    ([, name]) => name,
  );
  const projects = paths.filter((path) => isProject(path) && !isSolution(path));
  return (
    projects.find((path) => named.includes(path.slice(folderOf(path).length).toLowerCase())) ??
    projects[0]
  );
}

/**
 * Makes a course of each folder that has a lesson.md and a project, in the order of their names.
 * @param {string} key The start of its lessons' keys.
 * @param {string} name Its title, unless a README.md at its top has a heading.
 * @param {Files} files
 * @returns {Course}
 */
export function courseOf(key, name, files) {
  const paths = Object.keys(files).sort(byName);
  /** @type {Course} */
  const course = { key, title: headingOf(files["README.md"]) ?? name, lessons: [], skipped: [] };
  for (const text of paths.filter(isLessonText)) {
    const folder = folderOf(text);
    const project = starterAmong(
      files,
      paths.filter((path) => folderOf(path) === folder),
    );
    if (project) {
      const title = headingOf(files[text]) ?? (folder.slice(0, -1) || name);
      course.lessons.push({ key: key + project, title, contents: projectAt(files, project) });
    } else {
      course.skipped.push(folder.slice(0, -1) || name);
    }
  }
  course.lessons.forEach((lesson, i) => (lesson.next = course.lessons[i + 1]));
  return course;
}

/**
 * Reads the rows of the table in programs/README.md.
 * @param {Files} files
 * @returns {Item[]}
 */
function programsIn(files) {
  const rows = toText(files["README.md"]).matchAll(/^\| \[(.+?)\]\((.+?)\) \| (.+?) \|/gm);
  return [...rows].map(([, title, path, about]) => ({
    key: `programs/${path}`,
    title,
    about,
    contents: projectAt(files, path),
  }));
}

/** @type {Promise<{programs: Item[], course: Course}>} */
let builtIn;
/** @type {Promise<Course[]>} */
let beside;

/**
 * Starts to load the library. Call it once, before anything else here.
 * @param {Host} host
 */
export function loadLibrary(host) {
  const workspace = host.newWorkspace();
  builtIn = unlessRefused(workspace.send("library", {}))
    .then(({ files }) => ({
      programs: programsIn(files),
      course: { ...courseOf("programs/", "", files), title: "Lessons" },
    }))
    .finally(workspace.close);
  beside = (host.folderBeside ?? Promise.resolve({ url: "", files: {} })).then(
    ({ url, files }) =>
      Object.keys(files).length > 0 ? [courseOf(`site${url}`, "This site's lessons", files)] : [],
    (error) => {
      showMessage("course", "This site's own lessons did not load.", error.message);
      return [];
    },
  );
}

export const builtInPrograms = async () => (await builtIn).programs;
export const builtInCourse = async () => (await builtIn).course;

/** Returns the courses, with an instructor's own before the one that is built in. */
export async function allCourses() {
  const added = (await storage.getAll("courses")).map(({ key, files }) => ({
    ...courseOf(key, key.split("/")[1], files),
    files,
  }));
  return /** @type {Course[]} */ ([...(await beside), ...added, await builtInCourse()]);
}

/**
 * Returns the lesson or the program with this key, if there is one.
 * @param {string} key
 */
export async function findItem(key) {
  // Neither of the first two kinds waits for a course to load.
  const items = key.startsWith("own/")
    ? []
    : key.startsWith("programs/")
      ? [...(await builtInPrograms()), ...(await builtInCourse()).lessons]
      : (await allCourses()).flatMap(({ lessons }) => lessons);
  return items.find((item) => item.key === key);
}
