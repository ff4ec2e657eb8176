// The buttons above the ladder, which insert instructions and edit the selection.
import { instructionNamed } from "../app.js";
import { currentRoutine, onRoutineOpened } from "../current_routine.js";
import { button, byId, html, render } from "../dom.js";
import * as actions from "./actions.js";
import { copy, cut, pasteByButton } from "./clipboard.js";
import { mayDrag } from "./drag.js";
import { keepEntry } from "./entry_box.js";
import { selectMore } from "./keys.js";
import { currentSelection, onSelected, select } from "./selection.js";
import { insertInstruction } from "./typing.js";

/** @import {Instruction, View} from "../types.js" */

/** The instructions that have their own button, with its symbol. The More list has all of them. */
const FAVOURITES = {
  XIC: "┤ ├",
  XIO: "┤/├",
  OTE: "( )",
  OTL: "(L)",
  OTU: "(U)",
  ONS: "┤↑├",
  TON: "t→",
  CTU: "+1",
  RES: "(0)",
  EQU: "=",
  GRT: ">",
  LES: "<",
  MOV: "→",
  ADD: "+",
};

/**
 * Returns a button that inserts something at the selection, or at the wire that it is dragged to.
 * @param {string} name
 * @param {string} symbol
 * @param {string} title
 * @param {() => unknown} insert
 */
function insertButton(name, symbol, title, insert) {
  const element = button(name, ({ detail }) => detail < 2 && insert(), { title, class: "inserts" });
  element.prepend(html("span", { "aria-hidden": "true" }, symbol));
  element.addEventListener("pointerdown", (event) =>
    mayDrag(event, {
      label: name,
      drop(index, path) {
        select({ index, range: { path, length: 0 } });
        insert();
      },
    }),
  );
  return element;
}

/** @param {Instruction[]} all */
function moreList(all) {
  const groups = [...new Set(all.map((each) => each.family))].map((family) =>
    html(
      "optgroup",
      { label: family },
      ...all
        .filter((each) => each.family === family)
        .map(({ name, help }) => html("option", { value: name }, help ? `${name}: ${help}` : name)),
    ),
  );
  const first = html("option", { value: "" }, "More…");
  const list = html("select", { "aria-label": "More instructions" }, first, ...groups);
  list.addEventListener("change", () => {
    const chosen = instructionNamed(list.value.toUpperCase());
    list.value = "";
    if (chosen) {
      insertInstruction(chosen);
    }
  });
  return list;
}

/** @param {Instruction[]} all */
function insertButtons(all) {
  return [
    insertButton("Branch", "└─┘", "Puts a branch round the selection ( [ )", actions.addBranch),
    ...Object.entries(FAVOURITES).map(([name, symbol]) => {
      const instruction = instructionNamed(name);
      return (
        instruction &&
        insertButton(name, symbol, instruction.help, () => insertInstruction(instruction))
      );
    }),
    moreList(all),
  ];
}

/** Does for a finger what Shift+Right does. */
function selectNext() {
  actions.queueOnSelection(async (routine, selection) =>
    selectMore(await actions.fetchRung(routine, selection.index), selection, 1),
  );
}

const needSelection = [
  button("Select more", selectNext, { title: "Shift+Right, or Shift and a click" }),
  button("Cut", cut, { title: "Ctrl+X" }),
  button("Copy", copy, { title: "Ctrl+C" }),
  button("Remove", actions.deleteSelection, { title: "Delete" }),
];
const hint = html(
  "span",
  { class: "muted" },
  "Click a wire, and then an instruction to put there.",
);
byId("selection-tools").append(
  ...needSelection.slice(0, 3),
  button("Paste", pasteByButton, { title: "Ctrl+V" }),
  needSelection[3],
  hint,
);
byId("add-rung").addEventListener("click", () => actions.addRung());

/** Returns the palette's controls that can be used. */
const controls = () =>
  [...byId("palette").querySelectorAll(":enabled:is(button, select)")].filter(
    (each) => each instanceof HTMLElement,
  );

// A click on a button leaves the focus in the ladder, so that its keys go on working.
byId("palette").addEventListener("mousedown", (event) => {
  if (!(event.target instanceof Element && event.target.closest("select"))) {
    event.preventDefault();
    keepEntry();
  }
});

// The palette is one stop for Tab, so that the ladder is near. Left and Right move within it.
byId("palette").addEventListener("keydown", (event) => {
  const step = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
  if (step !== 0) {
    event.preventDefault();
    const all = controls();
    all.at((all.findIndex((each) => each === event.target) + step) % all.length)?.focus();
  }
});

function showSelectionTools() {
  needSelection.forEach((each) => (each.disabled = !currentSelection()));
}
onSelected(showSelectionTools);
showSelectionTools();
onRoutineOpened(() => (byId("palette").hidden = currentRoutine()?.language !== "ladder"));

/**
 * Fills the palette with the instructions that the project can use.
 * @type {View}
 */
export const paletteView = {
  showProject({ instructions }) {
    render(
      byId("instructions"),
      instructions.map(({ name }) => name),
      () => insertButtons(instructions),
    );
    [...controls(), ...needSelection].forEach((each, i) => (each.tabIndex = i === 0 ? 0 : -1));
  },
};
