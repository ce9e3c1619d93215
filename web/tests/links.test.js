import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { gzipSync } from "node:zlib";

import { site } from "./support.js";

test("every link leads to a file and an anchor, and nothing is loaded from another host", () => {
  const pages = readdirSync(site, { recursive: true }).filter((file) => file.endsWith(".html") && file !== "404.html");
  const dead = [];
  for (const page of pages) {
    const text = readFileSync(join(site, page), "utf8");
    for (const [, tag, link] of text.matchAll(/<(\w+)\s[^>]*?\b(?:href|src)="([^"]*)"/g)) {
      const { protocol, pathname, hash } = new URL(link, `site:/${page}`);
      const file = join(site, pathname.replace(/\/$/, "/index.html"));
      const anchor = decodeURIComponent(hash.slice(1));
      const hasAnchor = () => anchor === "" || anchor.startsWith("code=") || readFileSync(file, "utf8").includes(`id="${anchor}"`);
      const isSound = protocol === "site:" ? existsSync(file) && hasAnchor() : tag === "a" || protocol === "data:";
      if (!isSound) {
        dead.push(`${page}: ${link}`);
      }
    }
  }
  assert.deepEqual(dead, []);
  assert.ok(pages.length > 25);
});

test("the compressed module is under 5 MB", () => {
  assert.ok(gzipSync(readFileSync(join(site, "play/massey.wasm"))).length < 5_000_000);
});
