// Draws the start page: the courses with the user's progress, their stored work, and the programs.
import { projectAddress } from "../address.js";
import { button, byId, byIdAs, download, html, mutedText, setText } from "../dom.js";
import { byName } from "./files.js";
import { CELL, allCourses, builtInCourse, builtInPrograms } from "./library.js";
import * as storage from "./storage.js";
import { downloadProject, updateStorageNotice } from "./work.js";

/** @import {Course, Item} from "./library.js" */
/** @typedef {{started: Set<string>, passed: Set<string>}} Progress The keys of lessons. */

/**
 * Returns a button that asks, removes the key from these stores, and draws the page again.
 * @param {string} label
 * @param {string} question
 * @param {Parameters<typeof storage.remove>} what
 */
function removeButton(label, question, ...what) {
  const remove = async () => {
    if (confirm(question)) {
      await storage.remove(...what);
      updateStorageNotice();
      await drawStartPage();
    }
  };
  return button(label, remove, { class: "quiet" });
}

/**
 * @param {Item} item
 * @param {Progress} progress
 * @param {number} [number] A lesson's, in its course.
 */
function card({ key, title, about }, { started, passed }, number) {
  const isPassed = number !== undefined && passed.has(key);
  const status = isPassed ? "Passed" : started.has(key) && (number ? "Started" : "Edited");
  return html(
    "li",
    { class: isPassed && "passed" },
    html(
      "a",
      { href: projectAddress(key) },
      number !== undefined && html("span", { class: "number" }, isPassed ? "✓" : String(number)),
      html("span", {}, html("strong", {}, title), about && mutedText(about)),
    ),
    status &&
      html(
        "div",
        { class: "status" },
        status,
        removeButton(
          "Start over",
          `Throw away your work on "${title}"?`,
          ["summaries", "contents", "passed"],
          key,
        ),
      ),
  );
}

/**
 * Downloads a page of links to a course's files, for a web host that does not list folders.
 * @param {string[]} paths
 */
function downloadIndex(paths) {
  const links = paths.sort(byName).map((path) => {
    const href = path.split("/").map(encodeURIComponent).join("/");
    return `<a href="${href}">${href}</a><br>\n`;
  });
  download("index.html", `<!doctype html>\n<title>Lessons</title>\n${links.join("")}`);
}

/**
 * @param {Course} course
 * @param {Progress} progress
 */
function courseSection({ key, title, lessons, skipped, files }, progress) {
  const passed = lessons.filter((lesson) => progress.passed.has(lesson.key)).length;
  return html(
    "section",
    { class: "course" },
    html(
      "div",
      { class: "heading" },
      html("h2", {}, title),
      html("span", { class: "muted" }, `${passed} of ${lessons.length} passed`),
      files &&
        button("Index for a web host", () => downloadIndex(Object.keys(files)), {
          class: "quiet",
          title: "Put this file in the folder, if your host does not list a folder's files",
        }),
      files &&
        removeButton("Remove", `Remove "${title}"? Your work on it stays.`, ["courses"], key),
    ),
    html("ol", { class: "cards" }, ...lessons.map((lesson, i) => card(lesson, progress, i + 1))),
    ...skipped.map((folder) =>
      mutedText(`${folder} is left out, because it has no L5X to start from.`),
    ),
  );
}

/** @param {storage.Summary} summary */
function workRow({ key, title, changed }) {
  const save = async () => {
    const stored = await storage.getProject(key);
    return stored && downloadProject(stored.contents);
  };
  const when = new Date(changed).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return html(
    "li",
    {},
    html("a", { href: projectAddress(key) }, title),
    html("span", { class: "muted" }, when),
    button("Download", save, { class: "quiet" }),
    removeButton("Delete", `Delete "${title}" from this browser?`, ["summaries", "contents"], key),
  );
}

/**
 * @param {Course[]} courses
 * @param {Progress} progress
 */
function drawCourses(courses, progress) {
  byId("courses").replaceChildren(...courses.map((course) => courseSection(course, progress)));
  const lessons = courses.flatMap((course) => course.lessons);
  const next = lessons.find(({ key }) => !progress.passed.has(key)) ?? lessons[0];
  const link = byIdAs("first-lesson", HTMLAnchorElement);
  const isNew = next === lessons[0] && !progress.started.has(next.key);
  link.href = projectAddress(next.key);
  setText(link, isNew ? "Start the first lesson" : "Go on with the lessons");
}

/** Draws the start page from what is stored now. */
export async function drawStartPage() {
  const summaries = await storage.getAll("summaries");
  const keysOf = (/** @type {{key: string}[]} */ records) => new Set(records.map(({ key }) => key));
  const progress = { started: keysOf(summaries), passed: keysOf(await storage.getAll("passed")) };
  const programs = await builtInPrograms();
  byId("programs").replaceChildren(...programs.map((program) => card(program, progress)));
  byIdAs("see-cell", HTMLAnchorElement).href = projectAddress(CELL);
  if (!byId("courses").hasChildNodes()) {
    drawCourses([await builtInCourse()], progress); // An instructor's may take a while to load.
  }
  const courses = await allCourses();
  drawCourses(courses, progress);

  const listed = keysOf([...programs, ...courses.flatMap((course) => course.lessons)]);
  const own = summaries.filter(({ key }) => !listed.has(key)).sort((a, b) => b.changed - a.changed);
  byId("your-work").hidden = own.length === 0;
  byId("work-list").replaceChildren(...own.map(workRow));
}
