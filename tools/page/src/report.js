// Turns the plain text of a test failure, or of a `why` answer, into elements with links to rungs.
import { button, html } from "./dom.js";
import { visitRoutine } from "./navigation.js";

/** @param {string} place Such as "Valve/Logic, rung 2 of Inlet". */
function linkTo(place) {
  const [routine, , rung, , instance] = place.split(/,? /);
  return button(place, () => visitRoutine(routine, Number(rung), instance), { class: "link" });
}

/**
 * Returns one line of a report, with a link for each rung that it names. A margin takes the place
 * of its indentation, so that the line stays indented when it wraps.
 * @param {string} line
 */
function reportLine(line) {
  // In an Add-On Instruction, "of INSTANCE" follows the rung.
  const place = /(\w+\/\w+, (?:rung|line) \d+(?: of (?:[\w:.]|\[[\d,]+\])+)?)/;
  const element = html(
    "div",
    {},
    ...line
      .trim()
      .split(place)
      .map((piece, i) => (i % 2 === 0 ? piece : linkTo(piece))),
  );
  element.style.marginLeft = `${(line.length - line.trimStart().length) / 2}ch`;
  return element;
}

/**
 * Returns a report as an element. Lines that start with # are advice from the test's author, and
 * are moved to the top.
 * @param {string} text
 */
export function reportElement(text) {
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  const isAdvice = (/** @type {string} */ line) => /^\s*# /.test(line);
  return html(
    "div",
    { class: "report" },
    ...lines.filter(isAdvice).map((line) => html("p", {}, line.trim().slice(2))),
    ...lines.filter((line) => !isAdvice(line)).map(reportLine),
  );
}
