// The Find tab: a search of everything as one types, and the cross reference of a name.
import { app, errorText, queuedEdits } from "../app.js";
import { button, byId, html, render, setText } from "../dom.js";
import * as server from "../server.js";
import { showTab } from "../tabs.js";
import { matchesView, usesView } from "./results.js";

/** @import {View} from "../types.js" */
/** @import {Query} from "./types.js" */

const PAGE = 200; // Results are asked for this many at a time.
const TYPING_PAUSE_MS = 120;
const HINT = "Type to search tags, routines, logic and comments. Enter lists the uses of a name.";

const box = html("input", {
  id: "find-text",
  type: "search",
  placeholder: "Find anything (Ctrl+F)",
  "aria-label": "Find anything",
  autocomplete: "off",
  spellcheck: "false",
});
const form = html("form", { class: "bar" }, box, html("button", {}, "Uses"));
const status = html("p", { id: "find-status", class: "muted", role: "status" }, HINT);
const list = html("div", { id: "find-results" });
byId("find").append(form, status, list);

/** @type {Query | undefined} The latest. The answer to an earlier one is dropped. */
let query;
let typingTimer = 0;
let visited = -1; // The result that was opened last, from which F3 goes on.

const results = () => [...list.querySelectorAll("button")];

/**
 * Asks, and shows the answer. Returns it, unless a later question overtook it.
 * @param {Query | undefined} asked Undefined empties the tab.
 * @param {number} [limit]
 */
async function ask(asked, limit = PAGE) {
  clearTimeout(typingTimer);
  visited = asked === query ? visited : -1;
  query = asked;
  const answer =
    asked &&
    (await queuedEdits()
      .then(() => server.find(asked, limit))
      .catch((error) => ({ things: [], problem: errorText(error) })));
  if (asked !== query) {
    return undefined;
  }
  let view = { rows: /** @type {HTMLElement[]} */ ([]), total: 0, shown: 0 };
  if (answer) {
    view = "things" in answer ? usesView(answer) : matchesView(answer, showUses);
  }
  const { rows, total, shown } = view;
  const problem = answer?.problem.replace(/^./, (letter) => letter.toUpperCase());
  setText(status, answer ? problem || `${total} found` : HINT);
  const showMore = async () => {
    await ask(asked, limit + PAGE);
    results()[shown]?.focus();
  };
  render(list, [asked, answer], () => [
    ...rows,
    shown < total && button(`Show more (${total - shown} left)`, showMore, { class: "more" }),
  ]);
  return answer;
}

/** Searches everything for what is in the box. */
const searchText = () => ask(box.value.trim() === "" ? undefined : { text: box.value });

/**
 * Opens the Find tab with the cross reference of a name, and puts the focus on its first use.
 * @param {string} name A tag or a part of one, a routine or an instruction.
 * @param {string} [routine] The id of the routine in which the name is written.
 * @param {string} [instance] In an Add-On Instruction's routine: the instance that is meant.
 */
export async function showUses(name, routine, instance) {
  showTab("find");
  box.value = name;
  if (await ask({ name, routine, instance })) {
    (results()[0] ?? box).focus();
  }
}

box.addEventListener("input", () => {
  clearTimeout(typingTimer);
  typingTimer = setTimeout(searchText, TYPING_PAUSE_MS);
});

// Words that are no name are searched for instead.
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const isShown = query && "name" in query && query.name === box.value;
  let answer = await (box.value.trim() === ""
    ? searchText()
    : ask(isShown ? query : { name: box.value }));
  if (answer && "things" in answer && answer.things.length === 0) {
    answer = await searchText();
  }
  if (answer) {
    results()[0]?.focus();
  }
});

list.addEventListener(
  "click",
  ({ target }) => {
    const all = results();
    all[visited]?.removeAttribute("aria-current");
    visited = all.findIndex((each) => target instanceof Node && each.contains(target));
    all[visited]?.setAttribute("aria-current", "true");
  },
  true,
);

byId("find").addEventListener("keydown", (event) => {
  const stops = [box, ...results()];
  const at = stops.findIndex((each) => each === event.target);
  /** @type {Record<string, number | undefined>} */
  const moves = { ArrowDown: at + 1, ArrowUp: at - 1 };
  if (at > 0) {
    Object.assign(moves, { Home: 1, End: stops.length - 1, Escape: 0 });
  }
  const next = moves[event.key];
  if (next !== undefined && stops[next]) {
    event.preventDefault();
    stops[next].focus();
  }
});

/**
 * Opens the next result, or the one before, as Find Next does in Studio 5000.
 * @param {number} step
 */
function visitNext(step) {
  const all = results().filter((each) => each.matches(".result"));
  const next = all.at(visited < 0 ? Math.min(step, 0) : (visited + step) % all.length);
  next?.scrollIntoView({ block: "nearest" });
  next?.click();
}

// Ctrl+F in the box itself is left to the browser, whose own search is then still at hand.
document.addEventListener("keydown", (event) => {
  const { key, target, altKey } = event;
  if (!app.project || !byId("tabs").checkVisibility() || document.querySelector("dialog[open]")) {
    return;
  }
  const typing = target instanceof Element && target.matches("input, textarea, select");
  const opens =
    event.ctrlKey || event.metaKey
      ? /^[fk]$/i.test(key) && !altKey && target !== box
      : key === "/" && !typing && !event.defaultPrevented;
  if (opens) {
    event.preventDefault();
    showTab("find");
    box.focus();
    box.select();
  } else if (key === "F3" && results().length > 0) {
    event.preventDefault();
    showTab("find");
    visitNext(event.shiftKey ? -1 : 1);
  }
});

/**
 * Asks again after each edit, which may have moved rungs, and empties the tab with the project.
 * @type {View[]}
 */
export const searchViews = [
  {
    showProject: () => void ask(query),
    closeProject() {
      box.value = "";
      ask(undefined);
    },
  },
];
