// Drags something onto a wire of the ladder, with a mouse, a pen or a finger.
import { byId, html } from "../dom.js";

const START_PX = 6; // A shorter move is a click.
const REACH_PX = 70; // How far from a wire a drop still lands on it.
const EDGE_PX = 18; // This near its top or bottom, the ladder scrolls.
const SCROLL_INTERVAL_MS = 40;

/**
 * @typedef {object} Drag
 * @property {string} label What follows the pointer.
 * @property {() => void} [start] Called once the pointer has moved far enough.
 * @property {(index: number, gap: number[], copy: boolean) => void} drop Gets the rung and the wire.
 */

/** @type {AbortController | undefined} Ends the present drag. */
let dragging;

/**
 * Returns the wire nearest to a point, if one is within reach.
 * @param {number} x
 * @param {number} y
 */
function gapNear(x, y) {
  const view = byId("ladder").getBoundingClientRect();
  if (x < view.left || x > view.right || y < view.top || y > view.bottom) {
    return undefined;
  }
  const distances = [...byId("ladder").querySelectorAll(".gap")].map((gap) => {
    const { left, right, top, bottom } = gap.getBoundingClientRect();
    return { gap, distance: Math.hypot(Math.max(left - x, x - right, 0), (top + bottom) / 2 - y) };
  });
  const [nearest] = distances.sort((a, b) => a.distance - b.distance);
  return nearest?.distance <= REACH_PX ? nearest.gap : undefined;
}

/**
 * Marks the wire that a drop would land on.
 * @param {PointerEvent} event
 * @param {HTMLElement} ghost
 */
function follow({ clientX: x, clientY: y }, ghost) {
  ghost.style.translate = `${x + 12}px ${y - 34}px`;
  document.querySelector(".drop-here")?.classList.remove("drop-here");
  gapNear(x, y)?.classList.add("drop-here");
}

/**
 * Scrolls the ladder a little, if the pointer is near its top or bottom.
 * @param {PointerEvent} event
 */
function scrollNearEdge({ clientY: y }) {
  const { top, bottom } = byId("ladder").getBoundingClientRect();
  if (y > top) {
    byId("ladder").scrollTop += 14 * (Number(y > bottom - EDGE_PX) - Number(y < top + EDGE_PX));
  }
}

/** Keeps the click that ends a drag from acting on what it is over. */
function swallowClick() {
  const swallow = (/** @type {Event} */ event) => event.stopPropagation();
  addEventListener("click", swallow, { capture: true, once: true });
  setTimeout(() => removeEventListener("click", swallow, { capture: true }));
}

/**
 * Call this when a pointer goes down on something that can be dragged.
 * @param {PointerEvent} down
 * @param {Drag} drag
 */
export function mayDrag(down, drag) {
  if (down.button !== 0) {
    return;
  }
  dragging?.abort();
  const end = (dragging = new AbortController());
  const options = { signal: end.signal };
  const ghost = html("div", { id: "ghost" }, drag.label);
  let latest = down;
  const timer = setInterval(() => {
    if (ghost.isConnected) {
      scrollNearEdge(latest);
      follow(latest, ghost);
    }
  }, SCROLL_INTERVAL_MS);
  end.signal.addEventListener("abort", () => {
    clearInterval(timer);
    ghost.remove();
    document.body.classList.remove("dragging");
    document.querySelector(".drop-here")?.classList.remove("drop-here");
  });
  const onMove = (/** @type {PointerEvent} */ event) => {
    latest = event;
    const moved = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY);
    if (!ghost.isConnected && moved > START_PX) {
      document.body.append(ghost);
      document.body.classList.add("dragging");
      drag.start?.();
    }
    if (ghost.isConnected) {
      follow(event, ghost);
    }
  };
  const onUp = (/** @type {PointerEvent} */ event) => {
    const gap = ghost.isConnected && gapNear(event.clientX, event.clientY);
    if (ghost.isConnected) {
      swallowClick();
    }
    end.abort();
    if (gap) {
      const index = Number(gap.closest(".rung")?.getAttribute("data-index"));
      const path = (gap.getAttribute("data-path") ?? "").split(",").map(Number);
      drag.drop(index, path, event.ctrlKey || event.altKey);
    }
  };
  addEventListener("pointermove", onMove, options);
  addEventListener("pointerup", onUp, options);
  addEventListener("pointercancel", () => end.abort(), options);
  addEventListener("keydown", ({ key }) => key === "Escape" && end.abort(), options);
}

// A finger that drags must not scroll too. The browser asks only listeners that were there before
// the touch began.
for (const id of ["ladder", "palette"]) {
  byId(id).addEventListener(
    "touchmove",
    (event) => dragging?.signal.aborted === false && event.preventDefault(),
    { passive: false },
  );
}
