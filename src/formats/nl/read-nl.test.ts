import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { binaryNl, figuresOf, nlExpression, sampleNl } from "../../../test/support/model-files.js";
import { operatorCases, operatorPoint } from "../../../test/support/nl-operators.js";
import { evaluateNodes } from "../../expression/evaluate.js";
import { compileModel } from "../../problem/compile-model.js";
import { readNl } from "./read-nl.js";

function assertIsSample(model) {
  // d = 5, ∇f = (7, 2, 2), c = (34, −1), J = [20 20 3; 1 −1 0], ∇²f = [6 2; 2 0], ∇²c = [28 8; 8 8].
  const expected = [3, 2, 11, Math.sqrt(57), 5, Math.sqrt(811), Math.sqrt(44), Math.sqrt(976)];
  assertClose(Object.values(figuresOf(model)), expected);
  assertClose([...model.lower, ...model.upper], [-1, -Infinity, -Infinity, Infinity, Infinity, 8]);
  assertClose([...model.constraintLower, ...model.constraintUpper], [1, 4, 90, 4]);
  assertClose([...model.startMultipliers.constraints, ...model.startMultipliers.bounds], [0, 1.5, -0.5, 0, 0.25]);
  assert.deepEqual([model.maximize, ...model.integers, ...model.header.options], [true, 2, 1, 1, 0]);
  const { name, target, isReal, indices, values } = model.suffixes[2];
  assert.deepEqual([name, target, isReal, ...indices, ...values], ["priority", "constraint", false, 1, -7]);
}

test("text reads the same however it was saved", () => {
  const crlf = sampleNl.replaceAll("\n", "\r\n");
  const sources = [
    sampleNl,
    Buffer.from(`\ufeff${crlf}`),
    Buffer.from(`\ufeff${crlf}`, "utf16le"),
    Buffer.from(sampleNl.replaceAll("\n", "\r")),
    `${sampleNl.replaceAll("\n", "\t# é\n")}\n\n`,
  ];
  for (const source of sources) assertIsSample(readNl(source));
});

test("every binary format reads in both byte orders", () => {
  for (const format of "bzh")
    for (const bigEndian of [false, true]) assertIsSample(readNl(binaryNl(sampleNl, { format, bigEndian })));
});

test("each operator has its value and slope", () => {
  const recent = [
    ["o76 v0 n3", 15.625, 18.75],
    ["o77 v0", 6.25, 5],
    ["o78 n4 v0", 32, 32 * Math.log(4)],
    ["o79 o1 v0 n2.5", 0.5, 0.25],
    ["o80 o16 v0 n2", -6.25, -5],
    ["o54 0", 0, 0],
    ["l7", 7, 0],
  ];
  for (const [items, value, slope] of [...operatorCases, ...recent]) {
    const { functions, start } = compileModel(readNl(nlExpression(items, operatorPoint)));
    const gradient = new Float64Array(2);
    functions.gradient(start, gradient);
    assertClose([functions.objective(start), gradient[0]], [value, slope], 1e-14, items);
  }
});

test("nesting needs no recursion, and has a limit", () => {
  const text = nlExpression(`${"o0 v0 ".repeat(50_000)}n1`, [2]);
  const model = readNl(text);
  assert.equal(evaluateNodes(model.graph, model.start)[model.objective], 100_001);
  assert.throws(() => readNl(text, { limits: { nlNesting: 100 } }), /nests more than the limit of 100 levels/);
});

test("names come from the .row and .col files, which must fit the model", () => {
  const model = readNl(sampleNl, { rowNames: "cap\r\nlink\r\nprofit\r\n", columnNames: Buffer.from("a\nb['é f']\nc") });
  assert.deepEqual([model.constraintName(1), model.variableName(1), model.variableName(2)], ["link", "b['é f']", "c"]);
  assert.throws(() => readNl(sampleNl, { fileName: "t.nl", columnNames: "a\nb\n" }), /t.col: .*2 names where 3/);
});

test("the header keeps vbtol for the .sol file", () => {
  assert.equal(readNl(sampleNl.replace("g3 1 1 0", "g3 1 3 0 1e-6")).header.boundTolerance, 1e-6);
});

test("unsupported features and faults are named, with their line", () => {
  const cases = [
    ["3 2 1 1 1", "3 2 1 1 1 1", /t.nl, line 2: .*logical constraints/],
    ["\n1 1\n", "\n1 1 1 0\n", /line 3: .*complementarity/],
    ["\n4 4\n", "\n5 1 1\n", /complementarity/],
    ["S1 1 priority", "S0 1 sosno", /SOS/],
    ["C1\n", "F0 1 -1 gamma\nC1\n", /imported function "gamma"/],
    ["o2\n", "o60\n", /operator numberof/],
    ["o2\n", "o99\n", /line 29: there is no operator 99/],
    ["o5\nv0", "o5\nv3", /line 20: the defined variable 3 is used before/],
    ["o5\nv0", "o5\nv4", /there is no variable 4/],
    ["1 1.5", "1 1,5", /expected a number, but found "1,5"/],
    ["1 1.5", "1 1 500", /unexpected "500"/],
    ["C1", "C0", /constraint 0 has a second expression/],
    ["5 3\n", "4 3\n", /more than the header's 4 nonzeros/],
    ["3 2 1 1 1", "2000000000 2 1 1 1", /line 2: the header declares 2,000,000,000 variables/],
    ["5 3\n", "2000000000 3\n", /line 8: the header declares 2,000,000,003 nonzeros/],
    ["x3", "x999999999", /999999999 items are announced/],
    ["0 1 0 0 0", "0 4 0 0 0", /counts of integer variables/],
    ["g3", "param", /not a .nl file/],
  ];
  for (const [good, bad, message] of cases) {
    assert.throws(() => readNl(sampleNl.replace(good, bad), { fileName: "t.nl" }), { name: "TamisError", message });
  }
  assert.throws(() => readNl(sampleNl, { limits: { nlBytes: 10 } }), /limit is 10/);
  assert.throws(() => readNl(sampleNl, { limits: { variables: 2 } }), /limit of 2 variables/);
});

test("a file cut off anywhere is refused, even inside its last number", () => {
  for (const bytes of [Buffer.from(sampleNl), binaryNl(sampleNl)]) {
    for (let length = 0; length < bytes.length; length++) {
      assert.throws(() => readNl(bytes.subarray(0, length)), { name: "TamisError" }, `${length} bytes`);
    }
  }
});
