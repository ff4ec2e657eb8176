// Tests editing on the drawing in Chromium, by mouse, keyboard and touch.
const assert = require("node:assert/strict");
const { after, before, test } = require("node:test");
const harness = require("./harness.cjs");

const { Fixture, SEAL_IN, SITE, downloaded, hasText, insert, operand, press, rungAt, sees } =
  harness;
const LAPTOP = { viewport: { width: 1366, height: 768 } };
const TABLET = { viewport: { width: 820, height: 1180 }, hasTouch: true, isMobile: true };
let browser;
before(async () => (browser = await harness.launch()));
after(() => browser.close());

async function lesson(t, name, screen = LAPTOP) {
  const fixture = Object.assign(new Fixture(t, browser), { screen });
  fixture.rungtime("learn", name, ".");
  return { fixture, page: await fixture.show("run", `${name}.L5X`, "--virtual") };
}

/** Opens a project with the BOOLs A to E, the timers T and U, and these rungs. */
async function withRungs(t, rungs, screen = LAPTOP) {
  const fixture = Object.assign(new Fixture(t, browser), { screen });
  const bools = [..."ABCDE"].map((name) => `<Tag Name="${name}" DataType="BOOL"/>`).join("");
  const timer = (name, preset) =>
    `<Tag Name="${name}" DataType="TIMER"><Data Format="L5K">[0,${preset},0]</Data></Tag>`;
  fixture.write("p.L5X", harness.project(bools + timer("T", 500) + timer("U", 600), rungs));
  return fixture.show("run", "p.L5X", "--virtual");
}

const wire = (page, index, path) =>
  rungAt(page, index).getByRole("button", { name: `Wire ${path}`, exact: true });

async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

/** Returns the point at the symbol of a contact or coil, which is at the bottom of its area. */
async function symbolOf(page, call) {
  const area = page.getByRole("button", { name: call, exact: true });
  const { x, y, width, height } = await area.boundingBox();
  return { x: x + width / 2, y: y + height - 10 };
}

async function clickSymbol(page, call) {
  const { x, y } = await symbolOf(page, call);
  await page.mouse.click(x, y);
}

async function drag(page, from, to) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 3 });
  await page.mouse.up();
}

async function passesItsTests(page) {
  await press(page, "Apply");
  await press(page, "Run tests");
  await sees(page, "#tests h3", " 0 failed");
}

test("lesson 1 is solved by clicking, and the saved file passes its tests", async (t) => {
  const { fixture, page } = await lesson(t, "seal-in");
  const starter = fixture.read("seal-in.L5X");
  await press(page, "Run tests");
  await sees(page, "#tests", "Failed");
  await insert(page, "XIC", "Start");
  await insert(page, "XIO", "Stop");
  await insert(page, "OTE", "Motor");
  await hasText(page, 0, "XIC(Start)XIO(Stop)OTE(Motor);");
  await clickSymbol(page, "XIC(Start)");
  await insert(page, "Branch");
  await insert(page, "XIC", "Motor");
  await passesItsTests(page);
  await press(page, "Start");
  await page.locator(".coil.on").waitFor({ state: "attached" });
  await press(page, "Save");
  await sees(page, "#toast", "Saved");
  if (SITE) {
    fixture.write("seal-in.L5X", await downloaded(page));
  }
  assert.equal(fixture.read("seal-in.L5X"), starter.replace("NOP();", SEAL_IN));
  assert.equal(fixture.rungtime("test", ".").status, 0);
});

test("lesson 3 is solved by clicking, with presets edited where they stand", async (t) => {
  const { page } = await lesson(t, "traffic-lights");
  const bit = (timer, name) => [`${timer}.`, `${timer}.${name}`];
  await wire(page, 0, "1").click();
  await insert(page, "XIO", bit("Red_Time", "DN"));
  await wire(page, 1, "0").click();
  await insert(page, "XIC", bit("Green_Time", "DN"));
  await insert(page, "TON", "Amber_Time", 1000);
  await hasText(page, 1, "XIC(Green_Time.DN)TON(Amber_Time,1000,0);");
  await wire(page, 2, "0").click();
  await insert(page, "XIC", bit("Amber_Time", "DN"));
  await insert(page, "TON", "Red_Time", 1000);
  await operand(page, "Red_Time.PRE", "TON(Red_Time,1000,0)").click();
  await page.getByLabel("TON Preset").fill("3000");
  await page.keyboard.press("Enter");
  await hasText(page, 2, "XIC(Amber_Time.DN)TON(Red_Time,3000,0);");
  await page.keyboard.press("End");
  await wire(page, 4, "0").click();
  await insert(page, "XIC", bit("Amber_Time", "TT"));
  await insert(page, "OTE", "Amber");
  await hasText(page, 4, "XIC(Amber_Time.TT)OTE(Amber);");
  await wire(page, 5, "0").click();
  await insert(page, "XIO", "Green");
  await insert(page, "XIO", "Amber");
  await insert(page, "OTE", "Red");
  await passesItsTests(page);
});

test("lesson 7 is solved by clicking", async (t) => {
  const { page } = await lesson(t, "floats");
  await operand(page, "Level", "COP(Received[0],Level,1)").click();
  await press(page, "Edit operand");
  await page.getByRole("option", { name: "Raw", exact: true }).click();
  await insert(page, "SWPB", "Raw", "WORD", "Raw");
  await insert(page, "COP", "Raw", "Level", 1);
  await hasText(page, 0, "COP(Received[0],Raw,1)SWPB(Raw,WORD,Raw)COP(Raw,Level,1);");
  await wire(page, 1, "0").click();
  await insert(page, "COP", "Inlet", "Raw", 1);
  await insert(page, "SWPB", "Raw", "WORD", "Raw");
  await insert(page, "COP", "Raw", ["To_Send[", "To_Send[0]"], 2);
  await passesItsTests(page);
});

test("each lesson's task is in view without scrolling, on a laptop and on a tablet", async (t) => {
  const page = await new Fixture(t, browser).showHome();
  const links = page.locator('#courses a[href^="#project="]');
  await links.nth(7).waitFor();
  for (const address of await links.evaluateAll((all) => all.map(({ hash }) => hash))) {
    await page.evaluate((hash) => (location.hash = hash), address);
    await sees(page, "#title", address.split("/").at(-1));
    for (const viewport of [LAPTOP.viewport, TABLET.viewport, { width: 1024, height: 768 }]) {
      await page.setViewportSize(viewport);
      const cutOff = await page.locator("#lesson .task > :last-child").evaluate((task) => {
        const view = document.querySelector("#lesson").getBoundingClientRect();
        return task.getBoundingClientRect().bottom - Math.min(view.bottom, innerHeight);
      });
      assert.ok(cutOff <= 0, `${address} at ${viewport.width}: ${cutOff} px are cut off`);
    }
  }
});

test("by keyboard: instructions are typed, branched, moved, cut and pasted, and all is undone", async (t) => {
  const page = await withRungs(t, ["XIC(A)XIO(B)OTE(C);", "XIC(D)OTE(E);"]);
  const { keyboard } = page;
  const keys = async (text, ...names) => {
    for (const name of names) {
      await keyboard.press(name);
    }
    await hasText(page, 0, text);
  };
  await rungAt(page, 0).focus();
  await keys("[XIC(A)XIO(B),]OTE(C);", "ArrowRight", "ArrowRight", "Shift+ArrowRight", "[");
  await keyboard.type("xic\nC\n");
  await keys("[XIC(A)XIO(B),XIC(C)]OTE(C);");
  await keyboard.type("XIO D XIC T.DN\n");
  await keys("[XIC(A)XIO(B),XIC(C)XIO(D)XIC(T.DN)]OTE(C);");
  await keys("[XIC(A)XIO(B),XIC(C)]XIO(D)XIC(T.DN)OTE(C);", "Control+ArrowRight");
  await keys("[XIC(A)XIO(B),XIC(C)]OTE(C);", "Control+x");
  await keys("[XIC(A)XIO(B),XIC(C)]OTE(C);", "ArrowDown");
  await page.locator('.rung:focus[data-index="1"]').waitFor();
  await keys("[XIC(A)XIO(B),XIC(C)]OTE(C);", "ArrowRight", "Control+v");
  await hasText(page, 1, "XIO(D)XIC(T.DN)XIC(D)OTE(E);");
  await keyboard.press("Home");
  await page.locator('.rung:focus[data-index="0"]').waitFor();
  // The stops are the rail, the first leg's wire and contacts, and the second leg's.
  await keys("[XIC(A)XIO(B),]OTE(C);", ...Array(6).fill("ArrowRight"), "Delete");
  await keys("XIC(A)XIO(B)OTE(C);", "Delete");
  await keyboard.press("ArrowRight");
  await keyboard.press("F2");
  await keyboard.type("Lamp");
  await page.getByRole("option", { name: "New BOOL tag Lamp" }).waitFor();
  await keys("XIC(A)XIO(B)OTE(Lamp);", "ArrowDown", "Enter");
  await sees(page, "#tag-rows", "Lamp");
  // Nine keys changed the rungs, and the instruction with its operand took two steps.
  for (let step = 0; step < 10; ++step) {
    await keyboard.press("Control+z");
  }
  await page.locator('#undo[aria-disabled="true"]').waitFor();
  assert.ok((await harness.call(page, "project")).saved);
});

test("instructions and branches are dragged within a rung, between rungs and from the palette", async (t) => {
  const page = await withRungs(t, ["[XIC(A),XIC(B)]XIO(C)OTE(D);", "OTE(E);"]);
  await drag(page, await symbolOf(page, "XIO(C)"), await middleOf(wire(page, 0, "0.1.1")));
  await hasText(page, 0, "[XIC(A),XIC(B)XIO(C)]OTE(D);");
  const branch = await page.getByRole("button", { name: "Branch 0" }).first().boundingBox();
  await drag(page, { x: branch.x + 6, y: branch.y + 5 }, await middleOf(wire(page, 1, "0")));
  await hasText(page, 1, "[XIC(A),XIC(B)XIO(C)]OTE(E);");
  await hasText(page, 0, "OTE(D);");
  const button = page.locator("#palette").getByRole("button", { name: "XIO" });
  await drag(page, await middleOf(button), await middleOf(wire(page, 0, "0")));
  await page.getByRole("option", { name: "E", exact: true }).click();
  await hasText(page, 0, "XIO(E)OTE(D);");

  await clickSymbol(page, "XIO(E)");
  await page.keyboard.down("Shift");
  await clickSymbol(page, "OTE(D)");
  await page.keyboard.up("Shift");
  await press(page, "Branch");
  await hasText(page, 0, "[XIO(E)OTE(D),];");
  for (const text of [
    "XIO(E)OTE(D);",
    "XIO(?)OTE(D);",
    "OTE(D);",
    "[XIC(A),XIC(B)XIO(C)]OTE(D);",
  ]) {
    await press(page, "Undo");
    await hasText(page, 0, text);
  }
  await hasText(page, 1, "OTE(E);");
});

test("an instruction can be inserted after Undo has taken away the selected one", async (t) => {
  const page = await withRungs(t, ["XIC(A);"]);
  await rungAt(page, 0).focus();
  await page.keyboard.type("OTE B\n");
  await hasText(page, 0, "XIC(A)OTE(B);");
  await press(page, "Undo");
  await hasText(page, 0, "XIC(A);");
  await insert(page, "OTL", "C");
  await hasText(page, 0, "XIC(A)OTL(C);");
});

test("by touch: a tap selects, a finger drags, and buttons branch, cut and paste", async (t) => {
  const page = await withRungs(t, ["XIC(A)XIO(B)XIC(C)OTE(D);", "OTE(E);"], TABLET);
  const tap = (name) => page.getByRole("button", { name, exact: true }).tap();
  const tapSymbol = async (call) => {
    const { x, y } = await symbolOf(page, call);
    await page.touchscreen.tap(x, y);
    await page.locator(`.area.chosen[aria-label="${call}"]`).waitFor();
    return { x, y };
  };
  await tapSymbol("XIC(A)");
  await tap("Select more");
  await tap("Branch");
  await hasText(page, 0, "[XIC(A)XIO(B),]XIC(C)OTE(D);");
  const from = await tapSymbol("XIC(C)");
  const to = await middleOf(wire(page, 0, "0.1.0"));
  const session = await page.context().newCDPSession(page);
  const halfway = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
  for (const [type, ...touchPoints] of [
    ["touchStart", from],
    ["touchMove", halfway],
    ["touchMove", to],
    ["touchEnd"],
  ]) {
    await session.send("Input.dispatchTouchEvent", { type, touchPoints });
  }
  await hasText(page, 0, "[XIC(A)XIO(B),XIC(C)]OTE(D);");
  await tapSymbol("XIO(B)");
  await tap("Cut");
  await hasText(page, 0, "[XIC(A),XIC(C)]OTE(D);");
  await wire(page, 1, "0").tap();
  await tap("Paste");
  await tap("XIC");
  await page.getByRole("option", { name: "A", exact: true }).tap();
  await hasText(page, 1, "XIO(B)XIC(A)OTE(E);");
});

test("rungs are copied with their comments, and rung text from elsewhere is pasted", async (t) => {
  const page = await withRungs(t, ["XIC(A)OTE(B);", "XIC(C)OTE(D);"]);
  const { revision } = await harness.call(page, "project");
  const comment = { action: "change rung", routine: "P/Main", index: 0, comment: "The first." };
  await harness.call(page, "edit", { revision, ...comment });
  await rungAt(page, 0).focus();
  for (const key of ["Shift+ArrowDown", "Control+c", "Control+v"]) {
    await page.keyboard.press(key);
  }
  await hasText(page, 3, "XIC(C)OTE(D);");
  await sees(page, '.rung[data-index="2"]', "The first.");

  const other = await withRungs(t, ["NOP();"]);
  await rungAt(other, 0).focus();
  await other.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "XIC(A)OTE(B);\r\nBST XIC C NXB XIC D BND OTE E;\r\n");
    document.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
  });
  await hasText(other, 1, "XIC(A)OTE(B);");
  await hasText(other, 2, "[XIC(C),XIC(D)]OTE(E);");
});

test("a preset that only the tag holds is edited on the drawing, and Apply makes it run", async (t) => {
  const page = await withRungs(t, ["XIC(A)TON(T,?,?);"]);
  await operand(page, "T.PRE", "TON(T,?,?)").click();
  await page.getByLabel("TON Preset").fill("750");
  await press(page, "Apply");
  await sees(page, "#tag-rows", "0 / 750");
  assert.match(String(await downloaded(page)), /\[0,750,0\]/);
});

test("a rung with a missing operand says so, and is not applied", async (t) => {
  const page = await withRungs(t, ["XIC(A)OTE(B);"]);
  await wire(page, 0, "1").click();
  await insert(page, "XIO");
  await page.keyboard.press("Escape");
  await sees(page, ".rung.faulty", "Choose a tag or a value for each ?");
  await press(page, "Apply");
  await sees(page, "#toast.failed", "P/Main, rung 0");
  await operand(page, "?", "XIO(?)").click();
  await page.keyboard.type("Fan\n");
  await press(page, "Create Fan as BOOL");
  await page.locator(".rung.faulty").waitFor({ state: "detached" });
});

test("a preset goes to the timer that the rung names then, and a new TON offers its own", async (t) => {
  const page = await withRungs(t, ["XIC(A)TON(T,?,?);", "XIC(B);"]);
  await operand(page, "T", "TON(T,?,?)").dblclick();
  await page.keyboard.type("U");
  await page.keyboard.press("Tab");
  await page.keyboard.type("7777\n");
  await hasText(page, 0, "XIC(A)TON(U,7777,?);");
  await wire(page, 1, "1").click();
  await insert(page, "TON", "T", "500");
  await hasText(page, 1, "XIC(B)TON(T,500,0);");
  assert.deepEqual(String(await downloaded(page)).match(/\[0,\d+,0\]/g), [
    "[0,500,0]",
    "[0,7777,0]",
  ]);
});

test("an operand is not entered into a rung that has taken its rung's place", async (t) => {
  const page = await withRungs(t, ["XIC(A)OTE(B);", "XIC(C)OTE(D);"]);
  await operand(page, "C", "XIC(C)").dblclick();
  await page.keyboard.type("E");
  const { revision } = await harness.call(page, "project");
  const added = { action: "add rung", routine: "P/Main", index: 0, text: "NOP();" };
  await harness.call(page, "edit", { revision, ...added });
  await page.keyboard.press("Enter");
  await sees(page, "#toast", "has changed meanwhile");
  await hasText(page, 1, "XIC(A)OTE(B);");
});

test("a copy of a running rung is marked as an edit, and Undo selects what it changed", async (t) => {
  const page = await withRungs(t, ["XIO(A)OTE(B);", "XIC(C)OTE(D);"]);
  await rungAt(page, 0).focus();
  await page.keyboard.press("Control+c");
  await press(page, "Paste");
  await page.locator('.rung.edited[data-index="1"]').waitFor();
  assert.equal(await page.locator(".rung.edited").count(), 1);
  assert.equal(await rungAt(page, 1).locator(".coil.on").count(), 0);
  await page.keyboard.press("Alt+ArrowDown");
  await hasText(page, 2, "XIO(A)OTE(B);");
  await page.keyboard.press("Control+z");
  await page.locator('.rung.selected[data-index="1"]').waitFor();
});

test("an instruction keeps its operand when it is retyped, and a mistake can be mended", async (t) => {
  const page = await withRungs(t, ["XIC(A)OTE(B);"]);
  const { x, y } = await symbolOf(page, "XIC(A)");
  await page.mouse.dblclick(x, y);
  await page.keyboard.type("XIO\n");
  await hasText(page, 0, "XIO(A)OTE(B);");
  await page.locator(".rung:focus").waitFor();
  await page.keyboard.type("XIC(C\n");
  await sees(page, "#toast", "never closed");
  await page.keyboard.type(")\n");
  await hasText(page, 0, "XIO(A)XIC(C)OTE(B);");
});

/** Makes each write to the browser's storage end 30 frames late, which is several polls. */
function slowStorage() {
  Object.defineProperty(window.IDBTransaction.prototype, "oncomplete", {
    set(handler) {
      this.addEventListener("complete", async (event) => {
        for (let frame = 0; frame < 30; ++frame) {
          await new Promise(requestAnimationFrame);
        }
        handler(event);
      });
    },
  });
}

test("an edit is drawn together with its selection, however long it takes to store", async (t) => {
  const page = await new Fixture(t, browser).showHome(slowStorage);
  await press(page, "New project");
  await rungAt(page, 1).focus();
  await page.keyboard.type("OTE Stop\n");
  await hasText(page, 1, "XIC(Motor)TON(Run_Up,2000,0)OTE(Stop);");
  assert.equal(await rungAt(page, 1).locator(".chosen").count(), 1);
});
