// Puts a small project into a link, and takes it out again. It travels in the address's fragment,
// which browsers do not send to any server. docs/site.md describes the format.
import { editedFiles, errorText } from "../app.js";
import { byId, byIdAs, toast } from "../dom.js";
import { finishEditing } from "../editor.js";
import { isPicture, toBase64, toBytes } from "./files.js";

/** @import {Files, ProjectFiles} from "../types.js" */

const MAX_CHARACTERS = 32_000; // Mail and chat programs cut or refuse longer links.
const MAX_UNPACKED_BYTES = 4 << 20;

/**
 * @param {ProjectFiles} contents
 * @param {(bytes: string) => string} convert
 * @returns {ProjectFiles}
 */
function convertBytes({ project, files, draft, draft_scripts: scripts }, convert) {
  const convertAll = (/** @type {Files} */ all) =>
    Object.fromEntries(Object.entries(all).map(([path, bytes]) => [path, convert(bytes)]));
  return {
    project,
    files: convertAll(files),
    draft: draft && convert(draft),
    draft_scripts: scripts && convertAll(scripts),
  };
}

/**
 * Returns the text that stands for the project in a link. Rejects if that would be too long.
 * @param {ProjectFiles} contents
 */
async function pack(contents) {
  const files = Object.entries(contents.files).filter(([path]) => !isPicture(path));
  // Base64 compresses badly, so each byte becomes one character.
  const plain = convertBytes({ ...contents, files: Object.fromEntries(files) }, atob);
  const json = new Blob([JSON.stringify({ format: 1, ...plain })]);
  const compressed = () => json.stream().pipeThrough(new CompressionStream("deflate"));
  const text =
    json.size <= MAX_UNPACKED_BYTES && (await toBase64(await new Response(compressed()).blob()));
  if (!text || text.length > MAX_CHARACTERS) {
    throw new Error("this project is too large for a link; use Download, and send the file");
  }
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {string} text */
async function unpackJson(text) {
  let size = 0;
  const limit = new TransformStream({
    transform(chunk, output) {
      size += chunk.length;
      return size > MAX_UNPACKED_BYTES ? output.error() : output.enqueue(chunk);
    },
  });
  const bytes = new Blob([toBytes(text.replaceAll("-", "+").replaceAll("_", "/"))]).stream();
  return new Response(
    bytes.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit),
  ).json();
}

/**
 * Returns the project that a link holds. Rejects if the link is damaged.
 * @param {string} text
 */
export async function unpack(text) {
  const damaged = new Error("this link is damaged or cut short; ask for the whole of it");
  const shared = await unpackJson(text).catch(() => Promise.reject(damaged));
  if (shared?.format > 1) {
    throw new Error("this link was made by a later version of rungtime");
  }
  try {
    return convertBytes({ ...shared, project: String(shared.project) }, btoa);
  } catch {
    throw damaged;
  }
}

const box = byIdAs("share-link", HTMLInputElement);

byId("share").addEventListener("click", async () => {
  try {
    if (await finishEditing()) {
      box.value = `${location.href.split("#")[0]}#share=${await pack(await editedFiles())}`;
      byIdAs("share-dialog", HTMLDialogElement).showModal();
      box.select();
    }
  } catch (error) {
    toast(errorText(error), true);
  }
});

byId("share-copy").addEventListener("click", async () => {
  box.select();
  try {
    await navigator.clipboard.writeText(box.value);
    byIdAs("share-dialog", HTMLDialogElement).close();
    toast("The link is copied.");
  } catch {
    toast("The browser does not let the page copy. Press Ctrl+C.", true);
  }
});
