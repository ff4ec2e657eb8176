// Reads the files that the user drops or chooses, and converts their bytes to and from Base64.

/** @import {Files} from "../types.js" */
/** @typedef {Map<string, File>} Chosen Files that have not been read yet, by their paths. */

export const MAX_MEGABYTES = 64; // Of one project with the files beside it, or of one course.
export const MAX_FILES = 5000;

/** @param {string} path */
export const isProject = (path) => /\.l5x$/i.test(path);
/** @param {string} path */
export const isScript = (path) => /\.plctest$/i.test(path);
/** @param {string} path */
export const isLessonText = (path) => /(^|\/)lesson\.md$/i.test(path);
/** @param {string} path */
export const isPicture = (path) => /\.(gif|jpe?g|png|svg|webp)$/i.test(path);
/** @param {string} path */
export const isSolution = (path) => /(^|[/ _.-])solution\.l5x$/i.test(path);
/** @param {string} path */
export const isHidden = (path) => /(^|\/)(\.|__MACOSX\/)/.test(path);
/**
 * Returns whether a lesson can use the file. Its solution is for the instructor alone.
 * @param {string} path
 */
export const isPartOfLesson = (path) =>
  !isHidden(path) &&
  !isSolution(path) &&
  (isProject(path) || isScript(path) || isPicture(path) || /\.md$/i.test(path));

/**
 * Returns the part of a path up to its last slash and including it.
 * @param {string} path
 */
export const folderOf = (path) => path.slice(0, path.lastIndexOf("/") + 1);

/**
 * @param {Files} a
 * @param {Files} b
 */
export const areSame = (a, b) => Object.keys({ ...a, ...b }).every((path) => a[path] === b[path]);

/** Sorts names as people count, so that 2 comes before 10. */
export const byName = new Intl.Collator("en", { numeric: true }).compare;

/**
 * @param {Blob} blob
 * @returns {Promise<string>}
 */
export function toBase64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^[^,]*,?/, ""));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob.slice());
  });
}

/** @param {string} base64 */
export function toBytes(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) {
    bytes[i] = text.charCodeAt(i);
  }
  return bytes;
}

/**
 * Returns a file's text. Like the engine, it takes UTF-8, UTF-16 and Windows-1252.
 * @param {string} base64
 */
export function toText(base64) {
  const bytes = toBytes(base64);
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/**
 * Reads these of the chosen files. Rejects if they are too large, or one cannot be read.
 * @param {Chosen} chosen
 * @param {string[]} paths
 * @param {string} [folder] This is left off the start of each path.
 * @returns {Promise<Files>}
 */
export async function readFiles(chosen, paths, folder = "") {
  const wanted = new Set(paths);
  const files = [...chosen].filter(([path]) => wanted.has(path));
  if (files.reduce((sum, [, file]) => sum + file.size, 0) > MAX_MEGABYTES << 20) {
    throw new Error(`the page opens at most ${MAX_MEGABYTES} MB of files at a time`);
  }
  const read = async (/** @type {[string, File]} */ [path, file]) => [
    path.slice(folder.length),
    await toBase64(file).catch((error) => {
      throw new Error(`${path} cannot be read: ${error.message}`);
    }),
  ];
  return Object.fromEntries(await Promise.all(files.map(read)));
}

/**
 * @param {Chosen} chosen
 * @param {string} path
 * @param {File} file
 */
function add(chosen, path, file) {
  if (chosen.set(path, file).size > MAX_FILES) {
    throw new Error(`the page takes at most ${MAX_FILES} files at a time`);
  }
}

/**
 * Adds a dropped file, or all that is in a dropped folder apart from its hidden folders.
 * @param {Chosen} chosen
 * @param {FileSystemEntry} entry
 */
async function addEntry(chosen, entry) {
  if (entry.isFile) {
    const file = /** @type {FileSystemFileEntry} */ (entry);
    add(chosen, entry.fullPath.slice(1), await new Promise((...ends) => file.file(...ends)));
  } else if (!isHidden(`${entry.name}/`)) {
    const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
    /** @type {() => Promise<FileSystemEntry[]>} */
    const readSome = () => new Promise((...ends) => reader.readEntries(...ends));
    for (let some = await readSome(); some.length > 0; some = await readSome()) {
      await Promise.all(some.map((each) => addEntry(chosen, each)));
    }
  }
}

/**
 * The same, with the newer interface. On a page from disk, Chromium reads folders only through this.
 * @param {Chosen} chosen
 * @param {FileSystemHandle} handle
 * @param {string} [folder]
 */
async function addHandle(chosen, handle, folder = "") {
  const path = folder + handle.name;
  if (handle instanceof FileSystemFileHandle) {
    add(chosen, path, await handle.getFile());
  } else if (handle instanceof FileSystemDirectoryHandle && !isHidden(`${path}/`)) {
    for await (const inner of handle.values()) {
      await addHandle(chosen, inner, `${path}/`);
    }
  }
}

/**
 * Lists what was dropped. Call it within the event's handler, after which the browser hides that.
 * @param {DataTransfer} transfer
 */
export async function droppedFiles(transfer) {
  /** @type {Chosen} */
  const chosen = new Map();
  await Promise.all(
    [...transfer.items].map((item) => {
      const entry = item.webkitGetAsEntry();
      const file = item.getAsFile();
      if (!entry?.isDirectory) {
        return file && add(chosen, file.name, file);
      }
      /** @type {Promise<FileSystemHandle> | undefined} */
      const handle =
        location.protocol === "file:"
          ? Reflect.get(item, "getAsFileSystemHandle")?.call(item)
          : undefined;
      return handle?.then((folder) => addHandle(chosen, folder)) ?? addEntry(chosen, entry);
    }),
  );
  return chosen;
}

/**
 * Lists what was chosen in a file dialog, and readies the input for the next.
 * @param {HTMLInputElement} input
 */
export async function chosenFiles(input) {
  const files = [...(input.files ?? [])];
  input.value = "";
  /** @type {Chosen} */
  const chosen = new Map();
  for (const file of files.filter((each) => !isHidden(folderOf(each.webkitRelativePath)))) {
    add(chosen, file.webkitRelativePath || file.name, file);
  }
  return chosen;
}

/**
 * Returns the deepest folder that holds all the paths, with its slash, or "".
 * @param {string[]} paths
 */
export function commonFolder(paths) {
  let folder = folderOf(paths[0] ?? "");
  while (!paths.every((path) => path.startsWith(folder))) {
    folder = folderOf(folder.slice(0, -1));
  }
  return folder;
}
