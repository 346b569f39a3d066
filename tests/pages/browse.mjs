// browse.mjs STEPDB DB MARKUP: serves the repository that site_test.cpp made, and uses it in Chromium.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { test } from "node:test";
import { chromium } from "playwright-core";

const [stepdb, db, markup] = process.argv.slice(2);
const server = spawn(stepdb, ["serve", db, "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
process.on("exit", () => server.kill());
const site = String(await once(server.stdout, "data")).match(/http:\S+/)[0];

// Chromium's sandbox does not run as root, as CI often does. The pages are the test's own.
const browser = await chromium.launch({
  executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--no-sandbox", "--use-angle=swiftshader", "--enable-unsafe-swiftshader",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
});

/** Fails if the page logs an error, opens a dialog, or loads anything from elsewhere. */
function visit(name, address, use, options = {}) {
  return test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1200, height: 700 }, ...options });
    page.setDefaultTimeout(120_000);
    const complaints = [];
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.stack));
    page.on("dialog", (dialog) => complaints.push(dialog.message()));
    page.on("request", (each) => {
      if (![site, "data:", address].some((start) => each.url().startsWith(start))) complaints.push(each.url());
    });
    if (options.before) await page.addInitScript(options.before);
    await page.goto(address);
    await use(page);
    assert.deepEqual(complaints, []);
    await page.close();
  });
}

/** How many pixels of the 3D view are the orange of what is lit, and how many the blue of annotations. */
const colours = (page) => page.evaluate(async () => {
  await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  const view = document.querySelector("canvas");
  const copy = new OffscreenCanvas(view.width, view.height).getContext("2d");
  copy.drawImage(view, 0, 0);
  const { data } = copy.getImageData(0, 0, view.width, view.height);
  const counts = { lit: 0, ink: 0, picture: view.toDataURL() };
  for (let i = 0; i < data.length; i += 4) {
    if (data[i] - data[i + 1] > 40 && data[i + 1] > data[i + 2]) ++counts.lit;
    if (Math.hypot(data[i] - 0x12, data[i + 1] - 0x33, data[i + 2] - 0x73) < 6 && data[i + 3] > 50) ++counts.ink;
  }
  return counts;
});

await visit("a tolerance lights its face, which leads to its instance and back", site, async (page) => {
  await page.waitForFunction(() => [...document.images].every((image) => image.naturalWidth > 0));
  await page.click(".card:has-text('mount')");
  await page.waitForSelector("#tools:visible");
  assert.equal((await colours(page)).lit, 0);
  await page.click("#pmi td:text-is('flatness')");
  assert.ok((await colours(page)).lit > 5000);
  await page.click("#lit a:text-is('#547')");
  assert.equal(await page.textContent("h1"), "#547 advanced_face");
  await page.click("a:text-is('#546')");
  assert.equal(await page.textContent("h1"), "#546 plane");
  await page.click("tr:has-text('face_geometry') a");
  await page.click("text=Show in the model");
  await page.waitForSelector("#lit:has-text('face #547')");
  await page.click("#clear");
  assert.equal((await colours(page)).lit, 0);
});

await visit("the model turns, a click picks a face, and a saved view shows its annotations",
  `${site}models/mount`, async (page) => {
    const before = await colours(page);
    assert.ok(before.ink > 100);
    await page.mouse.click(290, 400);
    await page.waitForSelector("#lit:has-text('face #')");
    await page.click("#clear");
    await page.mouse.move(200, 300);
    await page.mouse.down();
    await page.mouse.move(300, 350);
    await page.mouse.up();
    assert.notEqual((await colours(page)).picture, before.picture);
    await page.uncheck("#annotations input");
    assert.equal((await colours(page)).ink, 0);
    await page.click("#pmi td:text-is('front')");
    assert.equal(await page.inputValue("#views"), "i860");
    assert.ok((await colours(page)).ink > 100);
  });

await visit("a finding lights its face", `${site}models/bent`, async (page) => {
  assert.match(await page.textContent(".verdict"), /not sound/);
  await page.focus("#findings tr[data-key='i553']");
  await page.keyboard.press("Enter");
  assert.match(await page.textContent("#lit"), /face #553$/);
  assert.ok((await colours(page)).lit > 5000);
});

await visit("numbers beyond JavaScript's stay exact", `${site}models/huge`, async (page) => {
  await page.click("#pmi td:text-is('flatness')");
  assert.match(await page.textContent("#lit"), /: face #900000000000000547$/);
});

await visit("a colour lights the faces that have it", `${site}models/trolley`, async (page) => {
  await page.click("#colours tr:has-text('orange')");
  assert.match(await page.textContent("#lit"), /^flange \(FL-100\): 2 faces/);
});

await visit("a search leads to a part, lit wherever it is used", site, async (page) => {
  await page.fill("[role=search] input", "wh-500");
  await page.keyboard.press("Enter");
  await page.click("a:text-is('WH-500')");
  await page.waitForSelector("#lit:text-is('4 × wheel (WH-500)')");
  await page.click(".tree span:text-is('axle set (AS-010)')");
  assert.equal(await page.textContent("#lit"), "2 × axle set (AS-010)");
}, { viewport: { width: 390, height: 800 } });

await visit("hostile names stay text on every page", site, async (page) => {
  const isClean = async () => assert.equal(await page.locator("img[src=x]").count(), 0);
  await isClean();
  await page.getByText(markup, { exact: true }).click();
  assert.equal(await page.textContent("h1"), markup);
  await page.click("#parts tbody tr");
  assert.equal(await page.textContent("#lit"), markup);
  await isClean();
  await page.click("header a:has-text('instances')");
  await page.fill("[name=entity]", "product");
  await page.keyboard.press("Enter");
  await page.waitForSelector("h1:text-is('Instances of product')");
  await isClean();
  await page.click("tbody a");
  await page.waitForSelector("h2:text-is('Used by')");
  assert.ok((await page.textContent("main")).includes(markup));
  await page.goto(`${site}search?q=${encodeURIComponent(markup)}`);
  assert.equal(await page.inputValue("[role=search] input"), markup);
  await isClean();
});

await visit("a query's answer is shown, and downloaded as CSV", `${site}sql`, async (page) => {
  await page.fill("textarea", "SELECT id FROM product WHERE name = 'deck'");
  await page.click("text=Run");
  assert.equal(await page.textContent("td"), "DK-200");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("text=Download CSV")]);
  assert.equal(readFileSync(await download.path(), "utf8"), "id\nDK-200\n");
});

const report = `${db}.html`;
execFileSync(stepdb, ["report", db, "mount", "-o", report]);

await visit("the report lights a face with no server", `file://${report}`, async (page) => {
  await page.click("#pmi td:text-is('flatness')");
  assert.ok((await colours(page)).lit > 5000);
  assert.equal(await page.locator("#lit a, td a").count(), 0);
}, { offline: true });

const showsStill = async (page) => {
  assert.ok(await page.isVisible("#viewer img"));
  assert.ok(await page.isHidden("#tools"));
  assert.equal(await page.$eval("#viewer img", (image) => image.naturalWidth), 1200);
};
await visit("with no JavaScript it shows the still picture", `file://${report}`, showsStill,
  { javaScriptEnabled: false });
await visit("with no WebGL it does too", `file://${report}`, showsStill,
  { before: () => { HTMLCanvasElement.prototype.getContext = () => null; } });

await test("the server answers only its own pages, and only reads", async () => {
  const ask = async (options) => (await once(request(site, options).end(), "response"))[0].resume();
  const { port } = new URL(site);
  const plain = await ask({ headers: { Host: `localhost:${port}`, Origin: site.slice(0, -1) } });
  assert.equal(plain.statusCode, 200);
  assert.match(plain.headers["content-security-policy"], /script-src 'self';/);
  for (const headers of [{ Host: "example.org" }, { Host: `localhost.example.org:${port}` }, { Origin: "null" },
    { Origin: "http://example.org" }, { Origin: "http://127.0.0.1:1" },
    { "Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image" }]) {
    assert.equal((await ask({ headers })).statusCode, 403, JSON.stringify(headers));
  }
  const tooLong = await fetch(`${site}sql?q=${"1".repeat(9000)}`);
  assert.match(await tooLong.text(), /too long/);
  const followedLink = { "Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document" };
  assert.equal((await ask({ headers: followedLink })).statusCode, 200);
  assert.equal((await ask({ headers: followedLink, path: "/sql?q=SELECT+1" })).statusCode, 403);
  assert.equal((await ask({ method: "POST" })).statusCode, 405);
  assert.equal((await ask({ headers: { Range: "bytes=0-99999999" } })).statusCode, 416);
  const listening = readFileSync("/proc/net/tcp", "utf8");
  assert.ok(listening.includes(` 0100007F:${Number(port).toString(16).toUpperCase().padStart(4, "0")} 00000000:`));
  assert.match(String(spawnSync(stepdb, ["serve", db, "--port", port], { timeout: 20_000 }).stderr), /cannot listen/);
});

await browser.close();
server.kill();
