// Drives the demo page in Chromium, from a server on this machine.
//
//     usage: node browser.mjs CHROMIUM URL SCREENSHOT_FILE

import assert from "node:assert/strict";
import { chromium } from "playwright-core";

const [executablePath, url, screenshot] = process.argv.slice(2);
const offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
const browser = await chromium.launch({ executablePath, args: offline });
try {
  const page = await browser.newPage({ viewport: { width: 900, height: 560 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(url);
  const marked = () => page.locator("#result mark").allTextContents();
  assert.deepEqual(await marked(), ["SAO\nPAULO", "Krakow", "Ｔｏｋｙｏ"]);
  await page.screenshot({ path: screenshot });
  await page.uncheck("[name=ignoreAccents]");
  assert.deepEqual(await marked(), []);

  const markup = "<img src=x onerror=alert(1)>";
  await page.fill("#needles", markup);
  await page.fill("#text", `<b>${markup}`);
  assert.deepEqual([await marked(), await page.locator("main img, main b").count()], [[markup], 0]);

  await page.fill("#needles", "abab");
  await page.fill("#text", "abaabab");
  assert.deepEqual(await page.locator("#borders td").allTextContents(), ["0", "0", "1", "2"]);
  const steps = [];
  while (await page.isEnabled("#step")) {
    await page.click("#step");
    steps.push(await page.textContent("#explanation"));
  }
  assert.match(steps[3], /Fall back from 3 to 1/);
  assert.match(steps.at(-1), /match starts at 3/);

  await page.check("[name=normalize]");
  await page.fill("#needles", "a\n\u200b");
  assert.match(await page.textContent("#summary"), /needle 1/);
  assert.deepEqual(errors, []);
} finally {
  await browser.close();
}
