// Drives the report and the Mermaid output in headless Chromium. `.ci/web` runs it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import puppeteer from "puppeteer-core";

const HOSTILE = "</script><img src=x onerror=alert(1)> `**b**` $$1$$ %%{x}%% fa:fa-car &amp; #35;";
const local = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "dlgc-web-"));
const browser = await puppeteer.launch({ executablePath: process.env.CHROMIUM, args: ["--no-sandbox"] });
after(() => browser.close().then(() => rmSync(folder, { recursive: true })));

const hostileLump = join(folder, "hostile.txt");
writeFileSync(hostileLump, `namespace = "ZDoom"; conversation { id = 1; page { dialog = "${HOSTILE}"; } }`);

function dlgc(...args) {
  execFileSync(process.env.DLGC, args, { stdio: "pipe" });
}

/** Opens the report of some inputs offline, and fails the test on any error or request. */
async function report(context, ...inputs) {
  const file = join(folder, "report.html");
  dlgc("sim", ...inputs, "--html", file);
  const [page, trouble] = [await browser.newPage(), []];
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error));
  page.on("dialog", (dialog) => trouble.push("an alert") && dialog.dismiss());
  page.on("request", (request) => /^(file|data):/.test(request.url()) || trouble.push(request.url()));
  context.after(() => assert.deepEqual(trouble, []));
  await page.setViewport({ width: 1300, height: 800 });
  await page.setOfflineMode(true);
  await page.goto(pathToFileURL(file).href);
  return page;
}

const texts = (page, selector) => page.$$eval(selector, (all) => all.map((it) => it.textContent));
const focused = (page) => page.evaluate(() => document.activeElement.querySelector(".name")?.textContent);

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test("search finds dialogs by name and by text", async (context) => {
  const page = await report(context, local("../../examples/harbour"));
  assert.deepEqual((await texts(page, "#dialogs b")).sort(), ["chandler:1", "maren", "osk", "skipper"]);
  await press(page, "/");
  await page.keyboard.type("EELS");
  assert.deepEqual(await texts(page, "#dialogs b"), ["maren"]);
  await press(page, "Tab", "Enter");
  assert.deepEqual(await texts(page, "#title, [aria-selected=true] .name"), ["maren", "S3"]);
});

test("a finding shows its witness and marks its path", async (context) => {
  const page = await report(context, local("../../examples/buggy"));
  assert.deepEqual(await texts(page, ".row:not(.jump):has(.unreachable) .name"), ["S3", "T5"]);
  await page.click("#findings button::-p-text(dead-end)");
  assert.match((await texts(page, "#finding li")).join("|"), /gold = 10.*talk to toll/);
  assert.deepEqual(await texts(page, ".on-path .name"), ["S0"]);
  await press(page, "Escape");
  assert.deepEqual(await texts(page, ".on-path, #finding:not([hidden])"), []);
});

test("the tree folds and jumps by keyboard", async (context) => {
  const page = await report(context, local("../../examples/buggy"));
  await page.focus("#fold");
  await press(page, "Enter", "Tab", "ArrowDown");
  assert.deepEqual([await focused(page), await texts(page, ".row .name")], ["S0", ["S0", "S3"]]);
  // Down the second reply, to the pass, whose link leads back up to S1.
  await press(page, "ArrowRight", "End", "ArrowUp", ...Array(6).fill("ArrowRight"));
  assert.equal(await focused(page), "S1");
  await press(page, "Enter", "ArrowUp");
  assert.equal(await focused(page), "T0");
});

test("it follows the system's theme, and can switch", async (context) => {
  const page = await report(context, local("../../examples/buggy"));
  const isDark = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor !== "rgb(255, 255, 255)");
  await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
  assert.equal(await isDark(), true);
  await page.click("#theme");
  assert.equal(await isDark(), false);
});

test("text stays text in the report", async (context) => {
  const page = await report(context, hostileLump);
  assert.equal((await texts(page, ".said"))[0], HOSTILE);
});

test("text stays text in Mermaid", async () => {
  const [page, file] = [await browser.newPage(), join(folder, "graph.mmd")];
  dlgc("graph", hostileLump, "-o", file);
  await page.addScriptTag({ path: local("node_modules/mermaid/dist/mermaid.min.js") });
  const shown = await page.evaluate(async (source) => {
    document.body.innerHTML = (await globalThis.mermaid.render("graph", source)).svg;
    return [...document.querySelectorAll(".nodeLabel")].map((label) => label.textContent).join("");
  }, readFileSync(file, "utf8"));
  assert.ok(shown.replace(/[\s\u2060]/g, "").includes(HOSTILE.replaceAll(" ", "")), shown);
});
