// Makes the site: one HTML file that holds the page, the Markdown library and the engine.
//
//   node build.cjs ENGINE_FOLDER MARKED_SCRIPT OUTPUT
const crypto = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const zlib = require("node:zlib");
const esbuild = require("esbuild");

const [engineFolder, markedScript, output] = process.argv.slice(2);
const sources = path.join(__dirname, "../src");

/** @param {string[]} parts */
const read = (...parts) => fs.readFileSync(path.resolve(...parts), "utf8");

/**
 * Returns a module, with all that it imports, as one script.
 * @param {string} name
 */
function bundle(name) {
  const entryPoints = [path.join(__dirname, name)];
  const options = { entryPoints, bundle: true, minify: true, target: "es2022" };
  return esbuild.buildSync({ ...options, write: false }).outputFiles[0].text;
}

/**
 * Returns a script element. Throws if the text would end it early.
 * @param {string} attributes
 * @param {string} text
 */
function scriptElement(attributes, text) {
  if (/<\/script|<!--/i.test(text)) {
    throw new Error("a script holds text that would end its element");
  }
  return `<script${attributes}>${text}</script>`;
}

/** @param {string} text */
const hashOf = (text) => `'sha256-${crypto.createHash("sha256").update(text).digest("base64")}'`;

const page = read(sources, "index.html");
const STYLESHEET = / *<link rel="stylesheet" href="(.*)">\n/g;
const css = [...page.matchAll(STYLESHEET)].map(([, name]) => read(sources, name)).join("");
const style = esbuild.transformSync(css, { loader: "css", minify: true }).code;
// Both have "<!--" in a regular expression, where the escape means the same.
const scripts = [read(markedScript), bundle("main.js")].map((text) =>
  text.replaceAll("<!--", "\\x3c!--"),
);
const worker = `${read(engineFolder, "engine.js")}\n${bundle("worker.js")}`;
const engine = zlib.gzipSync(fs.readFileSync(path.join(engineFolder, "engine.wasm")), { level: 9 });
const icon = `data:image/svg+xml;base64,${Buffer.from(read(sources, "icon.svg")).toString("base64")}`;

// 'self' is for the folder of lessons beside the page. folder_beside.js then takes that away too.
const policy = [
  "default-src 'none'",
  `script-src ${scripts.map(hashOf).join(" ")} 'wasm-unsafe-eval'`,
  `style-src ${hashOf(style)}`,
  "img-src data:",
  "worker-src blob:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

const ending = [
  scriptElement(' type="text/plain" id="worker"', worker),
  scriptElement(' type="text/plain" id="engine"', engine.toString("base64")),
  ...scripts.map((text) => scriptElement("", text)),
].join("\n");

const site = page
  .replace(STYLESHEET, "")
  .replace(/ *<script .*<\/script>\n/g, "")
  .replaceAll('"icon.svg"', `"${icon}"`)
  .replace('data-view="project"', 'data-view="start"')
  .replace("  <title>", `  <meta http-equiv="Content-Security-Policy" content="${policy}">\n$&`)
  .replace("</head>", () => `  <style>${style}</style>\n</head>`)
  .replace("</body>", () => `${ending}\n</body>`);
fs.mkdirSync(path.dirname(output), { recursive: true });
fs.writeFileSync(output, site);
