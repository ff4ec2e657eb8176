// Checks that the page's modules have no import cycle. page.test.cjs includes this file; it also
// runs alone, with no browser.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const { preProcessFile } = require("typescript");

const SOURCES = path.join(__dirname, "../../tools/page/src");

/** Maps each of the page's modules to the modules that it imports, by their paths under src/. */
function importGraph() {
  const names = fs.readdirSync(SOURCES, { recursive: true }).filter((name) => name.endsWith(".js"));
  const importsOf = (name) =>
    preProcessFile(fs.readFileSync(path.join(SOURCES, name), "utf8")).importedFiles.map(
      ({ fileName }) => path.join(path.dirname(name), fileName),
    );
  return new Map(names.map((name) => [name, importsOf(name)]));
}

test("the page's modules have no import cycle", () => {
  const graph = importGraph();
  assert.ok(graph.get("page.js").includes("app.js"), "the imports were not found");
  const checked = new Set();
  const visit = (name, importers) => {
    if (importers.includes(name)) {
      const cycle = [...importers.slice(importers.indexOf(name)), name];
      assert.fail(`import cycle: ${cycle.join(" -> ")}`);
    }
    if (!checked.has(name)) {
      assert.ok(graph.has(name), `${importers.at(-1)} imports ${name}, which does not exist`);
      graph.get(name).forEach((imported) => visit(imported, [...importers, name]));
      checked.add(name);
    }
  };
  graph.forEach((_, name) => visit(name, []));
});
