import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import fc from "fast-check";
import { Random } from "../support/random.js";
import { readLink, writeLink } from "./link.js";

const fixture = new URL("../../test/fixtures/playground-links-v1.txt", import.meta.url);
const [modelLink, fitLink] = readFileSync(fixture, "utf8").split(/\s+/);
const linkTo = (value) => `v1=${deflateRawSync(JSON.stringify(value)).toString("base64url")}`;
const plain = { kind: "model", text: "var x", methods: [] };

test("links of format 1 still open", () => {
  assert.deepEqual(readLink(modelLink), {
    kind: "model",
    text: "# π ≤ 4\nvar x, y\nmaximize x + y\ndisc: x^2 + y^2 <= 8\n",
    methods: ["filter-sqp", "interior-point"],
    start: [0.5, -1],
  });
  assert.equal(new TextDecoder().decode(readLink(fitLink).contents), "x,y\n0,1\n1,3\n2,5\n3,7\n");
});

test("zlib reads and writes the same format", () => {
  assert.deepEqual(JSON.parse(inflateRawSync(Buffer.from(writeLink(plain).slice(3), "base64url"))), plain);
  assert.deepEqual(readLink(linkTo({ ...plain, onload: "an unknown field" })), plain);
});

test("any text and bytes come back as they were", () => {
  const texts = fc.string({ unit: "binary", maxLength: 2000, size: "max" });
  const property = fc.property(texts, fc.uint8Array(), (text, contents) => {
    const task = { kind: "fit", text, methods: ["auto"], contents };
    assert.match(writeLink(task), /^v1=[\w-]+$/);
    assert.deepEqual(readLink(writeLink(task)), task);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("a link that is cut, of another format or of the wrong types says so", () => {
  for (let length = 3; length < modelLink.length - 2; length++) {
    assert.throws(() => readLink(modelLink.slice(0, length)), { name: "TamisError", message: /damaged/ });
  }
  assert.throws(() => readLink("v2=AAAA"), /has format 2, and this playground reads format 1/);
  assert.throws(() => readLink("top"), /holds no model/);
  assert.throws(() => readLink(linkTo(null)), /"kind" is not valid/);
  for (const [name, value] of Object.entries({ kind: "js", text: 1, methods: [{}], start: [1, "2"], fileName: [] })) {
    assert.throws(() => readLink(linkTo({ ...plain, [name]: value })), new RegExp(`"${name}" is not valid`));
  }
});

test("what is past a limit is neither written nor read", () => {
  const long = { ...plain, text: " ".repeat(2_000_001) };
  assert.throws(() => readLink(linkTo(long)), /limit of 2,000,000 bytes/);
  assert.throws(() => writeLink(long), /limit of 2,000,000 bytes/);
  const random = new Random(1);
  const contents = Uint8Array.from({ length: 80_000 }, () => random.integer(256));
  assert.throws(() => writeLink({ ...plain, contents }), /limit of 100,000 characters/);
});
