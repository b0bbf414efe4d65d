import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS = ["--disable-gpu", "--disable-quic"];

function executablePath(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = process.env.CHROMIUM
    ? [process.env.CHROMIUM]
    : NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = candidates.find(existsSync);
  if (found) return found;
  throw new Error("The browser tests need Chromium. Install it (apt install chromium), or give its path in CHROMIUM.");
}

let browser: Promise<Browser> | undefined;
after(() => browser?.then((running) => running.close()));

/**
 * Opens the address in a fresh profile and runs the steps. Fails on any error in the console, any dialog, and any
 * request beyond the page's own files: itself, what it makes in memory, and the scripts named in `files`.
 */
export async function visit(
  address: string,
  steps: (page: Page) => Promise<void>,
  { files = [], ...options }: BrowserContextOptions & { files?: string[] } = {},
): Promise<void> {
  browser ??= chromium.launch({ executablePath: executablePath(), args: FLAGS });
  const context = await (await browser).newContext({ viewport: { width: 1440, height: 900 }, ...options });
  const own = ["", ...files].map((name) => new URL(name, address).href);
  const isOwn = (url: string): boolean => own.includes(url.split("#")[0]) || /^(blob|data):/.test(url);
  const faults: string[] = [];
  context.on("console", (message) => message.type() === "error" && faults.push(`console: ${message.text()}`));
  context.on("weberror", (event) => faults.push(`exception: ${event.error().stack}`));
  context.on("request", (request) => isOwn(request.url()) || faults.push(`request: ${request.url()}`));
  context.on("dialog", (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  try {
    const page = await context.newPage();
    await page.goto(address);
    await steps(page);
  } finally {
    await context.close();
    // Also after a failed step, of which a fault is the likelier cause.
    assert.deepEqual(faults, []);
  }
}
