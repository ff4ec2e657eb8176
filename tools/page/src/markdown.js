// Turns Markdown into elements. The library marked makes HTML of it, which is parsed in a document
// where nothing runs or loads. Only the elements and attributes named here are copied from there,
// so a lesson cannot run script or reach another host. HTML in the Markdown is shown as text, apart
// from comments and <br>.
import { html } from "./dom.js";

/** @import {Child} from "./dom.js" */

/** @type {{use: (options: object) => void, parse: (text: string) => string} | undefined} */
const marked = Reflect.get(window, "marked"); // Absent if rungtime was built without it.

/**
 * Takes the place of marked's own reading of HTML, at the start of `text`.
 * @param {string} text
 * @param {boolean} isInline
 */
function htmlToken(text, isInline) {
  const [comment] = /^ *<!--[^]*?-->/.exec(text) ?? [];
  const [lineBreak] = (isInline && /^<br *\/?>/i.exec(text)) || [];
  return comment
    ? { type: "html", raw: comment, text: "" }
    : lineBreak && { type: "br", raw: lineBreak };
}

marked?.use({
  mangle: false,
  tokenizer: {
    html: (/** @type {string} */ text) => htmlToken(text, false),
    tag: (/** @type {string} */ text) => htmlToken(text, true),
  },
});

/** @type {(keyof HTMLElementTagNameMap)[]} */
// prettier-ignore
const COPIED = [
  "blockquote", "br", "code", "del", "em", "hr", "li", "ol", "p", "pre", "strong", "table", "tbody",
  "td", "th", "thead", "tr", "ul",
];

/**
 * @param {Element} source
 * @param {(path: string) => Promise<string>} loadPicture
 */
function picture(source, loadPicture) {
  const alt = source.getAttribute("alt") ?? "";
  const address = source.getAttribute("src") ?? "";
  const image = html("img", { alt, title: source.getAttribute("title") ?? undefined });
  const load = async () =>
    /^data:image\//i.test(address) ? address : loadPicture(decodeURIComponent(address));
  load().then(
    (url) => (image.src = url),
    (error) => image.replaceWith(html("span", { class: "muted" }, `[${alt}: ${error.message}]`)),
  );
  return image;
}

/**
 * @param {Node} source
 * @param {(path: string) => Promise<string>} loadPicture
 * @returns {Child}
 */
function copy(source, loadPicture) {
  if (!(source instanceof Element)) {
    return source.nodeType === Node.TEXT_NODE && (source.textContent ?? "");
  }
  const name = source.localName;
  const attribute = (/** @type {string} */ key) => source.getAttribute(key) ?? undefined;
  const children = [...source.childNodes].map((child) => copy(child, loadPicture));
  if (name === "img") {
    return picture(source, loadPicture);
  }
  if (name === "input") {
    return source.hasAttribute("checked") ? "☑" : "☐";
  }
  if (name === "a" && /^(https?|mailto):/i.test(attribute("href") ?? "")) {
    return html("a", { href: attribute("href"), target: "_blank", rel: "noreferrer" }, ...children);
  }
  if (/^h\d$/.test(name)) {
    // The page's own title is its h1.
    return html(name === "h1" ? "h2" : name === "h2" ? "h3" : "h4", {}, ...children);
  }
  const known = COPIED.find((each) => each === name) ?? "span";
  return html(known, { start: attribute("start"), align: attribute("align") }, ...children);
}

/**
 * Returns the elements of a text in Markdown.
 * @param {string} text
 * @param {(path: string) => Promise<string>} loadPicture Gives a picture's data URL.
 * @returns {Child[]}
 */
export function markdown(text, loadPicture) {
  try {
    if (marked) {
      const { body } = new DOMParser().parseFromString(marked.parse(text), "text/html");
      return [...body.childNodes].map((node) => copy(node, loadPicture));
    }
  } catch {
    // It nests too deeply, so it is shown as it was written.
  }
  return [html("pre", { class: "plain" }, text)];
}
