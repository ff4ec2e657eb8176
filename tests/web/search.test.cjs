// Tests the Find tab, and the links of the Why tab, in Chromium.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { Fixture, call, launch, press, project, sees } = require("./harness.cjs");

// Without the rung that cannot run.
const PLANT = fs
  .readFileSync(path.join(__dirname, "../workbench/plant.L5X"), "utf8")
  .replace("MAH(Axis,Homing)", "");
const RESULT = "#find-results .result";
let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

function show(t, text) {
  const fixture = new Fixture(t, browser);
  fixture.write("p.L5X", text);
  return fixture.show("step", "p.L5X");
}

/** Waits until the keyboard focus is on a result with this text. */
const isOnResult = (page, text) => sees(page, `${RESULT}:focus`, text);

test("the keyboard goes from a description to a tag's writers, and on to their rungs", async (t) => {
  const page = await show(t, PLANT);
  await page.keyboard.press("Control+f");
  await page.keyboard.type("OF A start");
  await sees(page, `${RESULT} mark`, "of a start");
  await page.keyboard.press("ArrowDown");
  await isOnResult(page, "Horn");
  await page.keyboard.press("Enter");
  await sees(page, "#find-results", "2 uses, 2 writers · alias for Outputs.3");
  await isOnResult(page, "OTE(Horn)");
  await page.keyboard.press("Enter");
  await page.locator('.rung[aria-label^="Rung 0:"]:focus-within').waitFor();
  await page.keyboard.press("F3");
  await page.locator('.rung[aria-label^="Rung 1:"]:focus-within').waitFor();

  await page.keyboard.press("/");
  await page.keyboard.type("zebra");
  await sees(page, "#find-status", "Nothing matches 'zebra'");
  await page.getByLabel("Find anything").fill("Spare");
  await page.keyboard.press("Enter");
  await sees(page, "#find-status", "No logic uses 'Spare'");
});

test("a writer inside an Add-On Instruction opens its instance", async (t) => {
  const page = await show(t, PLANT);
  await page.keyboard.press("Control+k");
  await page.keyboard.type("Tanks[1].Level\n");
  await sees(page, `${RESULT}.writer mark`, /^Feeds$/);
  await page
    .locator(`${RESULT}.writer`, { hasText: "Filler/Logic, line 1 of Outlet.Fill" })
    .click();
  await sees(page, ".rung", "Vessel.Level + 1");
  await page.waitForURL(/Outlet\.Fill/);
});

test("an explanation links to the instance that it names", async (t) => {
  const page = await show(t, PLANT);
  await call(page, "command", { verb: "scan" });
  await page.getByLabel("Search tags").fill("Open_B");
  await page.getByTitle("Set, force, plot or explain Open_B").click();
  await press(page, "Why?");
  await press(page, "Valve/Logic, rung 0 of Outlet");
  await page.waitForURL(/Outlet/);
  await sees(page, ".rung", "Locked");
});

test("a long list comes in parts, and follows edits", async (t) => {
  const page = await show(
    t,
    project('<Tag Name="A" DataType="BOOL"/>', [...Array(230).fill("XIC(A)NOP();"), "OTE(A);"]),
  );
  await page.keyboard.press("Control+f");
  await page.keyboard.type("a\n");
  await isOnResult(page, "P/Main, rung 230");
  await page.getByRole("button", { name: "Show more (31 left)" }).click();
  await isOnResult(page, "P/Main, rung 199");
  assert.equal(await page.locator(RESULT).count(), 231);
  const { revision } = await call(page, "project");
  await call(page, "edit", { revision, action: "delete rung", routine: "P/Main", index: 0 });
  await sees(page, `${RESULT}.writer`, "P/Main, rung 229");
});

test("what is found stays text", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const page = await show(
    t,
    project(
      `<Tag Name="A" DataType="BOOL"><Description><![CDATA[${markup}]]></Description></Tag>`,
      ["OTE(A);"],
    ),
  );
  await page.keyboard.press("Control+f");
  await page.keyboard.type("<img");
  await sees(page, RESULT, markup);
  await page.locator(RESULT).click();
  await sees(page, "#find-results p", markup);
  assert.equal(await page.locator("#find img").count(), 0);
});
