import assert from "node:assert/strict";
import { test } from "node:test";
import { zipSync } from "fflate";
import { unpackInPieces, zipParts } from "./zip-parts.js";

function contentsOf(archive) {
  return zipParts(archive).map((part) => {
    const pieces = [];
    unpackInPieces(part, (piece) => pieces.push(Buffer.from(piece)));
    return [part.name, part.declaredSize, Buffer.concat(pieces).toString()];
  });
}

test("stored and deflated parts come back whole, past comments and extra fields", () => {
  const long = Array.from({ length: 9000 }, (_, k) => Math.sin(k)).join();
  const archive = zipSync({
    a: [Buffer.from(long), { level: 0, comment: "first", extra: { 7: Buffer.from("xyz") } }],
    b: Buffer.from(long),
  });
  assert.deepEqual(contentsOf(archive), [
    ["a", long.length, long],
    ["b", long.length, long],
  ]);
});

test("a part whose place is in a ZIP64 field is found", () => {
  const archive = Buffer.from(zipSync({ a: [Buffer.from("text"), { extra: { 7: new Uint8Array(8) } }] }));
  const entry = archive.lastIndexOf("PK\x01\x02");
  const end = archive.length - 22;
  // Field 7 becomes field 1, which holds the place: 0.
  archive.writeUInt16LE(1, entry + 47);
  archive.writeUInt32LE(0xffffffff, entry + 42);
  // The ZIP64 end record of 56 bytes, and its locator.
  const records = Buffer.alloc(76);
  for (const [at, value] of [
    [0, 0x06064b50],
    [32, 1],
    [48, entry],
    [56, 0x07064b50],
    [64, end],
  ])
    records.writeUInt32LE(value, at);
  archive.writeUInt32LE(0xffffffff, end + 16);
  const extended = Buffer.concat([archive.subarray(0, end), records, archive.subarray(end)]);
  assert.deepEqual(contentsOf(extended), [["a", 4, "text"]]);
});
