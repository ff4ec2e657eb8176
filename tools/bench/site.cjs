// Measures the site in Chromium, from disk: how soon its robot moves, how soon a project opens, and
// how fast that runs. Each figure is the median of five fresh starts of the browser.
//
//   node site.cjs SITE [PROJECT]
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

/** @import {Page} from "playwright-core" */

const [site, project = path.join(__dirname, "../../programs/pick-and-place/cell.L5X")] =
  process.argv.slice(2);
const ROUNDS = 5;
const RUN_MS = 3000;

/**
 * Returns the virtual seconds that pass in a real one, at this setting of the speed.
 * @param {Page} page
 * @param {number} speed
 */
const pace = (page, speed) =>
  page.evaluate(
    async ([text, ms]) => {
      const { call } = Reflect.get(window, "rungtime");
      await call("command", { verb: "speed", text: String(text) });
      const [from, start] = [(await call("state")).time, performance.now()];
      await new Promise((resolve) => setTimeout(resolve, ms));
      return ((await call("state")).time - from) / (performance.now() - start);
    },
    [speed, RUN_MS],
  );

/**
 * Returns the seconds that the work takes.
 * @param {() => Promise<unknown>} work
 */
async function timed(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/**
 * @param {Page} page
 * @returns {Promise<Record<string, number>>}
 */
async function measure(page) {
  const armHasMoved = () => {
    const now = [...document.querySelectorAll("#showcase .link")].at(-1)?.getAttribute("d");
    return now && now !== (document.body.dataset.arm ??= now);
  };
  return {
    "Seconds to a moving robot": await timed(async () => {
      await page.goto(pathToFileURL(site).href);
      await page.waitForFunction(armHasMoved);
    }),
    "Seconds to the project's first rung": await timed(async () => {
      await page.setInputFiles("#file-input", project);
      await page.waitForFunction(() => document.querySelector(".rung"));
    }),
    "Virtual seconds in a real one, at 1×": await pace(page, 1),
    "The same, at most": await pace(page, 100),
  };
}

async function main() {
  /** @type {Record<string, number>[]} */
  const rounds = [];
  while (rounds.length < ROUNDS) {
    const executablePath = process.env.RUNGTIME_BROWSER ?? "/usr/bin/chromium";
    const browser = await chromium.launch({
      executablePath,
      args: ["--disable-gpu", "--disable-quic"],
    });
    rounds.push(await measure(await browser.newPage()));
    await browser.close();
  }
  console.log(`${"Megabytes".padEnd(40)}${(fs.statSync(site).size / 1e6).toFixed(2)}`);
  for (const name of Object.keys(rounds[0])) {
    const sorted = rounds.map((round) => round[name]).sort((a, b) => a - b);
    const [least, median, most] = [0, ROUNDS >> 1, ROUNDS - 1].map((i) => sorted[i].toFixed(2));
    console.log(`${name.padEnd(40)}${median}  (${least} to ${most})`);
  }
}

main();
