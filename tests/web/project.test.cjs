// Tests the making of a whole project in Chromium, in the served page or in the site.
const assert = require("node:assert/strict");
const { after, before, test } = require("node:test");
const harness = require("./harness.cjs");

const { Fixture, SITE, call, downloaded, hasText, insert, launch, press, project, sees } = harness;
const TABLET = { viewport: { width: 820, height: 1180 }, hasTouch: true, isMobile: true };
let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

const formOf = (page) => page.locator("dialog[open] form.properties");
const choose = (page, name) => page.getByRole("menuitem", { name, exact: true }).click();
const row = (page, name) => page.locator("#tree").getByRole("button", { name, exact: true });
const hasFocus = (page, name) => row(page, name).and(page.locator(":focus")).waitFor();

/** Fills in the open form's fields, by their labels. A list gives the text of an option. */
async function fill(page, fields) {
  for (const [label, value] of Object.entries(fields)) {
    const field = formOf(page).getByLabel(label).first();
    await (Array.isArray(value) ? field.selectOption({ label: value[0] }) : field.fill(value));
  }
}

/** Fills in the open form, keeps it, and waits until it has closed. */
async function keep(page, fields = {}) {
  await fill(page, fields);
  const form = await formOf(page).elementHandle();
  await formOf(page).locator(".primary").click();
  await page.waitForFunction((each) => !each.isConnected, form);
}

/** Adds something with the button New. */
async function add(page, what, fields) {
  await press(page, "New…");
  await choose(page, `${what}…`);
  await keep(page, fields);
}

/** Chooses from the menu of a row of the tree, with the right mouse button. */
async function fromMenu(page, name, item) {
  await row(page, name).first().click({ button: "right" });
  await choose(page, item);
}

async function newProject(fixture) {
  const page = await fixture.showHome();
  await press(page, "New project");
  await sees(page, "#routine-name", "MainProgram / Main");
  return page;
}

/** Waits until the running project has this value. */
async function seesValue(page, tag, text) {
  const deadline = Date.now() + 120_000; // Only detects a hang.
  while ((await call(page, "state", { values: [tag] })).values[tag]?.text !== text) {
    assert.ok(Date.now() < deadline, `${tag} never became ${text}`);
    await page.evaluate(() => new Promise(requestAnimationFrame));
  }
}

const scriptText = async (page, script) => (await call(page, "properties", { script })).text;

test("a new project reads a float from a simulated device, and is made wholly in the page", async (t) => {
  const fixture = new Fixture(t, browser);
  const page = await newProject(fixture);
  await add(page, "Simulated device", { Kind: ["tank"], Options: "level=37" });
  await add(page, "Task", { Name: "Comms", "Period (ms)": "20" });
  await fromMenu(page, "Comms", "New program…");
  await keep(page, { Name: "Tank" });
  await sees(page, "#routine-name", "Tank / Main");
  await add(page, "Tag", { Name: "Level", Type: "REAL", Description: "[number] In %." });
  await add(page, "Tag", { Name: "Raw", Scope: ["Tank"], Type: "DINT" });
  await add(page, "Tag", { Name: "Read", Scope: ["Tank"], Type: "MESSAGE" });
  await keep(page, { Function: ["4: Read input registers"], Count: "2", "Buffer tag": "Words" });
  await press(page, "Add rung");
  await insert(page, "XIO", ["Read.", "Read.EN"]);
  await insert(page, "MSG", "Read");
  await hasText(page, 0, "XIO(Read.EN)MSG(Read);");
  await press(page, "Add rung");
  await insert(page, "COP", ["Words[", "Words[0]"], "Raw", 1);
  await insert(page, "SWPB", "Raw", "WORD", "Raw");
  await insert(page, "COP", "Raw", "Level", 1);
  await hasText(page, 1, "COP(Words[0],Raw,1)SWPB(Raw,WORD,Raw)COP(Raw,Level,1);");
  await press(page, "Apply");
  await sees(page, "#plant figcaption", "tank");
  await seesValue(page, "Level", "37");

  await page.getByRole("tab", { name: "Tests" }).click();
  await press(page, "Save as a test…");
  await keep(page, { "Test name": "The level arrives" });
  await page.reload();
  await sees(page, "#plant figcaption", "tank");
  await seesValue(page, "Level", "37");
  await press(page, "Run tests");
  await sees(page, "#tests h3", "3 passed, 0 failed");

  fixture.write("out/motor.L5X", await downloaded(page));
  await press(page, "recorded.plctest");
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    formOf(page).getByRole("button", { name: "Download" }).click(),
  ]);
  await file.saveAs(fixture.path("out/recorded.plctest"));
  assert.match(fixture.read("out/recorded.plctest"), /^device tank,level=37$[^]*Level = 37$/m);
  assert.match(fixture.rungtime("test", "out").stdout, /1 passed, 0 failed/);
});

test("Structured Text and a data type are typed in, and a mistake is marked at its line", async (t) => {
  const page = await newProject(new Fixture(t, browser));
  await press(page, "New…");
  await choose(page, "Data type…");
  await fill(page, { Name: "Pump", "Name of member 1": "Starts" });
  await press(page, "Add member");
  await fill(page, { "Name of member 2": "On", "Type of member 2": "BOLL" });
  await press(page, "OK");
  await sees(page, ".properties .error", "did you mean 'BOOL'");
  await keep(page, { "Type of member 2": "BOOL" });
  await add(page, "Tag", { Name: "P1", Type: "Pump" });
  await add(page, "Program", { Name: "Sums", "Main routine": ["Structured Text"] });
  await sees(page, "#routine-name", "Sums / Main");
  await page.locator("#routine").getByRole("button", { name: "Edit text" }).click();
  await fill(page, { "Structured Text": "P1.On := 1;\nP1.Stats := 6 * 7;" });
  await sees(page, ".text-problems", /Line 1.*'Stats'/);
  assert.deepEqual(await page.locator(".numbers .error").allTextContents(), ["1"]);
  page.once("dialog", (question) => question.dismiss());
  await page.keyboard.press("Escape");
  await fill(page, { "Structured Text": "Six := 6;\nP1.Starts := Six * 7;" });
  await page.getByRole("button", { name: "Create as DINT" }).first().click();
  await page.locator(".text-problems p").first().waitFor({ state: "detached" });
  await keep(page);

  await row(page, "Pump").click();
  await keep(page, { "Name of member 1": "Runs" });
  await press(page, "Apply");
  await seesValue(page, "P1.Runs", "42");
});

test("the keyboard reaches the tree's menus, and each edit is undone", async (t) => {
  const fixture = new Fixture(t, browser);
  const page = await newProject(fixture);
  const original = await downloaded(page);
  await row(page, "MainTask").focus();
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("F2");
  await formOf(page).waitFor();
  await page.keyboard.press("Control+a");
  await page.keyboard.type("Line\n");
  await sees(page, "#routine-name", "Line / Main");
  await hasFocus(page, "Line"); // The form stays open until the edit is stored.
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Enter");
  await formOf(page).waitFor();
  await page.keyboard.type("Extra\n");
  await sees(page, "#routine-name", "Line / Extra");
  await hasFocus(page, "Line");
  await row(page, "Extra").press("Delete");
  await sees(page, "#toast", "Deleted Line/Extra");
  for (const [name, state] of [
    ["Extra", "visible"],
    ["Extra", "detached"],
    ["MainProgram", "visible"],
  ]) {
    await page.keyboard.press("Control+z");
    await row(page, name).waitFor({ state });
  }
  assert.deepEqual(await downloaded(page), original);
});

test("a form that opens in the same frame as another closes stays open", async (t) => {
  const page = await newProject(new Fixture(t, browser));
  await press(page, "New…");
  await choose(page, "Task…");
  await formOf(page).evaluate((form) => {
    const dialog = form.closest("dialog");
    dialog.close();
    document.querySelector("#tree .heading button").click();
    return new Promise((resolve) => dialog.addEventListener("close", () => resolve()));
  });
  assert.equal(await formOf(page).count(), 1);
  await keep(page, { Name: "Plant" });
  await sees(page, "#tree", "Controller Plant");
});

test("by touch, a task's programs are put in another order", async (t) => {
  const page = await Object.assign(new Fixture(t, browser), { screen: TABLET }).showHome();
  await page.getByRole("link", { name: /float/i }).first().tap();
  await page.getByRole("button", { name: "Menu of the task MainTask" }).tap();
  await page.getByRole("menuitem", { name: "Properties" }).tap();
  await page.getByRole("button", { name: "Move MainProgram up" }).tap();
  await keep(page);
  const { organizer } = await call(page, "project");
  assert.deepEqual(organizer.tasks[0].programs, ["MainProgram", "Wiring"]);
});

test("a tag renamed in a lesson is renamed in its tests, also after Save and a reload", async (t) => {
  const page = await new Fixture(t, browser).showHome();
  await harness.solveFirstLesson(page);
  await page.getByRole("tab", { name: "Tags" }).click();
  await press(page, "Edit Motor");
  await keep(page, { Name: "Pump" });
  await hasText(page, 0, "[XIC(Start),XIC(Pump)]XIO(Stop)OTE(Pump);");
  await press(page, "Save");
  await sees(page, "#toast", "Saved");
  await page.reload();
  await hasText(page, 0, "[XIC(Start),XIC(Pump)]XIO(Stop)OTE(Pump);");
  await press(page, "Run tests");
  await sees(page, "#tests h3", "5 passed, 0 failed");
});

test("presses of buttons become a test, and a test is typed in", async (t) => {
  const fixture = new Fixture(t, browser);
  fixture.rungtime("new", ".");
  const page = await fixture.show("open", "motor.L5X", "--no-browser");
  for (const [name, value] of [
    ["Start", "1"],
    ["Stop", "0"],
  ]) {
    await page.locator("#controls").getByRole("button", { name }).hover();
    await page.mouse.down();
    await seesValue(page, "Motor", value);
    await page.mouse.up();
    await seesValue(page, name, "0");
  }
  await page.getByRole("tab", { name: "Tests" }).click();
  await press(page, "Save as a test…");
  await keep(page, { "Test name": "On and off", File: "motor" });
  const recorded = (await scriptText(page, "motor.plctest")).split('test "On and off"')[1];
  assert.match(recorded, /set Start = 1[^]*expect Motor\n[^]*set Stop = 1[^]*expect NOT Motor/);

  await press(page, "New test file…");
  await fill(page, { Tests: 'project motor.L5X\ntest "Typed"\n  scan\n  expect NOT Moter\n' });
  await sees(page, ".text-problems", /Line 4.*did you mean 'Motor'/);
  await keep(page, { Tests: 'project motor.L5X\ntest "Typed"\n  scan\n  expect NOT Motor\n' });
  await press(page, "Run tests");
  await sees(page, "#tests h3", "4 passed, 0 failed");
  await press(page, "Save");
  await sees(page, "#toast", "Saved");
  if (!SITE) {
    assert.match(fixture.rungtime("test", ".").stdout, /4 passed, 0 failed/);
  }
});

test("text from a project stays text in the tree and the forms", async (t) => {
  const fixture = new Fixture(t, browser);
  const markup = "</textarea><img src=x onerror=alert(1)>";
  const description = `<Description><![CDATA[${markup}]]></Description>`;
  const name = markup.replaceAll("<", "&lt;");
  const text = project(`<Tag Name="A" DataType="BOOL">${description}</Tag>`, ["OTE(A);"]);
  fixture.write("p.L5X", text.replace('Name="C"', `Name="${name}"`));
  const page = await fixture.show("open", "p.L5X", "--no-browser");
  await sees(page, "#tree", markup);
  await press(page, "Edit A");
  assert.equal(await formOf(page).getByLabel("Description").inputValue(), markup);
  assert.equal(await page.locator("#tree img, dialog img").count(), 0);
});
