import assert from "node:assert/strict";
import { test } from "node:test";
import { seal, unseal } from "./protocol.js";

const job = { file: "a.nl", model: "m", parameters: { infinity: 1 }, options: {}, start: 0, hangLimit: Infinity };

test("a job survives JSON with its infinite limits", () => {
  const sent = { ...job, options: { iterationLimit: Infinity, methodOptions: { floor: -Infinity } } };
  assert.deepEqual(unseal(JSON.parse(JSON.stringify(seal("b", 1, sent)))), sent);
});

test("a job of another format or shape is refused", () => {
  assert.throws(() => unseal({ ...seal("b", 1, job), format: 2 }), /one version/);
  assert.throws(() => unseal(seal("b", 1, { ...job, start: -1 })), /damaged/);
});
