// Tests the engine as WebAssembly, under Node. RUNGTIME_WASM names run_scripts.js, and RUNGTIME the
// Linux program, which is the peer.
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");

const ROOT = path.join(__dirname, "../..");

function run(program, ...words) {
  const options = { cwd: ROOT, encoding: "utf8", maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync(program, words, options);
  assert.equal(status, 0, stdout.slice(-4000) + stderr);
  return stdout;
}
const linux = (...words) => run(process.env.RUNGTIME, ...words);
const wasm = (...words) => run(process.execPath, process.env.RUNGTIME_WASM, ...words);
const foldersIn = (folder) =>
  fs
    .readdirSync(path.join(ROOT, folder), { withFileTypes: true })
    .flatMap((each) => (each.isDirectory() ? [`${folder}/${each.name}`] : []));

test("every script test passes, and so does each lesson's solution", (t) => {
  const solved = fs.mkdtempSync(path.join(require("node:os").tmpdir(), "rungtime-"));
  t.after(() => fs.rmSync(solved, { recursive: true }));
  foldersIn("programs/lessons").forEach((_, i) =>
    linux("learn", String(i + 1), path.join(solved, String(i)), "--solution"),
  );
  const programs = foldersIn("programs").filter((folder) => folder !== "programs/lessons");
  const paths = ["tests", ...programs, solved];
  const count = (output) => Number(/(\d+) passed, 0 failed/.exec(output)[1]);
  const passed = count(wasm("test", ...paths));
  t.diagnostic(`${passed} script tests passed`);
  assert.equal(passed, count(linux("test", ...paths)));
});

test("a trace of the cell has the same bytes as on Linux", () => {
  const script = "tests/site/cell.trace";
  const cell = "programs/pick-and-place/cell.L5X";
  const changing = linux("trace", cell, "--script", script).split("\n", 1)[0].split(",").slice(2);
  const tags = [...changing, "robot::angle1", "robot::x", "robot::placed"];
  const expected = linux(
    "trace",
    cell,
    "--script",
    script,
    ...tags.flatMap((tag) => ["--tag", tag]),
  );
  assert.match(expected, /,3\n$/);
  assert.ok(wasm("trace", script, ...tags) === expected, "the traces differ");
});
