// The list above an Add-On Instruction's logic, which says whose values are shown.
import { currentPlace, currentRoutine } from "./current_routine.js";
import { byId, byIdAs, html, render, setText } from "./dom.js";
import { visitRoutine } from "./navigation.js";

/** @import {View} from "./types.js" */

const list = byIdAs("instance", HTMLSelectElement);
list.addEventListener("change", () => visitRoutine(currentRoutine()?.id, undefined, list.value));

/**
 * Asks for the chosen instance's values, and lists the others.
 * @type {View}
 */
export const instancesView = {
  addToRequest(request) {
    request.instance = currentPlace().instance;
  },

  showState({ instance, instances, calls = 0 }, request) {
    const { routine, instance: wanted } = currentPlace();
    if (request.routine !== routine || request.instance !== wanted) {
      return;
    }
    byId("instance-choice").hidden = !instance;
    const note = calls > 1 ? `${calls} calls share it, and this is the last that ran.` : "";
    setText(byId("instance-note"), note);
    const names = [...new Set([...instances, instance ?? ""])];
    render(list, [names, instance], () =>
      names.map((name) => html("option", { selected: name === instance }, name)),
    );
  },
};
