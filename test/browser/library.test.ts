import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "node:test";
import { browserBundle } from "../support/browser-bundle.js";
import { visit } from "./chromium.js";

const { bundle, output } = await browserBundle();

test("the main entry bundles for a browser with nothing left to import", () => {
  assert.deepEqual(output.imports, []);
});

async function solveInPage(headers) {
  const files = {
    "/": ["text/html", '<!doctype html><link rel="icon" href="data:,"><script type="module" src="page.js"></script>'],
    "/page.js": ["text/javascript", readFileSync(new URL("library-page.js", import.meta.url))],
    "/tamis.js": ["text/javascript", bundle.text],
  };
  const server = createServer((request, response) => {
    const [type, body] = files[request.url] ?? [];
    response.writeHead(body ? 200 : 404, { "Content-Type": `${type}; charset=utf-8`, ...headers }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  let outcome = null;
  try {
    await visit(
      `http://127.0.0.1:${server.address().port}/`,
      async (page) => {
        outcome = await (await page.waitForFunction(() => window.outcome)).jsonValue();
      },
      { files: ["page.js", "tamis.js"] },
    );
  } finally {
    server.close();
  }

  // On the disc x² + y² ≤ 2, x + y is least at (−1, −1).
  assert.equal(outcome.small.status, "optimal");
  for (const entry of outcome.small.x) assert.ok(Math.abs(entry + 1) < 1e-6, `${entry}`);
  // The ring is strictly convex and symmetric, so its entries are equal, and the constraints hold them at 1.
  assert.equal(outcome.large.status, "optimal");
  assert.equal(outcome.large.x.length, 1001);
  for (const entry of outcome.large.x) assert.ok(Math.abs(entry - 1) < 1e-6, `${entry}`);
  return outcome;
}

test("it solves a small and a large sparse problem in Chromium, with WebAssembly", async () => {
  const { isForbidden, constructions } = await solveInPage({});
  assert.deepEqual(isForbidden, { eval: false, webAssembly: false });
  assert.ok(constructions.Instance > 0);
});

test("it solves both under a policy that forbids eval and WebAssembly", async () => {
  const { isForbidden, constructions } = await solveInPage({ "Content-Security-Policy": "script-src 'self'" });
  assert.deepEqual(isForbidden, { eval: true, webAssembly: true });
  assert.deepEqual(constructions, { Module: 1, Instance: 0 });
});
