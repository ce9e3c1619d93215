import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";

import { browse, native, run } from "./support.js";

let site;
before(async () => (site = await browse()));
after(() => site.close());

const script = (page) => page.locator(".cm-line").allTextContents().then((lines) => lines.join("\n"));

test("the paper's example runs from the menu, and is typeset", async () => {
  const page = await site.open("play/");
  await page.selectOption("#examples", "std/paper/a4_two_branes");
  await run(page);
  assert.equal(await page.locator(".error").count(), 0);
  assert.ok((await page.locator(".typeset math").count()) > 0);
});

test("a sample of the library gives the JSON of the native program", async () => {
  const page = await site.open("play/");
  for (const module of [
    "paper/a4_bulk", "paper/e6_two_branes", "ade/defect_action", "cy/quintic_lines", "cy/disks", "cy/van_geemen",
    "cy/two_moduli", "cy/point_from_tachyons", "cy/tension_continued", "cy/quintic_monodromy",
  ]) {
    await page.selectOption("#examples", `std/${module}`);
    await run(page);
    assert.deepEqual(await page.locator(".error").allTextContents(), [], module);
    const ours = await page.locator(".json pre").allTextContents();
    assert.deepEqual(ours, native("run", `std/${module}`, "--format", "json").split("\n").slice(0, -1), module);
  }
});

test("a stop keeps the results so far, and the next run works", async () => {
  const page = await site.play("print 41 + 1\nfor i in 1..10^6 { for j in 1..10^6 { } }");
  await page.click("#run");
  await page.waitForSelector(".result");
  await page.click("#stop");
  assert.equal(await page.textContent("#status"), "Stopped");
  assert.equal(await page.textContent(".text pre"), "42\n");
  await page.evaluate(() => (location.hash = "code=print%206*7*2"));
  await page.waitForSelector(".cm-line:has-text('6*7*2')");
  await run(page);
  assert.equal(await page.textContent(".text pre"), "84\n");
});

test("an error is shown at its source", async () => {
  const page = await site.play("let α = 1\nprint α + nothing");
  await run(page);
  assert.equal(await page.textContent(".cm-lintRange-error"), "nothing");
  assert.match(await page.textContent("pre.error"), /unknown_name/);
});

test("a picture is drawn, and an export is a download", async () => {
  const page = await site.play('import std/cy/quintic\nplot(line_bundle(Z5, 1), antibrane(line_bundle(Z5, 0)))\nexport W to "W.tex"');
  await run(page);
  await page.waitForFunction(() => document.querySelector(".typeset img").naturalWidth > 300);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("text=Download W.tex")]);
  assert.match(readFileSync(await download.path(), "utf8"), /documentclass/);
});

test("a user's text stays text", async () => {
  const markup = "<img src=x onerror=alert(1)><b>bold</b>";
  const page = await site.play(`print "${markup}"\nprint ["${markup}"], 1\nexport 1 to "${markup}.tex"\nrequire(false, "${markup}", 0)`);
  await run(page);
  assert.equal(await page.locator("#results b, #results img").count(), 0);
  assert.equal(await page.textContent(".text pre"), `${markup}\n`);
});

test("running out of memory loses no script", async () => {
  const greedy = "print count([big + j for j in 1..10^6])";
  const page = await site.play(`let big = 10^60000\n${greedy}`);
  await run(page);
  assert.match(await page.textContent("pre.error"), /out of memory/);
  await page.reload();
  assert.equal(await script(page), `let big = 10^60000\n${greedy}`);
});

test("deep nesting gives a result or a message, and the script stays", async () => {
  const deep = `let f(n) = if(n == 0, 0, ${"(1 + ".repeat(15)}f(n - 1)${")".repeat(15)})\nprint f(190)`;
  const page = await site.play(deep);
  await run(page);
  assert.match(await page.textContent("#results"), /2850|nests too deeply/);
  assert.equal(await script(page), deep);
});

test("the editor highlights and completes, and a link does not replace one's work for good", async () => {
  const page = await site.play("# mine\n");
  await page.waitForSelector("#run:enabled");
  await page.waitForSelector(".cm-line span:has-text('# mine')");
  await page.click(".cm-content");
  await page.keyboard.type("picard_f");
  await page.click(".cm-completionLabel:has-text('picard_fuchs')");
  await page.evaluate(() => (location.hash = "code=print%201"));
  await page.waitForSelector(".cm-line:has-text('print 1')");
  await page.selectOption("#examples", "previous");
  assert.equal(await script(page), "# mine\npicard_fuchs");
});

test("the manual is searchable, has typeset formulas, and opens its examples", async () => {
  const page = await site.open("tutorial.html?search=Massey");
  await page.waitForSelector("#mdbook-searchresults a");
  assert.ok((await page.locator(".katex").count()) > 0);
  await page.locator(".try a").last().click();
  await run(page);
  assert.equal(await page.locator(".error").count(), 0);
  assert.ok((await page.locator(".result").count()) > 3);
});

test("no page has asked another host for anything", () => {
  assert.deepEqual(site.foreignRequests, []);
});
