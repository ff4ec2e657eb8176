// The toolbar: the clock's controls, the buttons that undo, apply, save and test, their keyboard
// shortcuts, and the theme. Download and Revert, in the left-hand column, are handled here too.
import { NEEDS_VIRTUAL, app, command, editedFile, tryEdit } from "./app.js";
import { currentRoutine } from "./current_routine.js";
import { byId, byIdAs, download, setText, toast } from "./dom.js";
import { finishEditing, hasUnkeptChanges } from "./editor.js";
import { openForces } from "./menu.js";
import { runTests } from "./test_results.js";

/** @import {Project, View} from "./types.js" */

const speed = byIdAs("speed", HTMLSelectElement);
const CLOCK_CONTROLS = ["run", "back", "step-rung", "step-scan", "speed"];

/**
 * @param {string} id
 * @param {() => unknown} action
 */
function onClick(id, action) {
  byId(id).addEventListener("click", action);
}

/**
 * @param {string} verb
 * @param {string} [text]
 */
function clockCommand(verb, text) {
  return app.state?.virtual ? command(verb, text) : toast(NEEDS_VIRTUAL);
}

/**
 * Wraps an action so that it first keeps the rung that is open in the editor, and does not run if
 * that fails.
 * @param {() => unknown} action
 */
const afterEditing = (action) => async () => (await finishEditing()) && action();

/** @param {"undo" | "redo" | "revert"} action */
async function goToVersion(action) {
  if (hasUnkeptChanges()) {
    toast("Keep or cancel the open rung first.", true);
  } else if (byId(action).ariaDisabled !== "true" && (await finishEditing())) {
    tryEdit({ action, routine: currentRoutine()?.id });
  }
}

/** Asks first if the edits are all that the browser keeps, since Undo does not outlast a reload. */
const mayRevert = () =>
  !app.project?.in_memory ||
  app.project.saved ||
  confirm("Throw away all your edits since this project was first opened or last saved?");

async function apply() {
  const losses = !app.project?.applied && (await tryEdit({ action: "apply" }));
  if (losses) {
    toast(["Applied.", ...losses.slice(0, 6)].join("\n"));
  }
}

async function save() {
  if (!app.project?.saved && (await tryEdit({ action: "save" }))) {
    const where = app.project?.in_memory ? " in this browser. Download gives you the file" : "";
    toast(
      `Saved ${app.project?.file}${where}.${app.project?.applied ? "" : " Apply makes it run."}`,
    );
  }
}

async function downloadProject() {
  download(app.project?.file ?? "", await editedFile());
}

/**
 * Sets the theme, or with none given takes the one that was set last.
 * @param {string} [theme]
 */
function setTheme(theme) {
  try {
    if (theme) {
      localStorage.theme = theme;
    }
    theme ??= localStorage.theme;
  } catch {
    // The browser refuses storage, so the choice lasts only as long as the page.
  }
  if (theme) {
    document.documentElement.dataset.theme = theme;
  }
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const dark = dataset.theme
    ? dataset.theme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  setTheme(dark ? "light" : "dark");
}

onClick("run", () => clockCommand(app.state?.running ? "pause" : "run"));
onClick("back", () => clockCommand("back"));
onClick("step-rung", () => clockCommand("rung"));
onClick("step-scan", () => clockCommand("scan"));
speed.addEventListener("change", () => clockCommand("speed", speed.value));
onClick("forces", () => openForces(byId("forces")));
onClick("undo", () => goToVersion("undo"));
onClick("redo", () => goToVersion("redo"));
onClick("revert", () => mayRevert() && goToVersion("revert"));
onClick("apply", afterEditing(apply));
onClick("save", afterEditing(save));
onClick("test", afterEditing(runTests));
onClick("download", afterEditing(downloadProject));
onClick("theme", switchTheme);
setTheme();

document.addEventListener("keydown", (event) => {
  const typing = event.target instanceof Element && event.target.matches("input, textarea");
  const inForm = event.target instanceof Element && event.target.closest(".properties");
  const key = event.key.toLowerCase();
  const id = { s: "save", z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
  if (
    (event.ctrlKey || event.metaKey) &&
    id &&
    byId(id).offsetParent &&
    (id === "save" || !typing)
  ) {
    event.preventDefault();
    if (!inForm) {
      byId(id).click();
    }
  }
});

/** @param {Project} project */
function showEditButtons(project) {
  const open = hasUnkeptChanges();
  const enabled = {
    undo: project.can_undo,
    redo: project.can_redo,
    apply: open || !project.applied,
    save: open || !project.saved,
  };
  for (const [id, on] of Object.entries(enabled)) {
    byId(id).ariaDisabled = String(!on);
  }
  byId("apply").classList.toggle("primary", enabled.apply);
  byId("save").classList.toggle("primary", !enabled.apply && enabled.save && !project.in_memory);
}

/**
 * Shows the file's name, the run's mode and time, and which buttons can be used.
 * @type {View}
 */
export const toolbarView = {
  showProject(project) {
    // The browser keeps the edits of a project that was opened from the start page.
    const unsaved = !project.saved && (project.built_in || !project.in_memory);
    const isShown = document.body.dataset.view === "project";
    document.title = isShown ? `${unsaved ? "• " : ""}${project.file} - rungtime` : "rungtime";
    setText(byId("title"), project.file);
    byId("title").title = project.file;
    byId("unsaved").hidden = !unsaved;
    showEditButtons(project);
  },

  showState(state) {
    if (app.project) {
      showEditButtons(app.project);
    }
    const mode = state.halted ? "faulted" : state.running ? "running" : "paused";
    byId("mode").dataset.mode = mode;
    setText(byId("mode"), { faulted: "Faulted", running: "Running", paused: "Paused" }[mode]);
    const seconds = (state.time / 1000).toFixed(state.running ? 1 : 3);
    setText(byId("time"), `${seconds} s${state.virtual ? `, scan ${state.scans}` : ", real time"}`);
    setText(byId("run"), state.running ? "Pause" : "Run");
    if (document.activeElement !== speed || !state.virtual) {
      speed.value = String(state.speed);
    }
    for (const id of state.virtual ? [] : CLOCK_CONTROLS) {
      byId(id).title = NEEDS_VIRTUAL;
    }
    CLOCK_CONTROLS.forEach((id) => (byId(id).ariaDisabled = String(!state.virtual)));
    byId("forces").hidden = state.forces.length === 0;
    setText(byId("forces"), `${state.forces.length} forced`);
  },
};
