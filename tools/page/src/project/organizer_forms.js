// The dialogs that add a task, a program or a routine, and the Properties of those and of the
// controller.
import { app } from "../app.js";
import { html, mutedText } from "../dom.js";
import {
  checkField,
  choiceField,
  descriptionField,
  editAndTell,
  nameField,
  openForm,
  orderButtons,
  organizer,
  textField,
} from "./dialog.js";

/** @import {Routine} from "../types.js" */
/** @import {Program, Task} from "./types.js" */

const TASK_KINDS = [
  ["continuous", "Continuous"],
  ["periodic", "Periodic"],
  ["event", "Event"],
];
const LANGUAGES = [
  ["ladder", "Ladder"],
  ["text", "Structured Text"],
];
const NONE = ["", "None"];

export function openControllerForm() {
  const { programs, fault_handler: handler } = organizer();
  const choices = [...programs.map(({ name }) => name), NONE];
  return openForm({
    title: "The controller",
    rows: [
      nameField(app.project?.name),
      choiceField("Fault handler", "fault_handler", choices, handler),
      mutedText(
        "That program leaves its task, and runs when no fault routine clears a major fault.",
      ),
    ],
    keep: (_, changed) => editAndTell({ action: "change controller", ...changed }),
  });
}

/**
 * Returns the list in which a task's programs are put in order. It changes `programs`.
 * @param {string[]} programs
 */
function scheduleEditor(programs) {
  const element = html("fieldset");
  /** @param {string} [focus] */
  function draw(focus) {
    const others = organizer().programs.filter(({ name }) => !programs.includes(name));
    const chooser = html(
      "select",
      { "aria-label": "Add a program to the schedule" },
      html("option", { value: "" }, "Add a program…"),
      ...others.map(({ name }) => html("option", {}, name)),
    );
    chooser.addEventListener("change", () => {
      programs.push(chooser.value);
      draw("select");
    });
    element.replaceChildren(
      html("legend", {}, "Programs, in the order in which they run"),
      ...programs.map((name, i) =>
        html("div", { class: "entry" }, name, orderButtons(programs, i, name, draw)),
      ),
      chooser,
    );
    /** @type {HTMLElement | null} */ (
      focus ? (element.querySelector(focus) ?? chooser) : null
    )?.focus();
  }
  draw();
  return element;
}

/** @param {Task} [task] With none, it adds a task. */
export function openTaskForm(task) {
  const programs = [...(task?.programs ?? [])];
  const number = { inputmode: "decimal" };
  const period = textField("Period (ms)", "period", task?.period ?? "10", number);
  const priority = textField("Priority (1 is first)", "priority", task?.priority ?? "10", number);
  const eventNote = mutedText("An EVENT instruction starts it, unless the file names a trigger.");
  return openForm({
    title: task ? `The task ${task.name}` : "A new task",
    rows: [
      nameField(task?.name),
      descriptionField(task?.description),
      choiceField("Type", "kind", TASK_KINDS, task?.kind ?? "periodic"),
      eventNote,
      period,
      priority,
      textField("Watchdog (ms)", "watchdog", task?.watchdog ?? "500", number),
      checkField("Inhibited", "inhibited", task?.inhibited),
      scheduleEditor(programs),
    ],
    onInput({ kind }) {
      period.hidden = kind !== "periodic";
      priority.hidden = kind === "continuous";
      eventNote.hidden = kind !== "event";
    },
    keep: (values, changed) =>
      editAndTell({
        action: task ? "change task" : "add task",
        task: task?.name,
        ...changed,
        period: values.kind === "periodic" && changed.kind ? values.period : changed.period,
        programs: String(programs) === String(task?.programs) ? undefined : programs,
      }),
  });
}

/** @param {string} program */
const routinesOf = (program) =>
  app.project?.tree.flatMap((group) => group.programs).find(({ name }) => name === program)
    ?.routines ?? [];

/** @param {string} chosen */
const taskField = (chosen) =>
  choiceField("Task", "task", [...organizer().tasks.map(({ name }) => name), NONE], chosen);

/**
 * Adds a program, with a main routine named Main.
 * @param {string} [task]
 */
export const openNewProgramForm = (task = organizer().tasks[0]?.name ?? "") =>
  openForm({
    title: "A new program",
    rows: [
      nameField(),
      descriptionField(),
      taskField(task),
      choiceField("Main routine", "language", [...LANGUAGES, NONE]),
    ],
    keep: ({ language, ...program }) =>
      editAndTell({
        action: "several",
        edits: [
          { action: "add program", ...program },
          { action: "add routine", program: program.name, name: "Main", language },
        ].slice(0, language ? 2 : 1),
      }),
  });

/** @param {Program} program */
export function openProgramForm(program) {
  const routines = [...routinesOf(program.name).map(({ name }) => name), NONE];
  const task = organizer().tasks.find(({ programs }) => programs.includes(program.name));
  return openForm({
    title: `The program ${program.name}`,
    rows: [
      nameField(program.name),
      descriptionField(program.description),
      taskField(task?.name ?? ""),
      choiceField("Main routine", "main", routines, program.main),
      choiceField("Fault routine", "fault", routines, program.fault),
      checkField("Inhibited", "disabled", program.disabled),
    ],
    keep: (_, changed) =>
      editAndTell({ action: "change program", program: program.name, ...changed }),
  });
}

/** @param {string} [program] */
export function openNewRoutineForm(program) {
  const programs = organizer().programs.map(({ name }) => name);
  return openForm({
    title: "A new routine",
    rows: [
      nameField(),
      descriptionField(),
      choiceField("Language", "language", LANGUAGES),
      choiceField(
        "Program",
        "program",
        programs,
        programs.find((each) => each === program),
      ),
      mutedText("A program's first routine is its main one. Any other runs when a JSR calls it."),
    ],
    keep: (values) => editAndTell({ action: "add routine", ...values }),
  });
}

/** @param {Routine} routine */
export const openRoutineForm = (routine) =>
  openForm({
    title: `The routine ${routine.id}`,
    rows: [nameField(routine.name), descriptionField(routine.description)],
    keep: (_, changed) =>
      editAndTell({ action: "change routine", routine: routine.id, ...changed }),
  });
