import assert from "node:assert/strict";
import { test } from "node:test";
import { servePage } from "./page-server.js";

test("the server gives one page, on loopback, and says when its port is taken", async (context) => {
  const { address, server } = await servePage("<p>π", 0);
  context.after(() => server.close());
  assert.equal(server.address().address, "127.0.0.1");
  assert.equal(await (await fetch(`${address}?from=docs`)).text(), "<p>π");
  assert.equal((await fetch(`${address}package.json`)).status, 404);
  assert.equal((await fetch(address, { method: "POST" })).status, 405);
  await assert.rejects(servePage("", server.address().port), { name: "TamisError", message: /another program/ });
});
