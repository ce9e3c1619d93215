// Serves the built site on the loopback address, and opens its pages in Chromium.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";

import { chromium } from "playwright-core";

export const site = process.env.SITE;
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** What the native program prints. */
export function native(...words) {
  const options = { encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe", cwd: mkdtempSync(join(tmpdir(), "massey")) };
  return execFileSync(process.env.MASSEY, words, options);
}

export async function browse() {
  const server = createServer((request, response) => {
    const path = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
    try {
      const contents = readFileSync(join(site, path));
      response.writeHead(200, { "content-type": TYPES[extname(path)] ?? "application/octet-stream" }).end(contents);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const origin = `http://127.0.0.1:${server.address().port}`;
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });
  const foreignRequests = [];

  async function open(path) {
    const page = await (await browser.newContext()).newPage();
    page.setDefaultTimeout(120_000);
    page.on("request", (request) => /^http/.test(request.url()) && !request.url().startsWith(origin) && foreignRequests.push(request.url()));
    await page.goto(`${origin}/${path}`);
    return page;
  }

  return {
    open,
    foreignRequests,
    play: (script) => open(`play/#code=${encodeURIComponent(script)}`),
    close: async () => (await browser.close(), server.close()),
  };
}

/** Runs the script in the editor, and waits for its end. */
export async function run(page) {
  await page.click("#run");
  await page.waitForSelector("#run:enabled");
}
