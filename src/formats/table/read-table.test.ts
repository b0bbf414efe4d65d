import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { workbook } from "../../../test/support/workbooks.js";
import { TamisError } from "../../support/errors.js";
import { readTable } from "./read-table.js";
import { writeCsv } from "./write-csv.js";

const CLEAN = "t,débit €\n0,-1.5\n1,1234.5\n2,2000000\n";
const EXPECTED = [
  [0, 1, 2],
  [-1.5, 1234.5, 2e6],
];

async function select(source, names = ["x", "y"], options = {}) {
  const { columns, lines, missingLines, notes } = (await readTable(source, options)).select(names);
  return { columns: columns.map((column) => [...column]), lines: [...lines], missing: [...missingLines], notes };
}

const refuses = (source, message, options = {}) =>
  assert.rejects(select(source, undefined, options), (error) => {
    assert.ok(error instanceof TamisError, error.stack);
    assert.match(error.message, message);
    return true;
  });

const forms = {
  "a clean file": CLEAN,
  "a byte-order mark": Buffer.from(`\ufeff${CLEAN}`),
  "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "big-endian UTF-16 with no mark": Buffer.from(CLEAN, "utf16le").swap16(),
  "Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
  "decomposed accents": CLEAN.normalize("NFD"),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  "semicolons with decimal commas": "t;débit €\n0;-1,5\n1;1234,5\n2;2000000",
  "quoted decimal commas": 't,débit €\n0,"-1,5"\n1,"1234,5"\n2,2000000',
  tabs: CLEAN.replaceAll(",", "\t"),
  "aligned columns": "  t   débit €\n--- ---------\n  0      -1.5\n  1    1234.5\n  2 2000000.0\n",
  "aligned columns with decimal commas": "t  débit €\n0  -1,5\n1  1 234,5\n2  2000000,0\n",
  "a header in a comment": '# saved today\n# t "débit €"\n0 -1.5\n1 1.2345D+03\n2 2e6\n',
  "a sep= line": `sep=!\n${CLEAN.replaceAll(",", "!")}`,
  "a title above the header": `Run 7, cooled\nPressure,12\n2024\n\n${CLEAN}`,
  "a row of units": CLEAN.replace("\n", "\ns,kg/s\n"),
  "blank rows": `\n,\n${CLEAN.replaceAll("\n", "\n\n , \n")}`,
  "other letter case and stray spaces": CLEAN.replace("t,débit €", ' T , " DÉBIT\u00a0 € "'),
  "thousands commas": 't,débit €\n0,-1.5\n1,"1,234.5"\n2,"2,000,000"',
  "thousands points": "t;débit €\n0;-1,5\n1;1.234,5\n2;2.000.000",
  "thousands spaces and apostrophes": "t;débit €\n0;-1.5\n1;1’234.5\n2;2\u202f000\u00a0000",
  "a Unicode minus": CLEAN.replace("-", "−"),
  "an unnamed index and text columns": ',t,note,débit €,\n1,0,"a,\nb",-1.5,\n2,1,#1,1234.5,\n3,2,,2000000,',
  "a footnote": `${CLEAN}\nSource: the meter\n`,
  "a workbook": workbook({
    Notes: [["Nothing here"]],
    Data: [["A title"], [], [null, "t", "débit €"], [null, 0, -1.5], [null, 1, "1,234.5"], [null, 2, 2e6]],
  }),
};

for (const [form, source] of Object.entries(forms)) {
  test(`the same numbers are read from ${form}`, async () => {
    assert.deepEqual((await select(source, ["t", "débit €"])).columns, EXPECTED);
  });
}

test("whatever is left out is counted and reported, with its line", async () => {
  const text = 'Title\nid,x,y\na,NA,0\n"b\nb",1,2\nc,2,\n# pause\nd,#N/A,4\nid,x,y\ne,3,-999.0\n#5,5,6\nTotal,11,12\n';
  assert.deepEqual(await select(text, undefined, { missing: "-999" }), {
    columns: [
      [1, 5],
      [2, 6],
    ],
    lines: [4, 11],
    missing: [3, 6, 8, 10],
    notes: [
      "Skipped line 1 above the data.",
      "Left out line 12 labelled as a total or mean.",
      "Skipped 2 lines (7, 9) of comment, total or repeated header.",
      "Left out 4 lines (3, 6, 8, 10) with a missing value.",
    ],
  });
  assert.deepEqual((await select("x,y\n,\nNA,NA\n1,\n2,3\n4,5")).missing, [3, 4]);
});

test("a row with a label alone is missing its values, and closing totals are not data", async () => {
  const { lines, missing, notes } = await select("id,x,y\na,1,2\nb,,\nmean,3,4\nc,5,6\nTotal,9,12\nMean,3,4");
  assert.deepEqual([lines, missing], [[2, 4, 5], [3]]);
  assert.match(notes.join(" "), /Left out 2 lines \(6, 7\) labelled .* Took as data line 4/);
  assert.deepEqual((await select("x,y\n1,2\n3,4\nTotal,6")).lines, [2, 3]);
});

test("quoted cells and line numbers survive the cuts between the pieces of a long file", async () => {
  const rows = Array.from({ length: 12_000 }, (_, i) => `"a ""${i}""\nb" ,"${i}","1,5"`);
  const { columns, lines } = await select(`id,x,y\n${rows.join("\n")}`);
  assert.deepEqual([columns[0], lines], [rows.map((_, i) => i), rows.map((_, i) => 2 * i + 2)]);
  await refuses(`x,y,z\n1,2,a\n3,4,"open\n${"5,6,b\n".repeat(30_000)}`, /line 3: a quote/);
});

test("a number that reads both ways is settled by evidence or by the option, and never by a guess", async () => {
  const y = async (text, options) => (await select(text, ["y"], options)).columns[0];
  await refuses("x;y\n1;1.234\n2;5.678", /line 2: "1.234" .* --decimal point or --decimal comma/);
  await refuses("x\ty\n1\t1,234\n2\t5", /line 2: "1,234" .* --decimal/);
  assert.deepEqual(await y("x;y\n1;1.234", { decimal: "comma" }), [1234]);
  assert.deepEqual(await y("x;y\n1;1.234", { decimal: "point" }), [1.234]);
  assert.deepEqual(await y("x,y\n1,1.234"), [1.234]);
  assert.deepEqual(await y("x;y\n0,5;1.234\n1;2"), [1234, 2]);
  assert.deepEqual(await y("x;y\n0.5;1,234\n1;2"), [1234, 2]);
  assert.equal((await y(`x;y\n${"1;1.234\n".repeat(400)}1;0,5`))[0], 1234, "evidence may come late");
  assert.deepEqual((await select("x;y\n;1.234\n1;5\n2;0,5")).columns[1], [5, 0.5]);
  assert.match((await select("x\ty\n1\t1.234")).notes[0], /--decimal comma makes it thousands/);
  await refuses("x;y\n1;1.5\n2;2,5", /line 3: .* comma in "2,5", but a point in "1.5" on line 2/);
  await refuses("x;y\n1;1.5", /not a number with --decimal comma/, { decimal: "comma" });
});

test("what cannot be read is refused with its line and cause", async () => {
  await refuses("x,y\n1,2\n3,4 kg\n5,6", /line 3: "4 kg" in the column "y" is not a number/);
  await refuses("x,y\n1,oops\n3,4\n5,6", /line 2: "oops".*--missing/);
  for (const cell of ["0x10", "1e999", "12%", "2024-01-05", "1.2.3", "inf"]) {
    await refuses(`x,y\n1,2\n3,4\n5,${cell}`, /line 4: .* is not a number/);
  }
  await refuses("x,y\n1,5,2,5\n3,5,4,5", /line 2: the row has 4 cells.*needs quotes/);
  await refuses("x,y\n1,2\n3,4\n5,1,234", /line 4: the row has 3 cells/);
  await refuses("x  y  z\n1  2  3\n4     6\n7  8  9", /line 3: .*write NA/);
  await refuses('x,y,z\n1,2,a\n3,4,"open\n5,6,b', /line 3: a quote/);
  await refuses("x,y\n1,2\nSecond run\n3,4", /line 3: "Second run" interrupts/);
  await refuses("x,y,y\n1,2,3", /columns 2 and 3 are each named "y"/);
  await refuses("1,2\n3,4", /no column "x".*column1, column2/);
  await refuses("x,y\n", /no column of numbers/);
  await refuses(" \n", /empty/);
  await refuses(Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0), /\.xls workbook/);
  await refuses(Uint8Array.of(0x50, 0x4b, 3, 4, 0), /not a readable \.xlsx/);
  await refuses(CLEAN, /Did you mean "decimal"/, { decimals: "comma" });
});

test("options settle the header, the delimiter and the sheet", async () => {
  assert.deepEqual((await select("a,b\n2020,2021\n1,2", ["2021"], { headerLine: 2 })).columns, [[2]]);
  assert.deepEqual((await select("1,5\n2,5", ["column2"], { headerLine: 0 })).columns, [[5, 5]]);
  assert.deepEqual((await select("1,5\n2,5", ["column1"], { delimiter: "semicolon" })).columns, [[1.5, 2.5]]);
  assert.deepEqual((await select("y\n1,5\n2,5", ["y"])).columns, [[1.5, 2.5]]);
  const book = workbook({
    May: [
      ["x", "y"],
      [1, 2],
    ],
    June: [
      ["x", "y"],
      [3, 4],
    ],
  });
  await refuses(book, /"May", "June" all hold numbers.*--sheet/);
  await refuses(book, /no sheet "July"/, { sheet: "July" });
  for (const sheet of ["june", "2"]) assert.deepEqual((await select(book, undefined, { sheet })).columns, [[3], [4]]);
});

test("input past a limit is refused", async () => {
  await refuses(CLEAN, /limit is 10$/, { limits: { bytes: 10 } });
  await refuses(CLEAN, /line 4: the limit is 3 lines/, { limits: { lines: 3 } });
  // In UTF-16, half of "Ċ" is the byte of a line feed.
  const utf16 = Buffer.from("x,y,ĊĊĊ\n1,2,3\n", "utf16le");
  for (const source of [utf16, Buffer.from(utf16).swap16()]) {
    assert.deepEqual((await select(source, undefined, { limits: { lines: 2 } })).columns, [[1], [2]]);
    await refuses(source, /line 2: the limit is 1 lines/, { limits: { lines: 1 } });
  }
  await refuses(`x,y\n${",".repeat(1_000_001)}`, /line 2: .* longer than 1,000,000/);
  await refuses(CLEAN, /2 columns, and the limit is 1/, { limits: { columns: 1 } });
  await refuses(workbook({ A: [[" ".repeat(1e5)]] }), /unpacks to more than 10,000/, {
    limits: { workbookBytes: 1e4 },
  });
  await refuses(workbook({ A: ['<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'] }), /span more than/);
});

test("numbers that are written come back exactly, and damaged files never crash the reader", async () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const roundTrip = fc.asyncProperty(fc.array(fc.tuple(number, number), { minLength: 1 }), async (rows) => {
    const columns = [0, 1].map((k) => rows.map((row) => row[k]));
    const text = [...writeCsv(columns.map((values, k) => ({ name: "xy"[k], values })))].join("");
    assert.deepEqual((await select(text)).columns, columns);
    const continental = text.replaceAll(",", ";").replaceAll(".", ",");
    assert.deepEqual((await select(continental, undefined, { decimal: "comma" })).columns, columns);
  });
  await fc.assert(roundTrip, { seed: 1, numRuns: 50 });
  const piece = fc.constantFrom(...'x y 1 2.5 1,234 , ; " # NA sep= (s) -'.split(" "), " ", "\t", "\n", "\n", "x,y\n");
  const survives = fc.asyncProperty(fc.array(piece, { maxLength: 30, size: "max" }), async (pieces) => {
    const read = await select(pieces.join("")).catch((error) => assert.ok(error instanceof TamisError, error.stack));
    if (read) assert.ok(read.columns.flat().every(Number.isFinite));
  });
  await fc.assert(survives, { seed: 1, numRuns: 500 });
});

test("written text cannot become a spreadsheet formula", () => {
  const values = ["=1+1", " @SUM(A1)", "-2+3", "+x\ny", "a;=1", "plain", -1.5, Number.NaN];
  assert.equal(
    [
      ...writeCsv([
        { name: "=name", values },
        { name: "n", values: [1] },
      ]),
    ].join(""),
    `"'=name",n\n"'=1+1",1\n"' @SUM(A1)",\n"'-2+3",\n"'+x\ny",\na;'=1,\nplain,\n-1.5,\n,\n`,
  );
});
