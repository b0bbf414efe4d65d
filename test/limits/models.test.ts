import assert from "node:assert/strict";
import { test } from "node:test";
import { defaultLimits as limits } from "../../src/formats/limits.js";
import { CORNER_NL } from "../support/command-line.js";
import { nlText, sifText } from "../support/model-files.js";
import { assertRefused, run } from "./executable.js";

const header = (sizes, nonzeros = "0 0", defined = "0 0 0 0 0") =>
  `${sizes};0 1;0 0;0 1 0;0 0 0 1;0 0 0 0 0;${nonzeros};0 0;${defined}`;
const nl = (body) => `${nlText(header("1 0 1 0 0"), "b;3")}${body}`;
const sif = (...cards) => sifText("NAME          T;IE|1||1", ...cards, "ENDATA");
const lines = (count, write) => Array.from({ length: count }, (_, k) => write(k)).join(";");
const loop = (count, cards) => `IE|N||${count};DO|I|1||N;${cards};ND|`;
/** A model with these groups, whose type has a formula in T that is continued over these cards. */
const withFormula = (groups, cards) =>
  sif("VARIABLES;|X;GROUPS", groups, "GROUP TYPE;GV|F|T;GROUP USES;T|'DEFAULT'|F") +
  sifText("GROUPS        T;INDIVIDUALS;T|F;F|||0 +", cards, "F+|||T;ENDATA");

const nlFiles = {
  size: [() => limits.nlBytes + 1, /the limit is 1,073,741,824/],
  "declared variables": [() => nlText(header("2000000000 0 1 0 0"), ""), /declares 2,000,000,000 variables/],
  "declared constraints": [() => nlText(header("1 2000000000 1 0 0"), ""), /declares 2,000,000,000 constraints/],
  "declared objectives": [() => nlText(header("1 0 2000000000 0 0"), ""), /declares 2,000,000,000 objectives/],
  "declared nonzeros": [() => nlText(header("1 0 1 0 0", "2000000000 0"), ""), /declares 2,000,000,000 nonzeros/],
  "declared definitions": [
    () => nlText(header("1 0 1 0 0", "0 0", "2000000000 0 0 0 0"), ""),
    /declares 2,000,000,000 defined variables/,
  ],
  "declared terms": [() => nl("O0 0\no54\n2000000000\nv0\n"), /line 15: .*2,?000,?000,?000/],
  variables: [
    () => nlText(header("10000001 0 1 0 0"), "b") + "3\n".repeat(10_000_001),
    /limit of 10,000,000 variables/,
  ],
  nesting: [() => nl(`O0 0\n${"o41\n".repeat(10_000_001)}v0\n`), /limit of 10,000,000 levels/],
  suffixes: [() => nl("S0 1 s\n0 1\n".repeat(10_001)), /limit of 10,000 suffixes/],
  operands: [() => nl(`O0 0\no11\n1000001\n${"v0\n".repeat(1_000_001)}`), /limit of 1,000,000 operands/],
};

const sifFiles = {
  size: [() => limits.textBytes + 1, /bytes, and the limit is/],
  variables: [() => sif("VARIABLES", loop(10_000_001, "X|X(I)")), /limit of 10,000,000 variables/],
  "variables with coefficients": [
    () => sif("GROUPS;N|F;VARIABLES", loop(10_000_001, "X|X(I)|F|1.0")),
    /limit of 10,000,000 variables/,
  ],
  "nested loops": [() => sif(lines(1001, () => "DO|I|1||1")), /loops nest more than the limit of 1,000 levels/],
  "nested brackets": [
    () =>
      withFormula(
        "N|G",
        lines(26, () => `F+|||${"(".repeat(40)}`),
      ),
    /limit of 1,000 levels/,
  ],
  "cards in a loop": [
    () => sif("DO|I|1||1").replace("ENDATA\n", sifText("IE|K||1").repeat(100_001)),
    /limit of 100,000 cards/,
  ],
  "work in one loop": [() => sif("GROUPS", loop(2e9, "XN|G(I)")), /loops would run more than the limit/],
  "work in short inner loops": [
    () => sif("GROUPS;IE|2||2", loop(2e7, "DO|J|1||2;IA|K|J|1;XN|G(I,K)")),
    /loops would run more than the limit/,
  ],
  "work in a triangle of loops": [
    () => sif("GROUPS", loop(1e5, "DO|J|1||I;I+|K|I||J")),
    /loops would run more than the limit/,
  ],
  "work that real parameters steer": [
    () => sif(loop(1e5, "DO|J|1||I;RI|S|J;R(|R|COS||S;R(|R|HYPTAN||R"), "IR|M|R"),
    /loops would run more than the limit/,
  ],
  "work on arrays that may steer": [
    () => sif(loop(1e5, "DO|J|1||I;AE|A(I,J)||1.0"), "RE|R||2.0;IR|M|R"),
    /loops would run more than the limit/,
  ],
  "integer parameters": [() => sif(lines(100_001, (k) => `IE|K${k}||1`)), /limit of 100,000 integer parameters/],
  "type cards": [
    () =>
      sif(
        "ELEMENT TYPE",
        lines(100_001, (k) => `EV|T${k}|V`),
      ),
    /limit of 100,000 cards/,
  ],
  "formula length": [
    () =>
      withFormula(
        "N|G",
        lines(40_000, () => `F+|||${"T+".repeat(20)}`),
      ),
    /limit of 2,000,000 characters/,
  ],
  operations: [
    () =>
      withFormula(
        loop(1e6, "XN|G(I)"),
        lines(200, (k) => `F+|||SIN(T+${k}.5)*`),
      ),
    /limit of 150,000,000 operations/,
  ],
};

for (const [extension, files] of Object.entries({ nl: nlFiles, SIF: sifFiles })) {
  for (const [name, [contents, message]] of Object.entries(files)) {
    test(`a .${extension} file is refused for its ${name}`, () => {
      assertRefused(run("check", { [`${name}.${extension}`]: contents() }), message);
    });
  }
}

test("a file of names is refused for its size", () => {
  assertRefused(run("check", { "a.nl": CORNER_NL, "a.col": limits.textBytes + 1 }), /a\.col: .* the limit is/);
});

test("the largest text fits in the heap, even with wide characters and CRLF", () => {
  const text = Buffer.alloc(limits.textBytes, `* €${"-".repeat(57)}\r\n`);
  assertRefused(run("check", { "wide.SIF": text }), /the file is empty/);
});

test("a model of a million variables loads", () => {
  const model =
    sif(
      "VARIABLES",
      loop(1e6, "X|X(I)"),
      "GROUPS",
      loop(1e6, "XN|G(I)|X(I)|1.0"),
      "CONSTANTS;|C|'DEFAULT'|2.0",
      "GROUP TYPE;GV|F|T;GROUP USES;T|'DEFAULT'|F",
    ) + sifText("GROUPS        T;INDIVIDUALS;T|F;F|||T*T;ENDATA");
  const { status, stdout, stderr } = run("check", { "million.SIF": model }, "--json");
  assert.equal(status, 0, stderr);
  const { n, objective } = JSON.parse(stdout);
  assert.deepEqual([n, objective], [1e6, 4e6]);
});

test("a factorization that outgrows memory says so", () => {
  // Each variable is coupled to a few far-off ones, so that no ordering avoids a dense block of tens of thousands.
  const partners = [7, 13, 31, 53, 97, 211, 401, 577, 1009, 3001, 5003, 9001].map(
    (factor) => `IM|J|I|${factor};I/|Q|J||N;I*|Q|Q||N;I-|J|J||Q;IA|J|J|1;X|X(I)|X(J)|1.0`,
  );
  const model = sif("VARIABLES", loop(32_003, "X|X(I)"), "QUADRATIC", loop(32_003, partners.join(";")));
  const ending = run("solve", { "dense.SIF": model }, "--method", "interior-point");
  assertRefused(ending, /Out of memory while factoring a sparse linear system of order \d+/);
});
