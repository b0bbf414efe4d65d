import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeText } from "./decode-text.js";

const text = "Größe – 5 €\nzwei\n";

test("every encoding gives the same text", () => {
  const utf16 = (source) => Buffer.from(source, "utf16le");
  const sources = [
    text,
    `\ufeff${text}`,
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`),
    utf16(text),
    utf16(`\ufeff${text}`),
    utf16(text).swap16(),
    utf16(`\ufeff${text}`).swap16(),
    Buffer.from("Gr\xf6\xdfe \x96 5 \x80\nzwei\n", "latin1"),
    text.replaceAll("\n", "\r\n"),
    text.replaceAll("\n", "\r"),
  ];
  for (const source of sources) assert.equal(decodeText(source, "a.txt"), text);
});

test("a CRLF is one line ending wherever the chunks meet", () => {
  for (const padding of ["", "x", "xx"]) {
    assert.equal(decodeText(padding + "a\r\n".repeat(6000), "a.txt"), padding + "a\n".repeat(6000));
  }
});

test("a large file and a source of the wrong type are refused", () => {
  assert.throws(
    () => decodeText(new Uint8Array(1001), "a.txt", 1000),
    /a.txt: the file has 1,001 bytes.*limit is 1,000/,
  );
  assert.throws(() => decodeText(42, "a.txt"), { name: "TamisError", message: /string or a Uint8Array/ });
});
