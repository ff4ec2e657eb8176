// The dialogs in which Structured Text and test scripts are typed. rungtime checks the text after
// each change, and its problems are marked at their lines.
import { errorText, showError } from "../app.js";
import { button, download, html, render } from "../dom.js";
import * as server from "../server.js";
import { editAndTell, openForm, organizer, textField } from "./dialog.js";

/** @import {Edit, Routine} from "../types.js" */
/** @import {TextProblem} from "./types.js" */

const TYPING_PAUSE_MS = 200; // The text is checked once the user has paused for this long.

/** A text area with line numbers, and the list of its problems. */
class CheckedText {
  /**
   * @param {string} label
   * @param {string} text
   * @param {(text: string) => Edit} changeTo Gives the edit that would keep a text.
   * @param {number} firstNumber That of the first line.
   */
  constructor(label, text, changeTo, firstNumber) {
    this.firstNumber = firstNumber;
    this.changeTo = changeTo;
    this.box = html("textarea", {
      "aria-label": label,
      wrap: "off",
      spellcheck: "false",
      autocapitalize: "off",
      autofocus: true,
    });
    this.box.value = text;
    this.first = this.box.value;
    this.numbers = html("div", { class: "numbers", "aria-hidden": "true" });
    this.list = html("div", { class: "text-problems", "aria-live": "polite" });
    this.rows = [html("div", { class: "text-area" }, this.numbers, this.box), this.list];
    /** @type {TextProblem[]} */
    this.problems = [];
    this.checking = false;
    this.box.addEventListener("scroll", () => (this.numbers.scrollTop = this.box.scrollTop));
    this.box.addEventListener("input", () => this.update());
    this.box.addEventListener("keydown", (event) => {
      if ((event.ctrlKey || event.metaKey) && ["Enter", "s"].includes(event.key)) {
        event.preventDefault();
        event.stopPropagation();
        this.box.form?.requestSubmit();
      }
    });
    this.update();
  }

  isChanged() {
    return this.box.value !== this.first;
  }

  /** @param {number} line Counted from 0. */
  selectLine(line) {
    const lines = this.box.value.split("\n");
    const start = lines.slice(0, line).reduce((sum, each) => sum + each.length + 1, 0);
    this.box.focus();
    this.box.setSelectionRange(start, start + (lines[line]?.length ?? 0));
    this.box.scrollTop = (line - 3) * parseFloat(getComputedStyle(this.box).lineHeight);
  }

  /**
   * Returns the buttons that add a tag which the text names and the project lacks.
   * @param {TextProblem} problem
   */
  tagMakers({ code, culprit: name = "", routine }) {
    const make = (/** @type {string} */ type) => async () => {
      await editAndTell({ action: "add tag", name, type, verify: true }).catch(showError);
      this.box.focus();
      this.update();
    };
    const inProgram = organizer().programs.some((each) => routine?.startsWith(`${each.name}/`));
    return code === "unknown-tag" && inProgram && /^\w+$/.test(name)
      ? ["BOOL", "DINT", "REAL"].map((type) => button(`Create as ${type}`, make(type)))
      : [];
  }

  draw() {
    const lines = this.box.value.split("\n").length;
    const classOf = (/** @type {TextProblem} */ { severity }) =>
      severity === "warning" ? "warned" : "error";
    render(this.numbers, [lines, this.problems], () =>
      Array.from({ length: lines }, (_, i) => {
        const here = this.problems.filter(({ line }) => line === i);
        const title = here.map(({ message }) => message).join("\n");
        return html(
          "div",
          { class: here.map(classOf).sort()[0], title },
          String(this.firstNumber + i),
        );
      }),
    );
    this.numbers.scrollTop = this.box.scrollTop;
    render(this.list, this.problems, () =>
      this.problems.map((problem) => {
        const { line, message, hint } = problem;
        return html(
          "p",
          {},
          line !== null &&
            button(`Line ${this.firstNumber + line}`, () => this.selectLine(line), {
              class: "link",
            }),
          html("strong", { class: classOf(problem) }, ` ${problem.severity}: `),
          hint ? `${message}; ${hint}` : message,
          ...this.tagMakers(problem),
        );
      }),
    );
  }

  /** Only one check is under way at a time. It is repeated until it is for the present text. */
  async update() {
    this.draw();
    if (this.checking) {
      return;
    }
    this.checking = true;
    for (let checked; checked !== this.box.value;) {
      await server.pause(TYPING_PAUSE_MS);
      checked = this.box.value;
      this.problems = await server
        .checkText(this.changeTo(checked))
        .catch((error) => [{ severity: "error", message: errorText(error), line: null }]);
      this.draw();
    }
    this.checking = false;
  }
}

/** @param {Routine} routine One in Structured Text. */
export async function openTextForm({ id: routine, first }) {
  const { text: replaces } = await server.getProperties({ routine });
  const changeTo = (/** @type {string} */ text) => ({ action: "change text", routine, text });
  const area = new CheckedText("Structured Text", replaces, changeTo, first);
  return openForm({
    title: routine,
    wide: true,
    rows: area.rows,
    keepLabel: "Keep text",
    hasMuchTyped: () => area.isChanged(),
    keep: async () => area.isChanged() && editAndTell({ ...changeTo(area.box.value), replaces }),
  });
}

/** Returns a name for a test file that no other of the project's has. */
function freeScriptName() {
  const taken = organizer().scripts.map((name) => name.toLowerCase());
  for (let number = 1; ; ++number) {
    const name = `tests${number > 1 ? number : ""}.plctest`;
    if (!taken.includes(name)) {
      return name;
    }
  }
}

/**
 * Returns the name with the extension of a test file.
 * @param {unknown} name
 */
export const asScriptName = (name) => String(name).replace(/(\.plctest)?$/i, ".plctest");

/** Returns the text that a new test file starts with. */
function newScript() {
  const { project_line: project, devices } = organizer();
  const test = [
    'test "It starts"',
    "  # set TAG = 1 | scan | run 2s | expect TAG | until TAG within 5s",
    "  scan",
  ];
  return [project, ...devices.map((each) => `device ${each}`), "", ...test, ""].join("\n");
}

/** @param {string} [script] A test file's name. With none, it adds one. */
export async function openScriptForm(script) {
  const replaces = script && (await server.getProperties({ script })).text;
  const action = script ? "change script" : "add script";
  const changeTo = (/** @type {string} */ text) => ({ action, script, text });
  const area = new CheckedText("Tests", replaces ?? newScript(), changeTo, 1);
  const name = script ?? freeScriptName();
  const remove = () =>
    editAndTell({ action: "delete script", script }, `Deleted ${script}. Undo brings it back.`);
  return openForm({
    title: script ? `The test file ${script}` : "A new test file",
    wide: true,
    rows: [textField("File", "file", name, { required: true }), ...area.rows],
    keepLabel: "Keep tests",
    hasMuchTyped: () => area.isChanged(),
    actions: {
      ...(script && { Delete: remove }),
      Download: async () => (download(name, area.box.value), false),
    },
    keep: ({ file }) =>
      editAndTell({
        ...changeTo(area.box.value),
        name: file === script ? script : asScriptName(file),
        replaces,
      }),
  });
}
