// Shows the project's lesson.md beside the ladder.
import { byId, html, render } from "./dom.js";
import { markdown } from "./markdown.js";
import { getPicture } from "./server.js";

/** @import {View} from "./types.js" */

/** Puts the heading "Your task", and the list or paragraph after it, where they stay in view. */
function pinTask() {
  const heading = [...byId("lesson").querySelectorAll(":scope > :is(h2, h3, h4)")].find(
    (each) => each.textContent?.trim().toLowerCase() === "your task",
  );
  if (heading?.nextElementSibling) {
    const task = html("section", { class: "task" });
    const parts = [heading, heading.nextElementSibling];
    heading.before(task);
    task.append(...parts);
  }
}

/**
 * Shows the lesson, if the project has one.
 * @type {View}
 */
export const lessonView = {
  showProject({ lesson }) {
    byId("lesson").hidden = lesson === "";
    document.body.classList.toggle("with-lesson", lesson !== "");
    render(byId("lesson"), lesson, () => markdown(lesson, getPicture));
    pinTask();
  },

  closeProject() {
    render(byId("lesson"), "", () => []);
  },
};
