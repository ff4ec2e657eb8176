// Starts rungtime, which the RUNGTIME environment variable names, and opens its page in Chromium.
// If RUNGTIME_SITE names the site's file, the page is opened from that instead.
const { spawn, spawnSync } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const readline = require("node:readline");
const { pathToFileURL } = require("node:url");
const assert = require("node:assert/strict");
const { chromium } = require("playwright-core");

const RUNGTIME = process.env.RUNGTIME;
const SITE = process.env.RUNGTIME_SITE;
const TIMEOUT_MS = 120_000; // Only detects a hang; the tests do not measure speed.

function findBrowser() {
  const candidates = process.env.PATH.split(path.delimiter).map((folder) =>
    path.join(folder, "chromium"),
  );
  return process.env.RUNGTIME_BROWSER ?? candidates.find((each) => fs.existsSync(each));
}

/** Starts the browser that RUNGTIME_BROWSER names, or else the chromium on the path. */
function launch() {
  return chromium.launch({
    executablePath: findBrowser(),
    args: ["--disable-gpu", "--disable-quic"],
  });
}

/**
 * One test's temporary folder, processes and pages, which are all removed when the test ends. An
 * uncaught error in a page fails the test.
 */
class Fixture {
  constructor(test, browser) {
    this.folder = fs.mkdtempSync(path.join(os.tmpdir(), "rungtime-"));
    this.browser = browser;
    this.screen = { viewport: { width: 1280, height: 720 } }; // A test may change it.
    this.cleanups = [];
    this.errors = [];
    test.after(async () => {
      for (const cleanup of this.cleanups.reverse()) {
        await cleanup();
      }
      fs.rmSync(this.folder, { recursive: true });
      assert.deepEqual(this.errors, []);
    });
  }

  /** Runs a rungtime command to its end, in the test's folder. */
  rungtime(...args) {
    return spawnSync(RUNGTIME, args, { cwd: this.folder, encoding: "utf8" });
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  write(name, text) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), text);
  }

  path(name) {
    return path.join(this.folder, name);
  }

  /** Drops these files or folders of the test's on the page, as a user would with the mouse. */
  async drop(page, ...names) {
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: names.map((name) => this.path(name)), dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await session.send("Input.dispatchDragEvent", { type, x: 600, y: 20, data });
    }
  }

  /** Starts rungtime with --web, and returns once it has printed the page's address. */
  async start(args, port = 0) {
    const child = spawn(RUNGTIME, [...args, "--web", String(port)], {
      cwd: this.folder,
      stdio: ["ignore", "ignore", "pipe"],
    });
    const ended = once(child, "exit");
    const stop = async () => {
      child.kill("SIGTERM");
      return (await ended)[0];
    };
    this.cleanups.push(stop);
    const lines = [];
    for await (const line of readline.createInterface({ input: child.stderr })) {
      lines.push(line);
      const address = /http:\S+/.exec(line)?.[0];
      if (address) {
        return { address, port: new URL(address).port, stop };
      }
    }
    throw new Error(lines.join("\n"));
  }

  /** Opens an address in a browser context of its own, after running `script` in each page. */
  async open(address, script) {
    const context = await this.browser.newContext(this.screen);
    this.cleanups.push(() => context.close());
    context.setDefaultTimeout(TIMEOUT_MS);
    context.on("weberror", (error) => this.errors.push(String(error.error())));
    if (script) {
      await context.addInitScript(script);
    }
    const page = await context.newPage();
    await page.goto(address);
    return page;
  }

  /** Returns the address of the start page: the site on disk, or that of `rungtime open`. */
  async home() {
    return SITE ? pathToFileURL(SITE).href : (await this.start(["open", "--no-browser"])).address;
  }

  /** Opens the start page, and waits until its robot is drawn. */
  async showHome(script) {
    const page = await this.open(await this.home(), script);
    await page.locator("#showcase .link").first().waitFor({ state: "attached" });
    return page;
  }

  /** Does in the site what the command line would, as far as the tests need. */
  async showInSite([command, ...words]) {
    const page = await this.showHome();
    if (command === "demo") {
      await page.getByRole("link", { name: "See the robot's ladder" }).click();
      return page;
    }
    await this.drop(page, ...fs.readdirSync(this.folder));
    await page.locator(".rung").first().waitFor();
    if (command === "step") {
      await call(page, "command", { verb: "back", text: "1000000" });
    }
    if (words.includes("--set")) {
      const [tag, text] = words[words.indexOf("--set") + 1].split(/=(.*)/);
      await call(page, "command", { verb: "set", text: `${tag} = '${text}'` });
    }
    return page;
  }

  /** Starts rungtime, opens its page, and waits until a rung is drawn. */
  async show(...args) {
    const page = await (SITE ? this.showInSite(args) : this.open((await this.start(args)).address));
    await page.locator(".rung").first().waitFor();
    return page;
  }
}

/** Returns an L5X with these tags (XML) and rungs (text), in the routine P/Main. */
function project(tags, rungs) {
  const body = rungs.map(
    (rung, i) => `<Rung Number="${i}"><Text><![CDATA[${rung}]]></Text></Rung>`,
  );
  return `<RSLogix5000Content><Controller Name="C"><Tags>${tags}</Tags><Programs>
<Program Name="P" MainRoutineName="Main"><Routines><Routine Name="Main" Type="RLL"><RLLContent>
${body.join("\n")}
</RLLContent></Routine></Routines></Program></Programs></Controller></RSLogix5000Content>`;
}

/** Clicks the button with this name. */
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
/** Waits until an element that matches the selector contains the text. */
const sees = (page, selector, text) =>
  page.locator(selector, { hasText: text }).first().waitFor({ state: "attached" });

/** Gives the answer of one of the page's routes. */
const call = (page, route, request) =>
  page.evaluate((args) => window.rungtime.call(...args), [route, request]);

/** Clicks a button, and returns the bytes of the file that it downloads. */
async function downloaded(page, name = "Download") {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return fs.readFileSync(await download.path());
}

/** Replaces the text of the first rung, and applies the edit. */
async function rewriteRung(page, text) {
  await page.locator(".rung").first().hover();
  await page.locator(".rung").first().getByRole("button", { name: "Edit text" }).click();
  await page.getByLabel("Rung text").fill(text);
  await press(page, "Apply");
  await seesRung(page, text);
}

/** Waits until the first rung is drawn with this text, and is running. */
const seesRung = (page, text) => page.locator(`.rung[aria-label="Rung 0: ${text}"]`).waitFor();

/** Returns the rung with this index, once it is drawn. */
const rungAt = (page, index) => page.locator(`.rung[data-index="${index}"]`);

/** Waits until the rung with this index has this text, whether or not it is running. */
const hasText = (page, index, text) =>
  page.locator(`.rung[data-index="${index}"][aria-label$=": ${text}"]`).waitFor();

/** Returns an operand in the drawing, such as "Start" in "XIC(Start)". */
const operand = (page, text, call) =>
  page.getByRole("button", { name: `${text} in ${call}`, exact: true });

/**
 * Inserts an instruction at the selection, from the palette. Each operand is the suggestions to
 * click, such as ["Timer.", "Timer.DN"], or else a number to enter.
 */
async function insert(page, name, ...operands) {
  const button = page.locator("#palette").getByRole("button", { name, exact: true });
  await ((await button.count()) > 0
    ? button.click()
    : page.getByLabel("More instructions").selectOption(name));
  for (const each of operands.flat()) {
    if (typeof each === "number") {
      await page.locator("#entry-text").fill(String(each));
      await page.keyboard.press("Enter");
    } else {
      await page.locator("#entry").getByRole("option", { name: each, exact: true }).click();
    }
  }
}

const SEAL_IN = "[XIC(Start),XIC(Motor)]XIO(Stop)OTE(Motor);";

/** Goes from the start page to lesson 1, solves it and passes its tests. */
async function solveFirstLesson(page) {
  await page.getByRole("link", { name: /seal-in/ }).click();
  await sees(page, "#lesson h2", "seal-in");
  await rewriteRung(page, SEAL_IN);
  await press(page, "Run tests");
  await sees(page, "#tests h3", "5 passed, 0 failed");
}

module.exports = {
  Fixture,
  SEAL_IN,
  SITE,
  call,
  downloaded,
  hasText,
  insert,
  launch,
  operand,
  press,
  project,
  rewriteRung,
  rungAt,
  sees,
  seesRung,
  solveFirstLesson,
};
