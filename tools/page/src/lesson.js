// Shows the project's lesson.md beside the ladder.
import { byId, render } from "./dom.js";
import { markdown } from "./markdown.js";
import { getPicture } from "./server.js";

/** @import {View} from "./types.js" */

/**
 * Shows the lesson, if the project has one.
 * @type {View}
 */
export const lessonView = {
  showProject({ lesson }) {
    byId("lesson").hidden = lesson === "";
    document.body.classList.toggle("with-lesson", lesson !== "");
    render(byId("lesson"), lesson, () => markdown(lesson, getPicture));
  },

  closeProject() {
    render(byId("lesson"), "", () => []);
  },
};
