// Tests reading a project in Chromium: descriptions, calls, instances, the address and the lists.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { Fixture, call, launch, operand, press, rungAt, sees } = require("./harness.cjs");

const attached = { state: "attached" };
const EXPORT = path.join(process.env.RUNGTIME_L5X_DIR ?? "", "L5XModifier/SD168700_31MAY2021.L5X");
const outside = { skip: !fs.existsSync(EXPORT) && "RUNGTIME_L5X_DIR does not hold SD168700" };
let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

/** Goes to a rung by the address, as a bookmark does. */
const goTo = (page, routine, rung) =>
  page.evaluate((place) => {
    const project = location.hash.startsWith("#project=") && location.hash.split("&")[0];
    location.hash = project ? `${project}&routine=${place}` : place;
  }, `${routine}&rung=${rung}`);

async function open(t, file) {
  const fixture = new Fixture(t, browser);
  fixture.write("p.L5X", fs.readFileSync(file));
  return fixture.show("run", "p.L5X", "--virtual", "--skip-unsupported");
}

async function show(t) {
  const page = await open(t, path.join(__dirname, "plant.L5X"));
  await goTo(page, "Line/Main", 0);
  await operand(page, "Gates", "JSR(Gates,0)").waitFor();
  return page;
}

const openLogicOf = (page, instance) =>
  page
    .getByRole("button", { name: `Open the logic of ${instance}`, exact: true })
    .first()
    .click();

test("descriptions stand above contacts, and a true one is lit without power", async (t) => {
  const page = await show(t);
  const rung = rungAt(page, 0);
  await rung.locator(".contact.on").waitFor(attached);
  // Inputs is 6, so Guard is on and XIO(Inputs.2) is false. Start is off, so no power gets past it.
  const lit = await rung
    .locator(".contact")
    .evaluateAll((all) => all.map((each) => each.matches(".on")));
  assert.deepEqual(lit, [false, true, false]);
  assert.equal(await rung.locator(".wire.on").count(), 1);
  assert.deepEqual(await rung.locator(".description").allTextContents(), [
    ...["Guard Doors", "Closed", "<Inputs.1>"],
    ...["<img src=x", "id=injected>", "Ram down"],
  ]);
  await sees(page, "text.status.on", "DN=1");
  await sees(page, "text.status:not(.on)", "TT=0");
  await operand(page, "Inputs.2", "XIO(Inputs.2)").click();
  await sees(page, "#menu-description", "<img src=x id=injected>");
  assert.equal(await page.locator("#injected").count(), 0);
});

test("every operand can be clicked, and a literal offers no force", async (t) => {
  const page = await show(t);
  await operand(page, "Dwell.DN", "TON(Dwell,0,0)").click();
  await sees(page, "#menu-title", "Dwell.DN");
  await page.keyboard.press("Escape");
  await operand(page, "Gates", "JSR(Gates,0)").dblclick({ delay: 100 }); // It opens no editor.
  await operand(page, "Ins + Stations[1].Code", "CPT(Sum,Ins + Stations[1].Code)").click();
  await page.locator("#menu").getByRole("button", { name: "Stations[1].Code" }).click();
  await sees(page, "#menu-value", "= -2");
  await sees(page, "#menu-description", "The press Its code");
  await page.keyboard.press("Escape");
  await operand(page, "5", "MOV(5,Stations[0].Code)").click();
  assert.equal(await page.getByLabel("MOV Source").inputValue(), "5");
  assert.ok(await page.getByRole("button", { name: "Force" }).isHidden());
});

test("a call opens its instance with that one's values, and Back and a bookmark return", async (t) => {
  const page = await show(t);
  await operand(page, "Gates", "JSR(Gates,0)").click();
  await openLogicOf(page, "Entry");
  // Exit is called last, with Ask off. So this power flow can only be Entry's.
  await rungAt(page, 0).locator(".coil.on").waitFor(attached);
  await sees(page, '.rung[data-index="1"] .value', "=11");
  await press(page, "Pause");
  await sees(page, "#mode", "Paused");
  const paused = { routine: "Gate/Logic", instance: "Program:Line.Entry" };
  const coil = (await call(page, "state", paused)).rungs[0].marks.find(([kind]) => kind === 4);
  assert.equal(coil[5], true);
  await press(page, "Run");
  await operand(page, "Count", "GRT(Count,0)").click();
  assert.equal(await page.locator("#menu[open] #menu-title").textContent(), "Ins");
  await page.keyboard.press("Escape");

  const instances = page.getByLabel("Values of");
  assert.deepEqual(await instances.locator("option").allTextContents(), [
    "Program:Line.Entry",
    "Program:Line.Exit",
    "Airlock.Inner",
  ]);
  await instances.selectOption("Program:Line.Exit");
  await sees(page, '.rung[data-index="1"] .value', "=22");
  await rungAt(page, 0).locator(".coil:not(.on)").waitFor(attached);
  await page.reload();
  await sees(page, '.rung[data-index="1"] .value', "=22");
  await page.goBack();
  await sees(page, '.rung[data-index="1"] .value', "=11");
  await page.goBack();
  await sees(page, "#routine-name", "Line / Gates");

  // Sum is 11 - 2. It reaches Gate through Lock's InOut parameter, from Structured Text.
  await openLogicOf(page, "Airlock");
  await sees(page, ".rung .value", "Total=9");
  await page.getByRole("button", { name: /^Inner in Gate/ }).click();
  await press(page, "Open logic");
  await sees(page, "#routine-name", "Gate / Logic");
  await sees(page, '.rung[data-index="1"] .value', "=9");
});

test("the tag list has bits, descriptions and a radix, and a tag can be watched", async (t) => {
  const page = await show(t);
  const valueOf = (name) => page.getByTitle(`Set, force, plot or explain ${name}`, { exact: true });
  const shows = (name, text) => valueOf(name).filter({ hasText: text }).first().waitFor();
  await press(page, "▸ Inputs");
  await sees(page, '#tag-rows [data-depth="1"]', "Guard Doors Closed");
  assert.equal(await page.locator('#tag-rows [data-depth="1"]').count(), 16);
  await shows("Inputs.1", "1");
  for (const [radix, text] of [
    ["Binary", "2#0000_0000_0000_0110"],
    ["Octal", "8#000_006"],
    ["Hex", "16#0006"],
    ["ASCII", "'$00$06'"],
  ]) {
    await page.getByLabel("Radix").selectOption(radix);
    await shows("Inputs", text);
  }
  await page.getByLabel("Radix").selectOption("");
  await page.getByLabel("Search tags").fill("the press");
  await press(page, "▸ Stations[1]");
  await shows("Stations[1].Code", "16#fffe"); // Its type gives it that radix.
  await page.getByLabel("Search tags").fill("doors closed");
  await valueOf("Inputs.1").click();
  await press(page, "Watch");
  await page.getByLabel("Search tags").fill("no such thing");
  await sees(page, "#tag-rows", "No tag's name or description has that.");
  await page.reload();
  await shows("Inputs.1", "1");
  await call(page, "command", { verb: "set", text: "Inputs = 0" });
  await sees(page, "#watch .value", "0");
  await press(page, "Stop watching Inputs.1");
  await page.locator("#watch").waitFor({ state: "hidden" });
});

test(
  "in a real export, writers, an instance and why are each within three clicks",
  outside,
  async (t) => {
    const page = await open(t, EXPORT);
    await press(page, "Pause"); // Why looks through all of the run.
    await goTo(page, "MainProgram/R07a_Output", 6);
    await sees(page, ".rung .description", "Open Service Door");
    await operand(page, "O3.8", "OTE(O3.8)").click();
    await press(page, "Cross reference");
    await sees(page, "#find-results .writer", "OTE(O3.8)");

    await operand(page, "O3.8", "OTE(O3.8)").click();
    await press(page, "Why?");
    await sees(page, "#why", "XIC(Mode_ManualMode) blocked");

    await goTo(page, "MainProgram/R09e_LOTStatus", 0);
    await openLogicOf(page, "Global_CutDecimalPlaces_Control");
    await sees(page, "#routine-name", "AOI_CutDecimalPlaces / Logic");
    await sees(page, "#instance :checked", "Global_CutDecimalPlaces_Control");
    await sees(page, "#instance-note", "calls share it");
    await page.locator(".rung .value", { hasText: /=\S/ }).first().waitFor(attached);
  },
);
