// Tests the engine as WebAssembly, under Node. RUNGTIME_WASM names run_scripts.js, and RUNGTIME the
// Linux program, which is the peer.
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { test } = require("node:test");

const { project } = require("../web/harness.cjs");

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

function temporaryFolder(t) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "rungtime-"));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  return folder;
}

test("every script test passes, and so does each lesson's solution", (t) => {
  const solved = temporaryFolder(t);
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

// U goes from -1 to 1 in uneven steps, and the other inputs are made of it.
const FUNCTIONS = {
  SIN: "SIN(Angle,",
  COS: "COS(Angle,",
  TAN: "TAN(Angle,",
  ASN: "ASN(U,",
  ACS: "ACS(U,",
  ATN: "ATN(Angle,",
  LN: "LN(Size,",
  LOG: "LOG(Size,",
  SQR: "SQR(Size,",
  XPY: "XPY(Size,U,",
};
const INPUTS = 100_000;

/** Returns, for each function, how many of its results differ and by how many units at most. */
function mathsDifferences(t, type) {
  const folder = temporaryFolder(t);
  const names = Object.keys(FUNCTIONS);
  const tags = ["U", "Angle", "Size", ...names.map((name) => `Of_${name}`)].map(
    (name) => `<Tag Name="${name}" DataType="${type}"/>`,
  );
  const rungs = [
    "CPT(N,(N + 618033) MOD 1000003)MOV(N,U)CPT(U,U / 500001.5 - 1.0)",
    "CPT(Angle,U * 7.0)CPT(Size,(U + 1.5) * 400.0)",
    ...names.map((name) => `${FUNCTIONS[name]}Of_${name})`),
  ];
  const [l5x, script] = ["p.L5X", "p.trace"].map((name) => path.join(folder, name));
  fs.writeFileSync(
    l5x,
    project(`<Tag Name="N" DataType="DINT"/>${tags.join("")}`, [`${rungs.join("")};`]),
  );
  fs.writeFileSync(script, `project p.L5X\nscan ${INPUTS}\n`);
  const columns = names.map((name) => `Of_${name}`);
  const rowsOf = (csv) =>
    csv
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(",").slice(2));
  const ours = rowsOf(wasm("trace", script, ...columns));
  const peer = rowsOf(
    linux("trace", l5x, "--script", script, ...columns.map((tag) => `--tag=${tag}`)),
  );
  assert.deepEqual([ours.length, peer.length], [INPUTS, INPUTS]);
  const bits = (text) =>
    type === "REAL"
      ? BigInt(new Int32Array(Float32Array.of(text).buffer)[0])
      : new BigInt64Array(Float64Array.of(text).buffer)[0];
  return names.map((name, column) => {
    const units = ours.flatMap((row, i) =>
      row[column] === peer[i][column]
        ? []
        : [Math.abs(Number(bits(row[column]) - bits(peer[i][column])))],
    );
    return { name, count: units.length, most: units.reduce((a, b) => Math.max(a, b), 0) };
  });
}

test("maths functions agree with Linux for REALs, and to the last place for LREALs", (t) => {
  assert.deepEqual(
    mathsDifferences(t, "REAL").filter(({ count }) => count > 0),
    [],
  );
  for (const { name, count, most } of mathsDifferences(t, "LREAL")) {
    t.diagnostic(`${name}: ${count} of ${INPUTS} LREALs differ, by at most ${most}`);
    assert.ok(most <= 2, name);
  }
});
