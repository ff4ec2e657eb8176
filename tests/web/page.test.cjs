// Tests the page in Chromium, as the program serves it or in the site: harness.cjs says which.
const assert = require("node:assert/strict");
const http = require("node:http");
const { once } = require("node:events");
const { after, before, test } = require("node:test");
const {
  Fixture,
  SITE,
  call,
  hasText,
  launch,
  operand,
  press,
  project,
  sees,
} = require("./harness.cjs");
require("./imports.test.cjs");

const COIL_ON = ".rung:first-child .coil.on";
const COIL_OFF = ".rung:first-child .coil:not(.on)";
const attached = { state: "attached" };
const served = { skip: SITE && "the site has no server" };
let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

/** Creates the project of `rungtime new`, starts it with the given command, and opens its page. */
async function motor(t, ...words) {
  const fixture = new Fixture(t, browser);
  fixture.rungtime("new", ".");
  return { fixture, page: await fixture.show(...words, "motor.L5X") };
}

test("the demo's arm moves, and a float is followed from the wire to its REAL", async (t) => {
  const page = await new Fixture(t, browser).show("demo");
  await sees(page, "#routine-name", "Control / Sequence");
  const arm = page.locator("#machines .link").last();
  const first = await arm.getAttribute("d");
  await page.locator(`#machines .link:not([d="${first}"])`).nth(1).waitFor(attached);
  await page.getByRole("tab", { name: "Modbus" }).click();
  await page.getByRole("button", { name: "Msg_ReadInput" }).click();
  await sees(page, "#frames", "function: 4, read input registers");
  await sees(page, "#float", "In the REAL");
  await page.getByRole("button", { name: "Step scan" }).click({ force: true });
  await (SITE ? sees(page, "#mode", "Paused") : sees(page, "#toast", "needs the virtual clock"));
});

test("buttons change a rung's power flow, and a force is plain to see", async (t) => {
  const { page } = await motor(t, "run");
  await page.locator(COIL_OFF).waitFor(attached);
  await press(page, "Start");
  await page.locator(COIL_ON).waitFor(attached);
  await press(page, "Stop");
  await page.locator(COIL_OFF).waitFor(attached);

  await operand(page, "Start", "XIC(Start)").click();
  await page.getByLabel("New value").fill("1");
  await press(page, "Force");
  await page.locator(COIL_ON).waitFor(attached);
  await sees(page, ".rung .forced", "=1 forced");
  await sees(page, "#tag-rows .forced", "1 forced");
  await page.getByTitle("Set, force, plot or explain Start").click();
  await page.locator("#menu").getByRole("button", { name: "Toggle", disabled: true }).waitFor();
  await page.getByRole("button", { name: "Set", exact: true, disabled: true }).waitFor();
  await page.keyboard.press("Escape");
  await page.locator("#forces").click();
  await press(page, "Release Start");
  await page.locator("#forces").waitFor({ state: "hidden" });
});

test("by keyboard alone: a rung is typed with completion, moved, deleted and brought back", async (t) => {
  const { page } = await motor(t, "run");
  const { keyboard } = page;
  await page.locator(".rung").first().waitFor();
  for (let i = 0; !(await page.evaluate(() => document.activeElement.matches(".rung"))); ++i) {
    assert.ok(i < 40);
    await keyboard.press("Tab");
  }
  await keyboard.press("+");
  await page.locator('.rung:focus[data-index="1"] .gap.chosen').waitFor();
  await keyboard.press("Enter");
  await page.locator("#rung-text:focus").waitFor();
  await keyboard.type("XIC(At_S");
  await sees(page, "#suggestions .chosen", "At_Speed");
  await keyboard.press("Tab");
  await keyboard.type(")OTE(Fan)");
  await sees(page, "#editor-problems", "no tag named 'Fan'");
  await page.getByRole("button", { name: "Create Fan as BOOL" }).press("Enter");
  await page.locator("#editor-problems .error").waitFor({ state: "detached" });
  await keyboard.press("Enter");
  const focused = (number) =>
    page
      .locator(`.rung:focus[aria-label^="Rung ${number}, not applied: XIC(At_Speed)OTE(Fan);"]`)
      .waitFor();
  await focused(1);
  await keyboard.press("Alt+ArrowDown");
  await focused(2);
  await keyboard.press("Delete");
  await page.locator(".rung.edited").waitFor({ state: "detached" });
  await keyboard.press("Control+z");
  await page.locator(".rung.edited").waitFor();
});

test("Save leaves alone a file that has changed on disk", served, async (t) => {
  const { fixture, page } = await motor(t, "run");
  const original = fixture.read("motor.L5X");
  await page.locator(".rung").first().press("Delete");
  await page.locator("#unsaved").waitFor();
  fixture.write("motor.L5X", `${original}\n`);
  await page.keyboard.press("Control+s");
  await sees(page, "#toast", "has changed on disk");
  assert.equal(fixture.read("motor.L5X"), `${original}\n`);
});

test("Apply takes the open rung along, unless it is wrong, and older test results say so", async (t) => {
  const { page } = await motor(t, "run");
  await press(page, "Run tests");
  await sees(page, "#tests h3", " 0 failed");
  assert.ok(await page.locator("#tests .stale").isHidden());
  await press(page, "Add rung");
  await page.locator(".rung.edited").getByRole("button", { name: "Edit text" }).click();
  await page.getByLabel("Rung text").fill("XIC(Strat)NOP()");
  await press(page, "Apply");
  await sees(page, "#toast", "Mend or cancel the open rung first: no tag named 'Strat'");
  await page.getByLabel("Rung text").fill("xic Start NOP");
  await press(page, "Apply");
  await page.locator('.rung:not(.edited)[aria-label$=": XIC(Start)NOP();"]').waitFor();
  await page.getByText("before your last edit").waitFor();
});

test("in rung text, Enter takes a suggestion, and a bracket is typed over", async (t) => {
  const { page } = await motor(t, "run");
  const { keyboard } = page;
  await page.locator(".rung").first().press("Enter");
  await page.getByLabel("Rung text").fill("");
  await keyboard.type("XI");
  await keyboard.press("Tab");
  await keyboard.type("Stop)XIO(At_S");
  await keyboard.press("Enter");
  await page.waitForFunction(() => document.activeElement.value.includes("At_Speed"));
  await keyboard.type(")");
  await keyboard.press("Enter");
  await hasText(page, 0, "XIC(Stop)XIO(At_Speed);");
});

test("under the virtual clock it steps, goes back, plots and says why", async (t) => {
  const { page } = await motor(t, "step");
  await sees(page, "#mode", "Paused");
  await press(page, "Start");
  await press(page, "Step rung");
  await page.locator(".rung.next").waitFor();
  await press(page, "Step scan");
  await press(page, "Step scan");
  await sees(page, "#time", "scan 2");
  await page.locator(COIL_ON).waitFor(attached);
  await press(page, "Back");
  await sees(page, "#time", "scan 1");
  await sees(page, ".rung:first-child", "Motor=0→1");
  await operand(page, "At_Speed", "OTE(At_Speed)").click();
  await press(page, "Why?");
  await sees(page, "#why", "XIC(Run_Up.DN) blocked");
  await operand(page, "At_Speed", "OTE(At_Speed)").click();
  await page.locator("#menu").getByRole("button", { name: "Plot" }).click();
  await page.getByLabel("Speed", { exact: true }).selectOption("10");
  await press(page, "Run");
  await sees(page, ".lane output", "1");
  await page.locator('.lane path[d*="V0.0"]').waitFor(attached);
  await page.getByRole("button", { name: "Start", exact: true, pressed: false }).waitFor();
});

test("the page recovers after the program restarts", served, async (t) => {
  const fixture = new Fixture(t, browser);
  fixture.rungtime("new", ".");
  const first = await fixture.start(["run", "motor.L5X"]);
  const page = await fixture.open(first.address);
  await page.locator(COIL_OFF).waitFor(attached);
  assert.equal(await first.stop(), 0);
  await sees(page, "#banner", "does not answer");
  await fixture.start(["run", "motor.L5X", "--set", "Start=1"], first.port);
  await page.locator(COIL_ON).waitFor(attached);
  await page.locator("#banner").waitFor({ state: "hidden" });
});

test("in 10,000 rungs only those in view are drawn, and a fault links to its rung", async (t) => {
  const fixture = new Fixture(t, browser);
  const rungs = Array.from({ length: 10_000 }, (_, i) =>
    i === 7777 ? "MOV(1,List[N]);" : "XIC(N.0)OTE(List[0].1);",
  );
  fixture.write(
    "p.L5X",
    project(
      '<Tag Name="N" DataType="DINT"/><Tag Name="List" DataType="DINT" Dimensions="4"/>',
      rungs,
    ),
  );
  const page = await fixture.show("run", "p.L5X");
  await page.getByTitle("Set, force, plot or explain N").click();
  await page.getByLabel("New value").fill("4");
  await press(page, "Set");
  await page.locator("#banner").getByRole("button", { name: "P/Main, rung 7777" }).click();
  await sees(page, ".rung.faulty:focus", "major fault: 4/20");
  assert.ok((await page.locator(".rung").count()) < 50);
  await page.getByTitle("Set, force, plot or explain N").click();
  await page.getByLabel("New value").fill("3");
  await press(page, "Set");
  await press(page, "Restart");
  await sees(page, "#mode", "Running");
});

test("a project's text stays text", async (t) => {
  const fixture = new Fixture(t, browser);
  const markup = "<img src=x id=injected>";
  const tags = `<Tag Name="S" DataType="STRING"><Description><![CDATA[[number] ${markup}]]></Description></Tag>`;
  fixture.write(
    "p.L5X",
    project(tags, ["EQU(S,S)NOP();"]).replace(
      "<Text>",
      `<Comment><![CDATA[${markup}]]></Comment><Text>`,
    ),
  );
  fixture.write("lesson.md", `# ${markup}\n\n\`${markup}\` **${markup}**\n`);
  const page = await fixture.show("run", "p.L5X", "--set", `S=${markup}`);
  for (const place of [".rung", "#lesson", "#tag-rows", "#controls"]) {
    await sees(page, place, markup);
  }
  assert.equal(await page.locator("#injected").count(), 0);
});

test("a lesson has tables, pictures and links, and can neither run script nor fetch", async (t) => {
  const fixture = new Fixture(t, browser);
  fixture.rungtime("new", ".");
  const drawing = '<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20">';
  fixture.write("my wiring.svg", `${drawing}<script>top.ran = true</script></svg>`);
  const lesson = [
    "# Motors &amp; *more*",
    "| Tag | Means |\n|---|--:|\n| `Start` | go<br>on |",
    "<!-- The answer\n\nis hidden --> and <!-- so is this -->",
    "3. outer\n   - inner",
    "![wiring](my%20wiring.svg) ![gone](gone.png) ![far](http://127.0.0.1:9/far.png)",
    "[manual](https://example.com/m) [bad](javascript:ran=true) [worse](JaVa&#83;cript:ran=true)",
    "<script>ran = true</script>",
    '<a href="javascript:ran=true">raw</a> <img src=x onerror="ran=true">',
  ];
  fixture.write("lesson.md", `\uFEFF${lesson.join("\n\n").replaceAll("\n", "\r\n")}`);
  const page = await fixture.show("run", "motor.L5X");
  assert.equal(await page.locator("#lesson h2").textContent(), "Motors & more");
  await sees(page, '#lesson table td[align="right"]', "go");
  assert.equal(await page.locator("#lesson td br").count(), 1);
  assert.doesNotMatch(await page.locator("#lesson").textContent(), /hidden|so is this/);
  await sees(page, '#lesson ol[start="3"] ul li', "inner");
  await page.waitForFunction(() => document.querySelector("#lesson img").naturalWidth === 30);
  await sees(page, "#lesson", "gone.png is not in the lesson's folder");
  await sees(page, "#lesson", "far.png is not in the lesson's folder");
  await sees(page, "#lesson", "<script>ran = true</script>");
  const links = await page.locator("#lesson a").evaluateAll((all) => all.map(({ href }) => href));
  assert.deepEqual(links, ["https://example.com/m"]);
  assert.equal(await page.locator("#lesson img").count(), 1);
  assert.equal(await page.evaluate(() => window.ran), undefined);
});

test("long tests show their progress and can be cancelled, and the run goes on meanwhile", async (t) => {
  const fixture = new Fixture(t, browser);
  fixture.rungtime("new", ".");
  const tests = 'project motor.L5X\ntest "short"\n scan\ntest "long"\n run 100d\n';
  fixture.write("motor.plctest", tests);
  const page = await fixture.show("run", "motor.L5X", "--virtual");
  await press(page, "Run tests");
  await sees(page, "#tests .job", "1 of 2");
  await press(page, "Start");
  await page.locator(COIL_ON).waitFor(attached);
  assert.match((await call(page, "test")).error, /running already/);
  await press(page, "Cancel");
  await sees(page, "#tests", "The tests were cancelled");
});

test("a long search for why shows its progress and can be cancelled", async (t) => {
  const fixture = new Fixture(t, browser);
  const tags = '<Tag Name="A" DataType="BOOL"/><Tag Name="N" DataType="DINT"/>';
  fixture.write("p.L5X", project(tags, ["XIC(A)ADD(N,1,N);"]));
  // No search is sure to be long on every computer, so the page is told that it is not done yet.
  const page = await fixture.show("run", "p.L5X", "--virtual");
  await page.evaluate(() => {
    const parse = JSON.parse;
    JSON.parse = (text) => parse(text.includes('"percent"') ? '{"percent":40,"said":null}' : text);
  });
  await operand(page, "A", "XIC(A)").click();
  await press(page, "Why?");
  await sees(page, "#why .job", "40 %");
  await press(page, "Cancel");
  await sees(page, "#why", "choose Why");
});

test("another site in the same browser can neither read nor command it", served, async (t) => {
  const fixture = new Fixture(t, browser);
  fixture.rungtime("new", ".");
  const { address } = await fixture.start(["step", "motor.L5X"]);
  const site = http
    .createServer((_, response) => response.end("another site"))
    .listen(0, "127.0.0.1");
  await once(site, "listening");
  fixture.cleanups.push(() => site.close());
  const other = await fixture.open(`http://localhost:${site.address().port}/`);
  const outcomes = await other.evaluate((target) => {
    const body = JSON.stringify({ verb: "set", text: "Start = 1" });
    const attempts = [{ mode: "no-cors" }, {}, { headers: { "Content-Type": "application/json" } }];
    return Promise.all(
      attempts.map((more) =>
        fetch(`${target}api/command`, { method: "POST", body, ...more }).then(
          (reply) => reply.text(),
          () => "",
        ),
      ),
    );
  }, address);
  assert.deepEqual(outcomes, ["", "", ""]);
  await sees(await fixture.open(address), ".rung:first-child", "Start=0");
});
