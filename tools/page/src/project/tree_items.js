// What the organizer lists of a project, and what the menu of each item does.
import { currentRoutine } from "../current_routine.js";
import { visitRoutine } from "../navigation.js";
import { openNewTagForm } from "../tag_form.js";
import { openDeviceForm, partsOfDevice } from "./device_form.js";
import { editAndTell, organizer } from "./dialog.js";
import {
  openNewProgramForm,
  openNewRoutineForm,
  openProgramForm,
  openRoutineForm,
  openTaskForm,
} from "./organizer_forms.js";
import { openScriptForm, openTextForm } from "./text_form.js";
import { openTypeForm } from "./type_form.js";

/** @import {Group, Project, Routine} from "../types.js" */
/** @import {Actions} from "./popup.js" */

/**
 * One row of the tree. A click opens or closes its `children`, or else does its `open`.
 * @typedef {object} Item
 * @property {string} kind A word such as "task".
 * @property {string} name
 * @property {string} [id] Tells it from others of its kind, if its name does not.
 * @property {string} [note] Shown in grey after its name.
 * @property {string} [description]
 * @property {Item[]} [children]
 * @property {boolean} [closed] Its children are hidden at first.
 * @property {() => unknown} [open]
 * @property {Actions} [actions]
 */

const MOST_TYPES_SHOWN = 8; // With more, their folder is closed at first.

/**
 * @param {string} kind
 * @param {string} id
 */
const remove = (kind, id) => () =>
  editAndTell({ action: `delete ${kind}`, [kind]: id }, `Deleted ${id}. Undo brings it back.`);

/** @param {string} [task] */
async function newProgram(task) {
  const kept = await openNewProgramForm(task);
  return kept?.language && visitRoutine(`${kept.name}/Main`);
}

/** @param {string} [program] */
async function newRoutine(program) {
  const kept = await openNewRoutineForm(program);
  return kept && visitRoutine(`${kept.program}/${kept.name}`);
}

/** @type {Actions} The menu of the button New. */
export const NEW_ACTIONS = {
  "Tag…": () => openNewTagForm(),
  "Routine…": () => newRoutine(currentRoutine()?.id.split("/")[0]),
  "Program…": () => newProgram(),
  "Task…": () => openTaskForm(),
  "Data type…": () => openTypeForm(),
  "Simulated device…": () => openDeviceForm(),
  "Test file…": () => openScriptForm(),
};

/**
 * Returns an action that opens a form, and afterwards shows the same routine under its new id.
 * @param {() => Promise<import("./dialog.js").Values | undefined>} openForm
 * @param {(id: string, name: string) => string} newId Gives that, from the name in the form.
 */
const followingRename = (openForm, newId) => async () => {
  const before = currentRoutine()?.id ?? "";
  const kept = await openForm();
  return kept && currentRoutine()?.id !== before && visitRoutine(newId(before, String(kept.name)));
};

/**
 * @param {Routine} routine
 * @param {import("./types.js").Program} [program] An Add-On Instruction's routine has none.
 * @returns {Item}
 */
function routineItem(routine, program) {
  const { id, name, description, language } = routine;
  const role = name === program?.main ? "main" : name === program?.fault && "fault";
  return {
    kind: "routine",
    id,
    name,
    description,
    note: [role !== name.toLowerCase() && role, language === "text" && "ST"]
      .filter(Boolean)
      .join(", "),
    open: () => visitRoutine(id),
    actions: {
      ...(language === "text" && { "Edit text…": () => openTextForm(routine) }),
      ...(program && {
        Properties: followingRename(
          () => openRoutineForm(routine),
          (_, renamed) => `${program.name}/${renamed}`,
        ),
        Delete: remove("routine", id),
      }),
    },
  };
}

/**
 * @param {Group["programs"][number]} owner A program or an Add-On Instruction.
 * @returns {Item}
 */
function programItem({ name, routines }) {
  const program = organizer().programs.find((each) => each.name === name);
  return {
    kind: program ? "program" : "instruction",
    name,
    note: program?.disabled
      ? "inhibited"
      : name === organizer().fault_handler
        ? "fault handler"
        : "",
    description: program?.description,
    children: routines.map((routine) => routineItem(routine, program)),
    actions: program && {
      "New routine…": () => newRoutine(name),
      "New tag…": () => openNewTagForm(name),
      Properties: followingRename(
        () => openProgramForm(program),
        (id, renamed) => `${renamed}/${id.split("/")[1]}`,
      ),
      Delete: remove("program", name),
    },
  };
}

/**
 * @param {import("./types.js").Task} task
 * @param {Group[]} groups
 * @returns {Item}
 */
function taskItem(task, groups) {
  const { name, description, kind, period } = task;
  const group = groups.find((each) => each.name === name && each.note !== "");
  return {
    kind: "task",
    name,
    description,
    note: task.inhibited ? "inhibited" : kind === "periodic" ? `${period} ms` : kind,
    children: group?.programs.map(programItem) ?? [],
    actions: {
      "New program…": () => newProgram(name),
      Properties: () => openTaskForm(task),
      Delete: remove("task", name),
    },
  };
}

/**
 * Returns an item that a click opens the properties of.
 * @param {Item & {id: string, open: () => unknown}} item
 * @returns {Item}
 */
const withProperties = (item) => ({
  ...item,
  actions: { Properties: item.open, Delete: remove(item.kind, item.id) },
});

/**
 * Returns the top level of the tree. A folder that would be empty is left out.
 * @param {Project} project
 * @returns {Item[]}
 */
export function itemsOf({ tree, lesson }) {
  const { tasks, types, devices } = organizer();
  /** @type {(Omit<Item, "kind"> & {children: Item[]})[]} */
  const folders = [
    ...tree
      .filter(({ note }) => note === "")
      .map(({ name, programs }) => ({ name, children: programs.map(programItem) })),
    {
      name: "Data types",
      closed: lesson !== "" || types.length > MOST_TYPES_SHOWN,
      children: types.map((name) =>
        withProperties({ kind: "type", id: name, name, open: () => openTypeForm(name) }),
      ),
      actions: { "New data type…": () => openTypeForm() },
    },
    {
      name: "Devices",
      closed: lesson !== "",
      children: devices.map((id) => {
        const { address: name, kind } = partsOfDevice(id);
        const note = kind === name ? "" : kind;
        return withProperties({ kind: "device", id, name, note, open: () => openDeviceForm(id) });
      }),
      actions: { "New device…": () => openDeviceForm() },
    },
  ];
  return [
    ...tasks.map((task) => taskItem(task, tree)),
    ...folders
      .filter(({ children }) => children.length > 0)
      .map((folder) => ({ kind: "folder", ...folder })),
  ];
}
