// Reads the folder lessons/ beside the site, from the host that served it. These are the only
// requests that the site makes, and it forbids itself any more once they have ended.
import { html } from "../src/dom.js";
import * as files from "../src/start/files.js";
import { showMessage } from "../src/start/notices.js";

const MAX_DEPTH = 4; // Of folders within it.
const TIMEOUT_MS = 60_000; // For all of it.

/** One reading of the folder. */
class Reading {
  top = new URL("lessons/", location.href).href;
  signal = AbortSignal.timeout(TIMEOUT_MS);
  seen = new Set([this.top]);
  bytes = 0;
  /** @type {import("../src/types.js").Files} */
  files = {};
  /** @type {string[]} A line for each file that is listed and cannot be had. */
  missing = [];

  /** @param {string} url */
  get(url) {
    return fetch(url, { signal: this.signal, cache: "no-cache", referrerPolicy: "no-referrer" });
  }

  /**
   * Follows the links of a folder's listing, or of the index.html that stands in for one.
   * @param {string} url
   * @param {Response} response
   */
  async readListing(url, response) {
    const listing = new DOMParser().parseFromString(await response.text(), "text/html");
    const links = [...listing.querySelectorAll("a[href]")].map((link) =>
      Object.assign(new URL(link.getAttribute("href") ?? "", url), { search: "", hash: "" }),
    );
    await Promise.all(links.map(({ href }) => this.readLink(href)));
  }

  /** @param {string} url */
  async readLink(url) {
    if (!url.startsWith(this.top) || this.seen.has(url)) {
      return;
    }
    const path = decodeURIComponent(url.slice(this.top.length));
    const isFolder = path.endsWith("/") && path.split("/").length <= MAX_DEPTH + 1;
    if (files.isHidden(path) || !(isFolder || files.isPartOfLesson(path))) {
      return;
    }
    if (this.seen.add(url).size > files.MAX_FILES) {
      throw new Error(`lessons/ has more than ${files.MAX_FILES} files`);
    }
    const response = await this.get(url);
    if (!response.ok) {
      this.missing.push(`lessons/${path} gives the status ${response.status}`);
      return;
    }
    if (isFolder) {
      return this.readListing(url, response);
    }
    const blob = await response.blob();
    if ((this.bytes += blob.size) > files.MAX_MEGABYTES << 20) {
      throw new Error(`lessons/ has more than ${files.MAX_MEGABYTES} MB`);
    }
    this.files[path] = await files.toBase64(blob);
  }
}

/** Returns the folder's path on its host, and its files. A page from disk cannot read any. */
export async function readFolderBeside() {
  try {
    if (!location.protocol.startsWith("http")) {
      return { url: "", files: {} };
    }
    const reading = new Reading();
    const response = await reading.get(reading.top).catch(() => undefined);
    if (response?.ok) {
      await reading.readListing(reading.top, response);
    }
    if (reading.missing.length > 0) {
      showMessage(
        "course",
        "Some of this site's lessons are not whole.",
        reading.missing.join("\n"),
      );
    }
    return { url: new URL(reading.top).pathname, files: reading.files };
  } finally {
    document.head.append(
      html("meta", { "http-equiv": "Content-Security-Policy", content: "connect-src 'none'" }),
    );
  }
}
