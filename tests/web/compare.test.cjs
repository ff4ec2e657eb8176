// Tests the Compare dialog, and the page that `rungtime diff --html` writes, in Chromium.
const assert = require("node:assert/strict");
const { after, before, test } = require("node:test");
const { pathToFileURL } = require("node:url");
const { Fixture, call, downloaded, launch, press, project, sees } = require("./harness.cjs");

const TAGS = '<Tag Name="A" DataType="BOOL"/><Tag Name="B" DataType="BOOL"/>';
const MARKUP = "</svg></code><img src=x onerror=window.broken=1><script>window.broken=1</script>";
/** A project with markup in a rung's string, in its comment and in a tag's name. */
const WITH_MARKUP = project(
  `${TAGS}<Tag Name="${MARKUP.replaceAll("<", "&lt;")}" DataType="BOOL"/>`,
  [`XIC(A)EQU('${MARKUP}','b')OTE(B);`],
).replace("<Text>", `<Comment><![CDATA[${MARKUP}]]></Comment><Text>`);
let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

async function chooseFile(page, path) {
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    press(page, "With a file…"),
  ]);
  await chooser.setFiles(path);
}

test("Compare shows an edit beside the saved version, and compares with a file", async (t) => {
  const fixture = new Fixture(t, browser);
  fixture.write("p.L5X", project(TAGS, ["XIC(A)OTE(B);"]));
  const page = await fixture.show("step", "p.L5X");
  await press(page, "Compare");
  await sees(page, "#compare-title", "No differences");
  await press(page, "Close");

  const { revision } = await call(page, "project", {});
  const edit = { action: "change rung", routine: "P/Main", index: 0, text: "XIO(A)OTE(B);" };
  assert.equal((await call(page, "edit", { revision, comment: "", ...edit })).error, undefined);
  await press(page, "Compare");
  await sees(page, "#compare-title", "1 difference");
  await sees(page, ".change h4", "P/Main: rung 0 changed");
  assert.deepEqual(await page.locator(".change :is(del, ins)").allTextContents(), [
    "XIC(A)",
    "XIO(A)",
  ]);
  const pictures = await page.locator(".change img").evaluateAll(async (images) => {
    await Promise.all(images.map((each) => each.decode()));
    return images.map((each) => decodeURIComponent(each.src).split('class="differs"').length - 1);
  });
  assert.deepEqual(pictures, [1, 1]);
  assert.match(String(await downloaded(page, "Download as HTML")), /<ins>XIO\(A\)<\/ins>/);

  fixture.write("other/bad.L5X", "not XML");
  await chooseFile(page, fixture.path("other/bad.L5X"));
  await sees(page, "#compare-changes .error", "bad.L5X does not load");
  fixture.write("other/old.L5X", WITH_MARKUP);
  await chooseFile(page, fixture.path("other/old.L5X"));
  await sees(page, "#compare-title", "2 differences");
  await page.getByLabel("Comments").check();
  await sees(page, ".change .sides", `Comment ${MARKUP}`);
  await sees(page, ".change h4", `tag ${MARKUP} removed`);
  assert.equal(await page.locator("#compare-changes :is(script, [onerror])").count(), 0);

  await page.locator(".change h4 :is(a, button)").click();
  await page.locator("#compare-dialog").waitFor({ state: "hidden" });
});

test("the HTML report draws both rungs, requests nothing and keeps text as text", async (t) => {
  const fixture = new Fixture(t, browser);
  fixture.write("old.L5X", project(TAGS, ["XIC(A)OTE(B);"]));
  fixture.write("new.L5X", WITH_MARKUP);
  const { status } = fixture.rungtime(
    "diff",
    "old.L5X",
    "new.L5X",
    "--comments",
    "--html",
    "d.html",
  );
  assert.equal(status, 1);
  const page = await fixture.open(pathToFileURL(fixture.path("d.html")).href);
  await sees(page, "h2", `tag ${MARKUP} added`);
  await sees(page, "ins", `EQU('${MARKUP}','b')`);
  assert.equal(await page.locator("script, img, [src], [href]").count(), 0);
  const [left, right] = await Promise.all(
    [0, 1].map((i) => page.locator("svg").nth(i).boundingBox()),
  );
  assert.ok(left.x + left.width <= right.x && left.y === right.y);
  assert.equal(await page.locator("svg").first().locator(".differs").count(), 0);
  assert.equal(await page.locator("svg").last().locator(".differs").count(), 1);
});
