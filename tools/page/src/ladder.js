// The scrolling list of the open routine's rungs. Only the rungs in view are requested and drawn,
// so a long routine stays fast.
import {
  clearRungRequest,
  currentRoutine,
  goToRung,
  noteRungInView,
  onRoutineOpened,
  pendingRungRequest,
} from "./current_routine.js";
import { byId, mutedText } from "./dom.js";
import { CELL_HEIGHT, columnsIn } from "./drawing.js";
import { currentSelection, onSelected } from "./editing/selection.js";
import { RungRow } from "./rung_row.js";

/** @import {State, View} from "./types.js" */

const ESTIMATED_HEIGHT_PX = 5 * CELL_HEIGHT; // Of a rung that has not been drawn yet.
const OVERSCAN_PX = 300; // Rungs this far above and below the view are drawn too.

const scroller = byId("ladder");
const list = byId("rungs");
/** @type {number[]} Each rung's height in pixels when it was last drawn, by index. */
let heights = [];
/** @type {Map<number, RungRow>} The rungs that are in the page, by index. */
const rows = new Map();

/**
 * Returns the distance in pixels from the top of the list to the top of a rung.
 * @param {number} index
 */
function topOf(index) {
  let top = 0;
  for (let i = 0; i < index; ++i) {
    top += heights[i] ?? ESTIMATED_HEIGHT_PX;
  }
  return top;
}

/**
 * Returns the index of the rung that is `y` pixels from the top of the list.
 * @param {number} y
 */
function indexAt(y) {
  let index = 0;
  for (
    let top = 0;
    index + 1 < (currentRoutine()?.rungs ?? 0) &&
    (top += heights[index] ?? ESTIMATED_HEIGHT_PX) <= y;
  ) {
    ++index;
  }
  return index;
}

/**
 * Makes the list hold exactly the state's rungs. Empty space stands in for the others.
 * @param {State} state
 */
function showRungs(state) {
  const routine = currentRoutine();
  const anchor = indexAt(scroller.scrollTop);
  const offset = scroller.scrollTop - topOf(anchor);
  for (const [index, row] of rows) {
    if (!state.rungs.some((rung) => rung.index === index)) {
      if (row.element.contains(document.activeElement)) {
        scroller.focus({ preventScroll: true });
      }
      row.element.remove();
      rows.delete(index);
    }
  }
  list.querySelector(":scope > p")?.remove();
  state.rungs.forEach((rung, place) => {
    const row = rows.get(rung.index) ?? new RungRow(rung);
    rows.set(rung.index, row);
    if (list.children[place] !== row.element) {
      list.insertBefore(row.element, list.children[place] ?? null);
    }
    row.show(rung, state);
  });
  rows.forEach((row, index) => (heights[index] = row.element.offsetHeight));
  list.style.paddingTop = `${topOf(state.rungs[0]?.index ?? 0)}px`;
  list.style.height = `${topOf(routine?.rungs ?? 0) + 2 * CELL_HEIGHT}px`;
  // Keep the same rung at the top of the view, even if the heights above it have changed.
  if (Math.abs(topOf(anchor) + offset - scroller.scrollTop) >= 1) {
    scroller.scrollTop = topOf(anchor) + offset;
  }
  if (routine?.rungs === 0 && routine.language === "ladder") {
    list.append(
      mutedText(
        "This routine has no rungs yet. Add rung starts one, as does any instruction above.",
      ),
    );
  }
}

/** Returns whether one of the ladder's own text boxes has the focus, which it must then keep. */
const isTyping = () =>
  document.activeElement?.closest("#entry:not([hidden]), #editor:not([hidden])");

/**
 * Carries out `goToRung`. A rung that is not drawn yet takes two polls or more: the first scrolls
 * to its estimated position, so that the next requests it.
 */
function scrollToRequestedRung() {
  const routine = currentRoutine();
  const wanted = pendingRungRequest();
  if (!wanted || !routine) {
    return;
  }
  const index = Math.max(Math.min(wanted.index, routine.rungs - 1), 0);
  const row = rows.get(index);
  if (row) {
    if (wanted.focus && !isTyping()) {
      row.element.focus({ preventScroll: true });
    }
    const fits = row.element.offsetHeight < scroller.clientHeight;
    ((!fits && row.mark()) || row.element).scrollIntoView({ block: "nearest" });
    if (!fits && !row.mark()) {
      scroller.scrollTop = topOf(index);
    }
  } else {
    scroller.scrollTop = topOf(index);
  }
  if (row || routine.rungs === 0) {
    clearRungRequest();
  }
}

// The focus follows the selection at once, so that the next key acts on the right rung.
onSelected(() => {
  const row = rows.get(currentSelection()?.index ?? -1);
  if (row && document.activeElement?.matches(".rung")) {
    row.element.focus({ preventScroll: true });
  }
  rows.forEach((each) => each.mark());
  if (row && !row.isPressed) {
    row.mark()?.scrollIntoView({ block: "nearest" });
  }
});
// The list has the focus once the selected rung has scrolled out of the page. A key brings it back.
scroller.addEventListener("keydown", ({ target, key }) => {
  const selection = currentSelection();
  if (target === scroller && selection && !/^(Control|Shift|Alt|Meta|Page.*)$/.test(key)) {
    goToRung(selection.index);
  }
});
scroller.addEventListener("scroll", () => {
  if (!list.contains(document.activeElement)) {
    noteRungInView(indexAt(scroller.scrollTop));
  }
});

onRoutineOpened((changed) => {
  if (changed) {
    heights = [];
    rows.clear();
    list.replaceChildren();
    scroller.scrollTop = 0;
  }
});

/**
 * Requests the rungs in view, and draws them.
 * @type {View}
 */
export const ladderView = {
  addToRequest(request) {
    const routine = currentRoutine();
    if (routine && scroller.offsetParent) {
      request.routine = routine.id;
      request.first = indexAt(scroller.scrollTop - OVERSCAN_PX);
      request.count =
        indexAt(scroller.scrollTop + scroller.clientHeight + OVERSCAN_PX) - request.first + 1;
      request.width = columnsIn(scroller);
    }
  },

  showState(state, request) {
    if (request.routine === currentRoutine()?.id) {
      showRungs(state);
      scrollToRequestedRung();
    }
  },
};
