// Tests the start page in Chromium, in `rungtime open` or in the site: harness.cjs says which.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { after, before, test } = require("node:test");
const {
  Fixture,
  SEAL_IN,
  SITE,
  call,
  downloaded,
  launch,
  press,
  project,
} = require("./harness.cjs");
const { rewriteRung, sees, seesRung, solveFirstLesson } = require("./harness.cjs");

const PROGRAMS = path.join(__dirname, "../../programs");
const lessonFile = (name) =>
  fs.readFileSync(path.join(PROGRAMS, "lessons/01-seal-in", name), "utf8");
const follow = (page, name) => page.getByRole("link", { name }).first().click();
const BITS = '<Tag Name="A" DataType="BOOL"/><Tag Name="B" DataType="BOOL"/>';
let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

test("the robot moves, and a solved lesson is still there after a reload and a closed tab", async (t) => {
  const fixture = new Fixture(t, browser);
  const page = await fixture.showHome();
  const home = page.url();
  const first = await page.locator("#showcase .link").last().getAttribute("d");
  await page.locator(`#showcase .link:not([d="${first}"])`).nth(1).waitFor({ state: "attached" });
  await solveFirstLesson(page);
  await page.reload();
  await seesRung(page, SEAL_IN);
  await follow(page, "Next");
  await sees(page, "#title", "one-shots.L5X");
  assert.equal(await page.locator("#tests h3").count(), 0);
  await page.goBack();
  await seesRung(page, SEAL_IN);

  const later = await page.context().newPage();
  await page.close();
  await later.goto(home);
  await sees(later, ".course", "1 of 8 passed");
  await follow(later, /seal-in/);
  await seesRung(later, SEAL_IN);
  assert.equal(
    String(await downloaded(later)),
    lessonFile("seal-in.L5X").replace("NOP();", SEAL_IN),
  );
  await follow(later, "Home");
  later.once("dialog", (dialog) => dialog.accept());
  await press(later, "Start over");
  await sees(later, ".course", "0 of 8 passed");
  await follow(later, "Start the first lesson");
  await seesRung(later, "NOP();");
});

test("every program is listed, and opens with the machine that its tests name", async (t) => {
  const page = await new Fixture(t, browser).showHome();
  const links = await page.locator("#programs a").evaluateAll((all) => all.map(({ hash }) => hash));
  const onDisk = fs
    .readdirSync(PROGRAMS, { recursive: true })
    .filter((name) => name.endsWith(".L5X") && !name.startsWith("lessons"));
  assert.deepEqual(links.sort(), onDisk.map((name) => `#project=programs/${name}`).sort());
  await follow(page, /Hand-over/);
  await sees(page, "#plant figcaption", "taker");
  await follow(page, "Home");
  await press(page, "New project");
  await seesRung(page, SEAL_IN);
  assert.equal(await page.locator("#machines figure").count(), 0);
});

test("a file in UTF-16 opens by dialog, takes dropped tests, and downloads with only its edit", async (t) => {
  const fixture = new Fixture(t, browser);
  const inUtf16 = (rung) =>
    Buffer.from(`\uFEFF${project(BITS, [rung]).replaceAll("\n", "\r\n")}`, "utf16le");
  fixture.write("Förder band.L5X", inUtf16("XIC(A)OTE(B);"));
  fixture.write("t.plctest", 'project Förder band.l5x\ntest "B is on"\n scan\n expect B\n');
  const page = await fixture.showHome();
  const [dialog] = await Promise.all([
    page.waitForEvent("filechooser"),
    press(page, "Open your own…"),
  ]);
  await dialog.setFiles(fixture.path("Förder band.L5X"));
  await rewriteRung(page, "XIO(A)OTE(B);");
  await fixture.drop(page, "t.plctest");
  await sees(page, "#toast", "Added t.plctest");
  await press(page, "Run tests");
  await sees(page, "#tests h3", "1 passed, 0 failed");
  assert.deepEqual(await downloaded(page), inUtf16("XIO(A)OTE(B);"));

  // Opening the file again must not replace the edited version.
  await fixture.drop(page, "Förder band.L5X");
  await seesRung(page, "XIC(A)OTE(B);");
  await follow(page, "Home");
  await page.locator("#work-list a").nth(1).click();
  await seesRung(page, "XIO(A)OTE(B);");
});

test("a draft with a mistake survives a reload, while the last good version runs", async (t) => {
  const page = await new Fixture(t, browser).showHome();
  await page.evaluate(
    (text) => window.rungtime.open("p.L5X", text),
    project(BITS, ["XIO(A)OTE(B);"]),
  );
  const { revision, file } = await call(page, "project");
  assert.equal(file, "p.L5X");
  const edit = { action: "change rung", routine: "P/Main", index: 0, text: "XIC(Typo)OTE(B);" };
  await call(page, "edit", { revision, ...edit });
  await page.reload();
  await page.locator('.rung[aria-label="Rung 0, not applied: XIC(Typo)OTE(B);"]').waitFor();
  await call(page, "command", { verb: "scan" });
  assert.equal((await call(page, "state", { values: ["B"] })).values.B.text, "1");
  assert.match((await call(page, "test")).error, /no tag named 'Typo'/);
  assert.deepEqual(await call(page, "nothing"), { error: "there is no such route" });
  page.once("dialog", (dialog) => dialog.accept());
  await press(page, "Revert");
  await seesRung(page, "XIO(A)OTE(B);");
});

test("what cannot run is left out and said to be, and a file that is no project is refused", async (t) => {
  const fixture = new Fixture(t, browser);
  fixture.write("p.L5X", project(BITS, ["XIO(A)OTE(B);", "XIC(Missing)OTE(A);"]));
  fixture.write("cut.L5X", project(BITS, []).slice(0, 70));
  fixture.write("plant.ACD", "binary");
  const page = await fixture.showHome();
  await fixture.drop(page, "plant.ACD");
  await sees(page, ".notice", "Save As");
  await fixture.drop(page, "p.L5X");
  await sees(page, "#banner", "One part of this project is left out");
  await fixture.drop(page, "cut.L5X");
  await sees(page, ".notice", "cut.L5X:1:");
  await seesRung(page, "XIO(A)OTE(B);");
  await assert.rejects(
    page.evaluate(() => window.rungtime.open("empty.L5X", "")),
    /empty\.L5X/,
  );
  await page.goto(`${page.url().split("#")[0]}#project=own/unknown`);
  await sees(page, ".notice", "no such project");
});

test("leaving a lesson keeps its open rung, and closes its dialogs; Revert asks first", async (t) => {
  const page = await new Fixture(t, browser).showHome();
  await follow(page, "Start the first lesson");
  await page.locator(".rung").hover();
  await page.locator(".rung").getByRole("button", { name: "Edit text" }).click();
  await page.getByLabel("Rung text").fill(SEAL_IN);
  await follow(page, "Next");
  await sees(page, "#title", "one-shots.L5X");
  await press(page, "Add tag");
  await page.goBack();
  await seesRung(page, SEAL_IN);
  assert.equal(await page.locator("dialog[open]").count(), 0);
  const asked = page.waitForEvent("dialog").then((dialog) => dialog.dismiss());
  await Promise.all([asked, press(page, "Revert")]);
  assert.equal((await call(page, "project")).saved, false);
});

test("a file that a download has renamed keeps the tests and the machine that came with it", async (t) => {
  const fixture = new Fixture(t, browser);
  fixture.write("tank (1).L5X", fs.readFileSync(path.join(PROGRAMS, "tank/tank.L5X")));
  fixture.write("tank.plctest", fs.readFileSync(path.join(PROGRAMS, "tank/tank.plctest")));
  const page = await fixture.showHome();
  await fixture.drop(page, "tank (1).L5X", "tank.plctest");
  await sees(page, "#plant figcaption", "tank");
});

test("two tabs that edit the same lesson each keep their version", async (t) => {
  const first = await new Fixture(t, browser).showHome();
  await follow(first, "Start the first lesson");
  await seesRung(first, "NOP();");
  const second = await first.context().newPage();
  await second.goto(first.url());
  await seesRung(second, "NOP();");
  await rewriteRung(first, "XIC(Start)OTE(Motor);");
  await rewriteRung(second, "XIC(Stop)OTE(Motor);");
  await sees(second, ".notice", "Both versions are kept");
  await Promise.all([first.reload(), second.reload()]);
  await seesRung(first, "XIC(Start)OTE(Motor);");
  await seesRung(second, "XIC(Stop)OTE(Motor);");
});

test("where storage is refused, the page says so, and the work can be downloaded", async (t) => {
  const page = await new Fixture(t, browser).showHome(() => {
    for (const name of ["indexedDB", "localStorage"]) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException("Access is denied", "SecurityError");
        },
      });
    }
  });
  await sees(page, ".notice", "not keeping your work");
  await press(page, "Switch between light and dark");
  await solveFirstLesson(page);
  await follow(page, "Home");
  await sees(page, ".course", "1 of 8 passed");
  assert.ok(String(await downloaded(page, "Download seal-in.L5X")).includes(SEAL_IN));
  await follow(page, /seal-in/);
  await seesRung(page, SEAL_IN);
});

test("a dropped folder of lessons is a course, and an update of it keeps the student's work", async (t) => {
  const fixture = new Fixture(t, browser);
  for (const name of ["2 gates", "10 lamps"]) {
    fixture.write(`PLC 101/${name}/lesson.md`, `# About ${name}\n`);
    fixture.write(`PLC 101/${name}/solution.L5X`, project(BITS, ["OTE(B);"]));
    fixture.write(`PLC 101/${name}/answer.L5X`, project(BITS, ["OTE(B);"]));
    fixture.write(`PLC 101/${name}/old.plctest`, "project task.L5X\n");
    fixture.write(`PLC 101/${name}/task.L5X`, project(BITS, ["NOP();"]));
  }
  fixture.write("PLC 101/notes/lesson.md", "# Only text\n");
  const page = await fixture.showHome();
  await fixture.drop(page, "PLC 101");
  await sees(page, ".course", "notes is left out");
  await page.reload();
  const course = page.locator(".course", { hasText: "PLC 101" });
  await course.waitFor();
  assert.deepEqual(await course.locator("strong").allTextContents(), [
    "About 2 gates",
    "About 10 lamps",
  ]);
  await follow(page, /About 2 gates/);
  await rewriteRung(page, "XIC(A)OTE(B);");
  fixture.write("PLC 101/2 gates/lesson.md", "Gates, corrected\n===\n\n## Goal\n");
  fs.renameSync(...["old", "new"].map((name) => fixture.path(`PLC 101/2 gates/${name}.plctest`)));
  await fixture.drop(page, "PLC 101");
  await follow(page, /Gates, corrected/);
  await sees(page, "#lesson h2", "Gates, corrected");
  await seesRung(page, "XIC(A)OTE(B);");
  const { files } = await call(page, "files");
  assert.deepEqual(Object.keys(files), ["lesson.md", "new.plctest", "task.L5X"]);
  await follow(page, "Next");
  await sees(page, "#lesson h2", "About 10 lamps");
  assert.ok(await page.locator("#next-lesson").isHidden());
});

test("a class's submissions get the marks that the command line gives them", async (t) => {
  const fixture = new Fixture(t, browser);
  const starter = lessonFile("seal-in.L5X");
  fixture.write("class/=ann.L5X", lessonFile("solution.L5X"));
  fixture.write("class/björn/seal-in.L5X", starter.replace("NOP();", "XIC(Start)OTE(Motor);"));
  fixture.write("class/björn/seal-in.plctest", 'project seal-in.L5X\ntest "easy"\n scan\n');
  fixture.write("class/björn/lesson.md", lessonFile("lesson.md"));
  fixture.write("class/cy.L5X", "not XML");
  fixture.write("class/dee.ACD", "binary");
  fixture.write("seal-in.plctest", lessonFile("seal-in.plctest"));
  const page = await fixture.showHome();
  await fixture.drop(page, "class");
  await sees(page, "#marks-status", "Choose the tests");
  await page
    .getByLabel("Tests")
    .first()
    .selectOption({ label: "Start and stop a motor with a seal-in" });
  await sees(page, "#marks-status", "Marked 3 submissions");
  const scores = await page.locator("#marks-table th + td").allTextContents();
  assert.deepEqual(scores, ["5 of 5", "2 of 5", "0 of 5"]);
  await sees(page, "#marks-skipped", "dee.ACD is not marked, because it must be saved as L5X");
  const expected = fixture.rungtime("test", "seal-in.plctest", "--project", "class").stdout;
  assert.equal(String(await downloaded(page, "Download CSV")), `\uFEFF${expected}`);

  // One late student's folder, whose own tests are easier.
  await fixture.drop(page, "class/björn");
  await sees(page, "#marks-status", "Marked 1 submission with seal-in.plctest");
  await sees(page, "#marks-table", "2 of 5");
  await press(page, "björn/seal-in.L5X");
  await press(page, "Run tests");
  await sees(page, "#tests h3", "2 passed, 3 failed");
  await page.goBack();
  await page.locator("#marks-table").waitFor();

  fixture.write("slow.plctest", 'test "long"\n run 100d\n');
  await fixture.drop(page, "slow.plctest");
  await sees(page, "#marks-status", "0 of 1");
  await press(page, "Cancel");
  await sees(page, "#marks-status", "cancelled");
  assert.ok(await page.locator("#marks-csv").isHidden());
});

test("work that format 1 stored opens", async (t) => {
  const page = await new Fixture(t, browser).showHome();
  const [saved, draft] = ["NOP();", "XIC(A)OTE(B);"].map((rung) => btoa(project(BITS, [rung])));
  const records = {
    summaries: { key: "own/a", title: "old.L5X", version: "v", changed: 1 },
    contents: { key: "own/a", project: "old.L5X", files: { "old.L5X": saved }, draft },
    passed: { key: "programs/lessons/02-one-shots/one-shots.L5X" },
    courses: { key: "course/Old/", files: { "a/lesson.md": btoa("# Kept"), "a/a.L5X": saved } },
  };
  await page.evaluate(async (all) => {
    const request = indexedDB.open("rungtime", 1);
    await new Promise((resolve) => (request.onsuccess = resolve));
    const transaction = request.result.transaction(Object.keys(all), "readwrite");
    Object.entries(all).forEach(([name, record]) => transaction.objectStore(name).put(record));
    await new Promise((resolve) => (transaction.oncomplete = resolve));
  }, records);
  await page.reload();
  await sees(page, ".course", "1 of 8 passed");
  await sees(page, ".course", "Kept");
  await follow(page, "old.L5X");
  await seesRung(page, "XIC(A)OTE(B);");
});

test(
  "after the program restarts, the project runs again",
  { skip: SITE && "it has no server" },
  async (t) => {
    const fixture = new Fixture(t, browser);
    const first = await fixture.start(["open", "--no-browser"]);
    const page = await fixture.open(first.address);
    await solveFirstLesson(page);
    assert.equal(await first.stop(), 0);
    await sees(page, ".notice", "rungtime has stopped");
    await fixture.start(["open", "--no-browser"], first.port);
    await press(page, "Run the project again");
    await sees(page, "#mode", "Running");
    await seesRung(page, SEAL_IN);
  },
);
