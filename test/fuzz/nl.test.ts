import { test } from "node:test";
import fc from "fast-check";
import { readNl } from "../../src/formats/nl/read-nl.js";
import { binaryNl, nlExpression, sampleNl } from "../support/model-files.js";
import { operatorCases, operatorPoint } from "../support/nl-operators.js";
import { assertModelOrError, mutations } from "./fuzzing.js";

const read = (source, fileName) => readNl(source, { fileName });
const numbers = ["0", "1", "2", "-1", "0.5", "64", "2147483647", "4294967296", "1e308", "1e999", "-Infinity", "1e-320"];

test("mutated .nl files", (context) => {
  const everyOperator = `o54 ${operatorCases.length} ${operatorCases.map(([items]) => items).join(" ")}`;
  const texts = [sampleNl, nlExpression(everyOperator, operatorPoint)];
  const binaries = texts.flatMap((text) => [binaryNl(text), binaryNl(text, { format: "h", bigEndian: true })]);
  const words = [
    ...numbers,
    "NaN",
    "\n",
    "#",
    "\r",
    "o",
    "v",
    "f",
    "h",
    "L",
    "F",
    "\xff\xff\xff\xff",
    "\xff\xff\xff\x7f",
  ];
  assertModelOrError(context, mutations([...texts, ...binaries], words), read);
});

test("generated .nl expressions", (context) => {
  const { expression } = fc.letrec((tie) => {
    const apply = (codes, count) =>
      fc
        .tuple(fc.constantFrom(...codes), ...Array(count).fill(tie("expression")))
        .map((parts) => `o${parts.join(" ")}`);
    const leaf = fc.constantFrom("v0", "v1", "v0", "v1", ...numbers.map((number) => `n${number}`));
    return {
      expression: fc.oneof(
        { maxDepth: 4 },
        leaf,
        apply([13, 14, 15, 16, 34, 37, 38, 39, 41, 42, 43, 44, 47, 51, 52, 77, 79, "64 1 n2"], 1),
        apply([0, 1, 2, 3, 4, 5, 6, 20, 21, 22, 24, 28, 30, 48, 55, 56, 57, 58, 73, 80], 2),
        apply([35, 72, "54 3", "11 3", "12 3", "70 3", "71 3", "54 2"], 3),
      ),
    };
  });
  const files = fc.tuple(expression, fc.boolean()).map(([items, isBinary]) => {
    const text = nlExpression(items, operatorPoint);
    return isBinary ? binaryNl(text) : text;
  });
  assertModelOrError(context, files, read);
});
