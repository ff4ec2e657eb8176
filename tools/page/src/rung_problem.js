// Shows one problem of a rung, with a button that makes the tag if the problem is an unknown one.
import { instructionNamed, tryEdit } from "./app.js";
import { isInAddOn } from "./current_routine.js";
import { button, html } from "./dom.js";
import { operandAt } from "./rung_text.js";

/** @import {Problem} from "./types.js" */

/**
 * @param {Problem} problem
 * @param {() => void} afterCreate Called once the button has made its tag.
 */
export function rungProblem(problem, afterCreate) {
  const before = problem.before ?? "";
  const name = problem.culprit ?? "";
  const place = operandAt(before, before.length);
  const type = instructionNamed(place?.call.name ?? "")?.operands[place?.operand ?? 0]?.type;
  const missing = problem.code === "unknown-tag" && /^\w+$/.test(name) && !isInAddOn() && type;
  const create = () => tryEdit({ action: "add tag", name, type }).then(afterCreate);
  if (name === "?") {
    return html("p", { class: "rung-problem muted" }, "Choose a tag or a value for each ?");
  }
  const text = `${problem.message}${problem.hint ? `; ${problem.hint}` : ""}`;
  return html(
    "p",
    { class: "rung-problem" },
    html(
      "strong",
      { class: problem.severity === "warning" ? "muted" : "error" },
      `${problem.severity}: `,
    ),
    text,
    missing && button(`Create ${name} as ${type}`, create),
  );
}
