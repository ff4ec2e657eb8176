// One rung of the ladder on screen: its number, drawing and errors, and what a click or a key on it
// does.
import { app } from "./app.js";
import { clearRungRequest, currentRoutine, noteRungInView } from "./current_routine.js";
import { button, html, render, setText } from "./dom.js";
import { RungPicture } from "./drawing.js";
import * as actions from "./editing/actions.js";
import { mayDrag } from "./editing/drag.js";
import { actionOfKey, keyName, selectedArea } from "./editing/keys.js";
import { covers, rangeBetween, textOf } from "./editing/rung_tree.js";
import { currentSelection, rungsIn, select } from "./editing/selection.js";
import { RungTargets } from "./editing/targets.js";
import { editOperands, retypeInstruction } from "./editing/typing.js";
import { finishEditing, openEditor } from "./editor.js";
import { closeMenu, openOperandMenu, showUsesOf } from "./menu.js";
import { visitRoutine } from "./navigation.js";
import { rungProblem } from "./rung_problem.js";

/** @import {Area, OperandArea, Place, Rung, State} from "./types.js" */

/**
 * Opens the routine that an operand's instruction calls.
 * @param {OperandArea} operand
 */
const openCalled = ({ opens, tags }) => visitRoutine(opens, undefined, tags[0]?.name || undefined);

/** @type {EventTarget | null} What the first click of a double click was on. */
let firstClicked = null;
addEventListener(
  "mousedown",
  ({ detail, target }) => (firstClicked = detail < 2 ? target : firstClicked),
  { capture: true },
);

/** A rung of the open routine. Put `element` in the page, and call `show` after each poll. */
export class RungRow {
  /** @param {Rung} rung */
  constructor(rung) {
    this.rung = rung;
    this.picture = new RungPicture();
    this.targets = new RungTargets(this.picture);
    this.number = html("span", { class: "number" });
    this.note = html("div", { class: "note" });
    /** A pointer is down on it, so the click that follows says what is to be selected. */
    this.isPressed = false;
    this.element = html(
      "div",
      { class: "rung", tabindex: 0, role: "group", "data-index": rung.index },
      this.number,
      this.picture.element,
      this.note,
      actions.canEdit() && this.tools(),
    );
    this.element.addEventListener("focus", () => this.onFocus());
    this.element.addEventListener("pointerdown", (event) => this.onPress(event));
    for (const type of ["blur", "pointercancel", "keydown"]) {
      this.element.addEventListener(type, () => (this.isPressed = false));
    }
    this.element.addEventListener("click", (event) => this.onClick(event));
    this.element.addEventListener("dblclick", (event) => this.onDoubleClick(event));
    this.element.addEventListener("contextmenu", (event) => this.onRightClick(event));
    this.element.addEventListener("keydown", (event) => this.onKey(event));
  }

  tools() {
    /** @type {(label: string, title: string, action: () => unknown, name?: string) => HTMLElement} */
    const tool = (label, title, action, name) =>
      button(
        label,
        ({ detail }) => {
          if (detail < 2) {
            select({ index: this.rung.index });
            action();
          }
        },
        { tabindex: -1, title, "aria-label": name },
      );
    return html(
      "div",
      { class: "tools" },
      tool("Edit text", "The rung's text and comment (Enter)", () => this.editText()),
      tool("Add below", "+", () => actions.addRung()),
      tool("↑", "Alt+Up", () => actions.moveRung(-1), "Move up"),
      tool("↓", "Alt+Down", () => actions.moveRung(1), "Move down"),
      tool("Delete", "Delete", actions.deleteSelection),
    );
  }

  /** @param {Area} area */
  spotOf({ path }) {
    return { index: this.rung.index, path, rung: textOf(this.rung.series ?? []) };
  }

  async editText() {
    const routine = actions.canEdit() && (await finishEditing()) && currentRoutine();
    if (routine) {
      openEditor(routine.id, await actions.fetchRung(routine, this.rung.index));
    }
  }

  /**
   * @param {Area} area
   * @param {OperandArea} [operand] With none, it starts at the instruction's first.
   */
  editOperand(area, operand) {
    if (actions.canEdit()) {
      editOperands(this.spotOf(area), /^\w*/.exec(area.call)?.[0] ?? "", area.operands, operand);
    }
  }

  /**
   * Opens a routine that the operand names, or the menu of its tags. What has no tag is edited.
   * @param {Area} area
   * @param {OperandArea} operand
   */
  activate(area, operand) {
    const edit = () => this.editOperand(area, operand);
    if (operand.kind === "tag" || operand.kind === "expression") {
      openOperandMenu(operand, this.mark() ?? this.element, {
        edit: actions.canEdit() && operand.index >= 0 ? edit : undefined,
        isMessage: /^MSG\b/i.test(area.call) && operand.index === 0,
        open: operand.opens ? () => openCalled(operand) : undefined,
      });
    } else if (operand.opens) {
      openCalled(operand);
    } else {
      edit();
    }
  }

  isSelected() {
    const selection = currentSelection();
    return selection !== undefined && rungsIn(selection).includes(this.rung.index);
  }

  onFocus() {
    noteRungInView(this.rung.index);
    if (!this.isPressed && !this.isSelected()) {
      select({ index: this.rung.index });
    }
  }

  /**
   * Gets ready to drag an instruction or a branch. A finger drags only what is selected, so that it
   * can scroll the rest.
   * @param {PointerEvent} event
   */
  onPress(event) {
    this.isPressed = true;
    clearRungRequest();
    const { index } = this.rung;
    const hit = this.targets.hit(event);
    const chosen = this.isSelected() && currentSelection()?.range;
    const isChosen = hit && chosen && covers(chosen, hit.range.path);
    if (hit?.range.length && actions.canEdit() && (isChosen || event.pointerType !== "touch")) {
      const range = isChosen ? chosen : hit.range;
      mayDrag(event, {
        label: range.length > 1 ? `${range.length} elements` : (hit.area?.call ?? "Branch"),
        start: () => select({ index, range }),
        drop: actions.moveTo,
      });
    }
  }

  /** @param {MouseEvent} event */
  onClick(event) {
    this.isPressed = false;
    const { index } = this.rung;
    const hit = this.targets.hit(event);
    const before = currentSelection();
    if (event.target instanceof HTMLButtonElement || event.detail > 1) {
      return;
    }
    noteRungInView(index);
    if (event.shiftKey && before && before.index !== index) {
      select({ index, anchor: before.anchor ?? before.index });
    } else if (event.shiftKey && before?.range?.length && hit?.range.length && this.rung.series) {
      select({ index, range: rangeBetween(before.range.path, hit.range.path) });
    } else {
      select({ index, range: hit?.range, operand: hit?.operand });
      const operand = hit?.operand === undefined ? undefined : hit.area?.operands[hit.operand];
      if (hit?.area && operand) {
        (hit.opens ? openCalled : this.activate.bind(this, hit.area))(operand);
      }
    }
  }

  /** @param {MouseEvent} event */
  onDoubleClick(event) {
    // The first click may have opened another routine, or closed something that lay over this rung.
    const first = firstClicked instanceof Element ? firstClicked : undefined;
    if (first?.closest(".rung") !== this.element || first.matches("button")) {
      return;
    }
    const { area, operand } = this.targets.hit(event) ?? {};
    closeMenu();
    if (area && operand !== undefined) {
      this.editOperand(area, area.operands[operand]);
    } else if (area && this.rung.series && area.operands[0]?.opens) {
      openCalled(area.operands[0]);
    } else if (area && actions.canEdit()) {
      retypeInstruction(this.spotOf(area), area.call);
    } else {
      this.editText();
    }
  }

  /** @param {MouseEvent} event */
  onRightClick(event) {
    const { area, range, operand = 0 } = this.targets.hit(event) ?? {};
    if (area?.operands[operand]) {
      event.preventDefault();
      select({ index: this.rung.index, range, operand });
      this.activate(area, area.operands[operand]);
    }
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const selection = currentSelection();
    const area = selection && selectedArea(this.rung, selection);
    const operand = area?.operands[selection?.operand ?? 0];
    const open = () => (area && operand ? this.activate(area, operand) : this.editText());
    /** @type {Record<string, () => unknown>} */
    const own = {
      Enter: open,
      " ": open,
      F2: () => (area ? this.editOperand(area, operand) : this.editText()),
      "Ctrl+e": () => operand && showUsesOf(operand),
    };
    const action = own[keyName(event)] ?? actionOfKey(event, this.rung);
    if (action && event.target === this.element) {
      event.preventDefault();
      action();
    }
  }

  /** Marks what is selected in the rung, and returns the element that shows it. */
  mark() {
    const isSelected = this.isSelected();
    const chosen = this.targets.mark(isSelected ? currentSelection() : undefined);
    this.element.classList.toggle("selected", isSelected);
    this.element.classList.toggle("whole", isSelected && !chosen);
    this.element.setAttribute("aria-activedescendant", chosen?.id ?? "");
    return chosen;
  }

  /**
   * Redraws the rung, with its errors and faults, and marks it if it is edited or runs next.
   * @param {Rung} rung
   * @param {State} state
   */
  show(rung, state) {
    this.rung = rung;
    this.picture.draw(rung);
    this.targets.show(rung);
    this.mark();
    const isHere = (/** @type {Place} */ place) =>
      place.routine === currentRoutine()?.id && place.rung === rung.number;
    const problems = [
      ...(app.project?.problems ?? []).filter((each) => each.severity !== "warning"),
      ...state.faults,
    ].filter(isHere);
    render(
      this.note,
      problems.map(({ message }) => message),
      () => problems.map((each) => rungProblem(each, () => this.element.focus())),
    );
    // A line of Structured Text has no room under its number.
    const words = rung.height > 1 ? [rung.edited && "edit", isHere(state.next) && "next"] : [];
    setText(this.number, [String(rung.number), ...words].filter(Boolean).join("\n"));
    this.element.ariaLabel = `Rung ${rung.number}${rung.edited ? ", not applied" : ""}: ${rung.text}`;
    this.element.classList.toggle("edited", rung.edited);
    this.element.classList.toggle("faulty", problems.length > 0);
    this.element.classList.toggle("next", isHere(state.next));
  }
}
