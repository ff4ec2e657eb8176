// Tests what only the site does: static hosts, its policy, links, and lessons beside it.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const http = require("node:http");
const zlib = require("node:zlib");
const { once } = require("node:events");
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
} = require("../web/harness.cjs");
const { rewriteRung, sees, seesRung, solveFirstLesson } = require("../web/harness.cjs");

const BITS = '<Tag Name="A" DataType="BOOL"/><Tag Name="B" DataType="BOOL"/>';
let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

/** Serves the test's folder as a plain static host does, with the site in a subfolder of it. */
async function host(fixture, listsFolders) {
  fixture.write("some/where/index.html", fs.readFileSync(SITE));
  const requests = [];
  const server = http.createServer(({ method, url }, response) => {
    requests.push(`${method} ${url}`);
    const place = fixture.path(decodeURIComponent(url));
    const file = url.endsWith("/") ? `${place}/index.html` : place;
    if (fs.existsSync(file)) {
      response.end(fs.readFileSync(file));
    } else if (listsFolders && fs.existsSync(place)) {
      const links = fs
        .readdirSync(place, { withFileTypes: true })
        .map(
          (each) => `<a href="${encodeURIComponent(each.name)}${each.isDirectory() ? "/" : ""}">`,
        );
      response.end(`<a href="../">up</a><a href="?sort=date">date</a>${links.join("")}`);
    } else {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  fixture.cleanups.push(() => server.close().closeAllConnections());
  return { address: `http://127.0.0.1:${server.address().port}/some/where/`, requests };
}

function writeCourse(fixture, folder) {
  fixture.write(`${folder}/README.md`, "# Automation 1\n");
  fixture.write(`${folder}/1 door #1/lesson.md`, "# The door\n\n![door](pictures/door.svg)\n");
  fixture.write(
    `${folder}/1 door #1/pictures/door.svg`,
    '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
  );
  fixture.write(`${folder}/1 door #1/door.L5X`, project(BITS, ["NOP();"]));
  fixture.write(`${folder}/1 door #1/solution.L5X`, project(BITS, ["OTE(B);"]));
}

async function seesCourse(page) {
  await page
    .locator(".course", { hasText: "Automation 1" })
    .getByRole("link", { name: "The door" })
    .click();
  await seesRung(page, "NOP();");
  await page.waitForFunction(() => document.querySelector("#lesson img")?.naturalWidth === 9);
}

test("from a static host, lesson 1 survives a reload, and nothing is or can be sent", async (t) => {
  const fixture = new Fixture(t, browser);
  const { address, requests } = await host(fixture, false);
  const page = await fixture.open(address);
  await solveFirstLesson(page);
  const attempts = await page.evaluate(() =>
    Promise.allSettled([
      fetch("leak", { method: "POST", body: "plant" }),
      Object.assign(new Image(), { src: "leak.png" }).decode(),
      import("./leak.js"),
    ]).then((all) => all.map(({ status }) => status)),
  );
  assert.deepEqual(attempts, ["rejected", "rejected", "rejected"]);
  assert.deepEqual(requests, ["GET /some/where/", "GET /some/where/lessons/"]);
  await page.reload();
  await seesRung(page, SEAL_IN);
});

test("a folder of lessons beside the site is a course, and its solutions are not fetched", async (t) => {
  const fixture = new Fixture(t, browser);
  writeCourse(fixture, "some/where/lessons");
  const { address, requests } = await host(fixture, true);
  const page = await fixture.open(address);
  await seesCourse(page);
  await rewriteRung(page, "XIC(A)OTE(B);");
  await page.reload();
  await seesRung(page, "XIC(A)OTE(B);");
  assert.ok(!requests.some((request) => request.includes("solution")));
});

test("on a host that lists no folders, the index that the page makes stands in", async (t) => {
  const fixture = new Fixture(t, browser);
  writeCourse(fixture, "some/where/lessons");
  const instructor = await fixture.showHome();
  await fixture.drop(instructor, "some/where/lessons");
  fixture.write(
    "some/where/lessons/index.html",
    await downloaded(instructor, "Index for a web host"),
  );
  const { address } = await host(fixture, false);
  await seesCourse(await fixture.open(address));
  fs.rmSync(fixture.path("some/where/lessons/1 door #1/pictures/door.svg"));
  const page = await fixture.open(address);
  await sees(page, ".notice", "door.svg gives the status 404");
  await sees(page, ".course", "The door");
});

test("when storage is full, the page says so and offers the work", async (t) => {
  const fixture = new Fixture(t, browser);
  const { address } = await host(fixture, false);
  const page = await fixture.open("about:blank");
  const session = await page.context().newCDPSession(page);
  await session.send("Storage.overrideQuotaForOrigin", {
    origin: new URL(address).origin,
    quotaSize: 50_000,
  });
  await page.goto(address);
  const noise = require("node:crypto").randomBytes(200_000).toString("hex");
  const text = `${project(BITS, ["NOP();"])}<!-- ${noise} -->`;
  await page.evaluate((big) => window.rungtime.open("big.L5X", big), text);
  await sees(page, ".notice", "Its storage is full");
  assert.equal(String(await downloaded(page, "Download big.L5X")), text);
});

test("a link carries a project with its edits, tests and lesson to another browser", async (t) => {
  const fixture = new Fixture(t, browser);
  const sender = await fixture.showHome();
  await solveFirstLesson(sender);
  await press(sender, "Share");
  await sender.locator("#share-dialog").waitFor();
  const link = await sender.getByLabel("Link").inputValue();
  const receiver = await fixture.open(link);
  await seesRung(receiver, SEAL_IN);
  await sees(receiver, "#lesson h2", "seal-in");
  assert.equal((await call(receiver, "test")).results.filter(({ passed }) => passed).length, 5);
  await rewriteRung(receiver, "XIC(Stop)OTE(Motor);");
  await receiver.reload();
  await seesRung(receiver, "XIC(Stop)OTE(Motor);");
  await sees(await fixture.open(link.slice(0, -40)), ".notice", "damaged or cut short");
});

test("a link in format 1 opens, its text stays text, and its size is bounded", async (t) => {
  const fixture = new Fixture(t, browser);
  const home = await fixture.home();
  const markup = "<img src=x id=injected onerror=ran=true>";
  const name = `${markup}.L5X`;
  const linkTo = (lesson) => {
    const shared = {
      format: 1,
      project: name,
      files: { [name]: project(BITS, ["OTE(B);"]), "lesson.md": lesson },
    };
    return `${home}#share=${zlib.deflateSync(JSON.stringify(shared)).toString("base64url")}`;
  };
  const page = await fixture.open(linkTo(markup));
  await seesRung(page, "OTE(B);");
  await sees(page, "#lesson", markup);
  await sees(page, "#title", markup);
  assert.equal(await page.locator("#injected").count(), 0);
  await sees(await fixture.open(linkTo("x".repeat(5 << 20))), ".notice", "damaged");
});
