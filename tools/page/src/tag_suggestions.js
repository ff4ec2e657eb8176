// Finds the tags that suit an operand of the open routine, for both editors' lists of suggestions.
import { currentRoutine, isInAddOn } from "./current_routine.js";
import * as server from "./server.js";

/** @import {Suggestion} from "./editing/entry_box.js" */
/** @import {TagRow} from "./types.js" */

/**
 * Returns the tags, members, elements or bits that a partly typed name could become, likeliest
 * first.
 * @param {string} word
 * @param {string} wanted The type that suits the operand. "DINT" stands for any number.
 * @returns {Promise<Suggestion[]>}
 */
export async function tagSuggestions(word, wanted) {
  const parent = /^(.+)(\.\w*|\[[\d,]*\]?)$/.exec(word)?.[1];
  const query = parent ? { parent } : { search: word, names_only: true };
  const { rows } = await server
    .getTags({ ...query, routine: currentRoutine()?.id })
    .catch(() => ({ rows: [] }));
  const typed = word.toUpperCase();
  const suits = (/** @type {TagRow} */ { type }) =>
    type === wanted ||
    (wanted === "DINT" && /INT$|REAL$/.test(type)) ||
    (wanted === "TIMER" && /^(COUNTER|CONTROL)$/.test(type) && word !== "");
  const rank = (/** @type {TagRow} */ row) =>
    4 * Number(row.name.toUpperCase() === typed) +
    2 * Number(row.name.toUpperCase().startsWith(typed)) +
    Number(suits(row));
  return rows
    .filter((row) => !parent || row.name.toUpperCase().startsWith(typed))
    .filter((row) => suits(row) || row.opens || (row.bits && wanted === "BOOL") || rank(row) > 3)
    .sort((a, b) => rank(b) - rank(a))
    .flatMap((row) => {
      const help = row.comment || row.type;
      const whole = { text: row.name, help };
      const partial = {
        text: row.name + (row.type.endsWith("]") ? "[" : "."),
        help,
        isPartial: true,
      };
      // A name that has been typed in full is taken as it is, since COP takes a tag of any type.
      return suits(row)
        ? [whole]
        : rank(row) > 3
          ? [whole, ...(row.opens ? [partial] : [])]
          : [partial];
    });
}

/**
 * Returns the offers to make a tag with the name that has been typed, unless there is one.
 * @param {string} word
 * @param {string} wanted
 * @param {Suggestion[]} found What `tagSuggestions` gave.
 * @returns {Suggestion[]}
 */
export function newTagSuggestions(word, wanted, found) {
  const exists = found.some(({ text }) => text.toUpperCase() === word.toUpperCase());
  const types = wanted === "DINT" ? ["DINT", "REAL", "INT"] : [wanted];
  return /^[A-Za-z_]\w*$/.test(word) && !exists && !isInAddOn()
    ? types.map((newType) => ({ text: word, help: "", newType }))
    : [];
}
