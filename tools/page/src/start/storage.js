// Keeps the user's work, progress and courses in the browser's IndexedDB. docs/site.md describes
// the format, which later versions must still read. Whatever the browser refuses to keep is held in
// memory instead, so that it lasts at least as long as the page.

/** @import {Files, ProjectFiles} from "../types.js" */

/**
 * What the start page lists of a project. `version` is made anew each time that it is stored, and
 * `changed` is that time, in milliseconds since 1970.
 * @typedef {{key: string, title: string, version: string, changed: number}} Summary
 */

/**
 * The object stores, and what each holds under its records' `key`.
 * @typedef {{summaries: Summary, contents: ProjectFiles & {key: string}, passed: {key: string},
 *   courses: {key: string, files: Files}}} Stores
 */

const OPEN_TIMEOUT_MS = 5000;

/** @type {{[Name in keyof Stores]: Map<string, Stores[Name]>}} What could not be stored. */
const held = { summaries: new Map(), contents: new Map(), passed: new Map(), courses: new Map() };

/** @type {Promise<IDBDatabase> | undefined} */
let opening;

/** Rejects if the browser refuses storage. */
export function openStorage() {
  opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("rungtime", 1);
    request.onupgradeneeded = () =>
      Object.keys(held).forEach((name) =>
        request.result.createObjectStore(name, { keyPath: "key" }),
      );
    request.onsuccess = () => {
      const database = request.result;
      // The user may clear the site's data, and a later version of the page may need to upgrade it.
      database.onclose = database.onversionchange = () => {
        database.close();
        opening = undefined;
      };
      resolve(database);
    };
    request.onerror = () => reject(request.error);
    setTimeout(() => reject(new Error("its storage does not answer")), OPEN_TIMEOUT_MS);
  });
  return opening;
}

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
const resultOf = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/**
 * Does the work as one transaction, so that all of it is stored or none. No other tab comes between
 * its reads and its writes.
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(store: (name: keyof Stores) => IDBObjectStore) => T} work
 */
async function transact(mode, work) {
  const transaction = (await openStorage()).transaction(Object.keys(held), mode);
  const ended = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const doWork = async () => {
    try {
      return await work((name) => transaction.objectStore(name));
    } catch (error) {
      if (!transaction.error) {
        transaction.abort();
      }
      throw error;
    }
  };
  return (await Promise.all([doWork(), ended]))[0];
}

/**
 * Returns every record of a store.
 * @template {keyof Stores} Name
 * @param {Name} name
 * @returns {Promise<Stores[Name][]>}
 */
export async function getAll(name) {
  /** @type {Stores[Name][]} */
  const stored = await transact("readonly", (store) => resultOf(store(name).getAll())).catch(
    () => [],
  );
  return [...stored.filter(({ key }) => !held[name].has(key)), ...held[name].values()];
}

/**
 * Stores a record. Rejects if the browser refuses it.
 * @template {"passed" | "courses"} Name
 * @param {Name} name
 * @param {Stores[Name]} record
 */
export async function put(name, record) {
  held[name].set(record.key, record);
  await transact("readwrite", (store) => store(name).put(record));
  held[name].delete(record.key);
}

/**
 * Removes the key from these stores.
 * @param {(keyof Stores)[]} names
 * @param {string} key
 */
export async function remove(names, key) {
  names.forEach((name) => held[name].delete(key));
  await transact("readwrite", (store) => names.forEach((name) => store(name).delete(key))).catch(
    () => {},
  );
}

/**
 * Returns a stored project, if there is one with this key.
 * @param {string} key
 * @returns {Promise<{summary: Summary, contents: ProjectFiles} | undefined>}
 */
export async function getProject(key) {
  const [summary, contents] = held.summaries.has(key)
    ? [held.summaries.get(key), held.contents.get(key)]
    : await transact("readonly", (store) =>
        Promise.all([resultOf(store("summaries").get(key)), resultOf(store("contents").get(key))]),
      ).catch(() => []);
  return summary && contents && { summary, contents };
}

/**
 * Stores a project, and returns its new version. If the stored version is not `summary.version`,
 * another tab has changed it, and then nothing is stored or returned. Rejects if the browser
 * refuses.
 * @param {Summary} summary
 * @param {ProjectFiles} files
 */
export async function putProject(summary, files) {
  const { key } = summary;
  const version = newId();
  held.summaries.set(key, summary);
  held.contents.set(key, { ...files, key });
  const stored = await transact("readwrite", async (store) => {
    const before = await resultOf(store("summaries").get(key));
    if (before && before.version !== summary.version) {
      return undefined;
    }
    store("contents").put({ ...files, key });
    store("summaries").put({ ...summary, version });
    return version;
  });
  held.summaries.delete(key);
  held.contents.delete(key);
  return stored;
}

/** Returns the projects that the browser has refused to keep. */
export const unkeptProjects = () => [...held.contents.values()];

/** Returns a random text of 64 bits. */
export const newId = () =>
  [...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join("");
