// Runs tests against the built site in Chromium. The site lies under a sub-path, as on a lecturer's own pages.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, before, test } from "node:test";
import { type Browser, type BrowserContextOptions, chromium } from "playwright-core";
import { site } from "../scripts/paths.ts";
import { serve } from "../scripts/server.ts";
import { Visitor } from "./visitor.ts";

/** No test measures speed, so the limit only has to end one that hangs. */
const patienceMs = 120_000;

function findChromium(): string {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const path = process.env.CHROMIUM ?? names.flatMap((name) => folders.map((f) => join(f, name))).find(existsSync);
  assert.ok(path, "Chromium is not on the PATH: install it, or set CHROMIUM to its file");
  return path;
}

let browser: Browser;
let host: Awaited<ReturnType<typeof serve>>;

before(async () => {
  host = await serve(site, 0, "/courses/wp/");
  browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
});

after(async () => {
  await browser?.close();
  host?.server.close();
});

/** Adds a test with a new browser profile. It also fails on an uncaught error, and on a request outside the site. */
export function visit(name: string, body: (visitor: Visitor) => Promise<void>, options: BrowserContextOptions = {}) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1366, height: 800 }, ...options });
    context.setDefaultTimeout(patienceMs);
    const faults: string[] = [];
    context.on("weberror", (event) => faults.push(String(event.error())));
    context.on("console", (message) => message.text().includes("Content Security") && faults.push(message.text()));
    context.on("request", (request) => request.url().startsWith(host.url) || faults.push(request.url()));
    try {
      await body(new Visitor(await context.newPage(), host.url));
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}
