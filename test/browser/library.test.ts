import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { visit } from "./chromium.js";

// For a browser, esbuild fails on any import of a Node built-in.
const { outputFiles, metafile } = await build({
  entryPoints: [fileURLToPath(new URL("../../src/index.ts", import.meta.url))],
  bundle: true,
  minify: true,
  platform: "browser",
  format: "esm",
  target: "es2022",
  write: false,
  metafile: true,
});
const [bundle] = outputFiles;
const [output] = Object.values(metafile.outputs);

function largestParts() {
  const sizes = new Map();
  for (const [path, { bytesInOutput }] of Object.entries(output.inputs)) {
    const part = /(?:node_modules|src)\/[^/]+/.exec(path)[0];
    sizes.set(part, (sizes.get(part) ?? 0) + bytesInOutput);
  }
  const largest = [...sizes].sort((a, b) => b[1] - a[1]).slice(0, 8);
  return largest.map(([part, bytes]) => `${part} ${Math.round(bytes / 1000)} kB`).join(", ");
}

test("the main entry bundles for a browser into at most 200 kB gzipped", (context) => {
  const { length } = gzipSync(bundle.contents, { level: 9 });
  const figures = `${(length / 1000).toFixed(1)} kB gzipped. Largest, before gzip: ${largestParts()}`;
  context.diagnostic(figures);
  assert.deepEqual(output.imports, []);
  assert.ok(length <= 200_000, figures);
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
