// Holds the tags on the watch list. The browser remembers them, by the name of the project's file.
import { app } from "./app.js";
import { toast } from "./dom.js";

/** @typedef {import("./value_cell.js").ListedTag & {description?: string}} WatchedTag */

const MAX_WATCHED = 50;

/** @type {Map<string, WatchedTag[]>} By the key in the browser's storage. */
const lists = new Map();

const storageKey = () => `watch/${app.project?.file}`;

/** Returns the open project's watch list. */
export function watchedTags() {
  const key = storageKey();
  if (!lists.has(key)) {
    try {
      lists.set(key, [...JSON.parse(localStorage.getItem(key) ?? "[]")]);
    } catch {
      lists.set(key, []); // The browser refuses storage.
    }
  }
  return lists.get(key) ?? [];
}

/** @param {WatchedTag[]} tags */
function keep(tags) {
  lists.set(storageKey(), tags);
  try {
    localStorage.setItem(storageKey(), JSON.stringify(tags));
  } catch {
    // The browser refuses storage, so the list lasts only as long as the page.
  }
}

/** @param {string} name */
export const unwatch = (name) => keep(watchedTags().filter((each) => each.name !== name));

/**
 * Gives the watched parts of a tag their new names.
 * @param {string} from Its full name.
 * @param {string} to
 */
export function renameWatched(from, to) {
  const isOfIt = (/** @type {string} */ name) =>
    name.toUpperCase().startsWith(from.toUpperCase()) && !/^[\w:]/.test(name.slice(from.length));
  keep(
    watchedTags().map((tag) =>
      isOfIt(tag.name) ? { ...tag, name: to + tag.name.slice(from.length) } : tag,
    ),
  );
}

/** @param {WatchedTag} tag */
export function watch(tag) {
  if (watchedTags().length >= MAX_WATCHED) {
    toast(`The watch list holds at most ${MAX_WATCHED} tags.`, true);
  } else if (!watchedTags().some(({ name }) => name === tag.name)) {
    keep([...watchedTags(), tag]);
  }
}
