import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "../../support/random.js";
import { TextScanner } from "./text-scanner.js";

const scan = (word) => new TextScanner(Buffer.from(`${word}\n`), "t.nl").real();

test("numbers are rounded exactly as JavaScript rounds them", () => {
  const random = new Random(1);
  const digits = (count) => Array.from({ length: count }, () => random.integer(10)).join("");
  const words = [
    "0",
    "-0",
    ".5",
    "5.",
    "+1",
    "1E+2",
    "9007199254740993",
    "9007199254740992.9999999999999",
    "1e23",
    "5e-324",
    "1e400",
    "2.2250738585072011e-308",
    "1.7976931348623157e308",
    "0.000000000000000000000000000000001234",
    "0e99999",
    "-Infinity",
  ];
  for (let k = 0; k < 5000; k++) {
    words.push(String(random.normal() * 10 ** (random.integer(80) - 40)));
    words.push(`${digits(1 + random.integer(18))}.${digits(random.integer(18))}e${random.integer(600) - 300}`);
    // Exactly between two doubles.
    words.push(`${2n ** 53n + 2n * BigInt(random.integer(1e9)) + 1n}000e-3`);
  }
  for (const word of words) assert.equal(scan(word), Number(word), word);
});

test("what is not a number is refused", () => {
  for (const word of ["", "-", ".", "1e", "1,5", "1.2.3", "0x10", "NaN", "1e+"]) {
    assert.throws(() => scan(word), /t.nl, line 1: expected a number/, word);
  }
});
