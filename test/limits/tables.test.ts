import assert from "node:assert/strict";
import { test } from "node:test";
import { constants, deflateRawSync } from "node:zlib";
import { zipSync } from "fflate";
import { TABLE_LIMITS as limits } from "../../src/formats/table/options.js";
import { workbook } from "../support/workbooks.js";
import { assertRefused, run } from "./executable.js";

const fit = (files, formula = "y = a + b*x") => run("fit", files, "--model", formula, "--start", "a=1,b=1", "--json");

/** An archive of 4 MB whose one part unpacks to 4 GB of spaces, and is declared to have this size. */
function hugeWorkbook(declaredSize) {
  const block = deflateRawSync(Buffer.alloc(1e6, " "), { finishFlush: constants.Z_FULL_FLUSH });
  const packed = Buffer.concat([...new Array(4000).fill(block), deflateRawSync("")]);
  const archive = Buffer.from(zipSync({ "xl/workbook.xml": packed }, { level: 0 }));
  const entry = archive.lastIndexOf("PK\x01\x02");
  archive.writeUInt16LE(8, entry + 10);
  archive.writeUInt32LE(declaredSize, entry + 24);
  return archive;
}

const tables = {
  size: [() => limits.bytes + 1, /bytes, and the limit is/],
  lines: [() => `x,y\n${"1,2\n".repeat(10_000_000)}`, /limit is 10,000,000 lines/],
  "CRLF lines": [() => Buffer.alloc(limits.bytes, "1,2\r\n"), /limit is 10,000,000 lines/],
  "Windows-1252 lines": [() => Buffer.alloc(limits.bytes, "1,2,\x80\r\n", "latin1"), /limit is 10,000,000 lines/],
  "UTF-16 lines": [() => Buffer.alloc(limits.bytes, "1,2,€\r\n", "utf16le"), /limit is 10,000,000 lines/],
  "line length": [() => `x,y\n${"1,".repeat(500_001)}`, /longer than 1,000,000 characters/],
  columns: [() => `${"1,".repeat(400_000)}1\n`.repeat(3), /400,001 columns, and the limit is 20,000/],
  "far cell": [
    () => workbook({ A: ['<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'] }),
    /span more than 5,000,000 cells/,
  ],
  "far row": [() => workbook({ A: ['<row r="1e6"/>'] }), /span more than 300,000 rows/],
  "unnumbered rows": [() => workbook({ A: ["<row/>".repeat(2e6)] }), /span more than 300,000 rows/],
  "unpacked size": [() => hugeWorkbook(4e9), /unpacks to more than 104,857,600 bytes/],
  "false unpacked size": [() => hugeWorkbook(1000), /unpacks to more bytes than it declares/],
};

for (const [name, [contents, message]] of Object.entries(tables)) {
  test(`a table is refused for its ${name}`, () => assertRefused(fit({ [`${name}.csv`]: contents() }), message));
}

const formulas = {
  length: [`y = a + b${"+x".repeat(30_000)}`, /more than 5,000 names, numbers and signs/],
  brackets: [`y = a + b*${"(".repeat(2000)}x${")".repeat(2000)}`, /nested more than 100 deep/],
  powers: [`y = a + b${"^x".repeat(2000)}`, /nested more than 100 deep/],
  signs: [`y = a + b*${"- ".repeat(4000)}x`, /nested more than 100 deep/],
};

for (const [name, [formula, message]] of Object.entries(formulas)) {
  test(`a formula is refused for its ${name}`, () => {
    const ending = fit({ "line.csv": "x,y\n0,1\n1,3\n2,5\n" }, formula);
    assertRefused(ending, message);
    assert.ok(ending.stderr.length < 1000);
  });
}

test("a million rows are fitted", () => {
  const rows = Array.from({ length: 1000 }, (_, k) => `${k},${3 + 2 * k + 0.5}\n${k},${3 + 2 * k - 0.5}\n`).join("");
  const { status, stdout, stderr } = fit({ "million.csv": `x,y\n${rows.repeat(500)}` });
  assert.equal(status, 0, stderr);
  const result = JSON.parse(stdout);
  assert.equal(result.rows.used, 1e6);
  assert.ok(Math.abs(result.parameters.a - 3) < 1e-6 && Math.abs(result.parameters.b - 2) < 1e-8);
});
