import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { evaluateNodes } from "../../src/expression/evaluate.js";
import { ExpressionGraph } from "../../src/expression/graph.js";
import { FitFormula } from "../../src/modeling/formulas/fit-formula.js";
import { FormulaError } from "../../src/modeling/formulas/formula-error.js";
import { parseTextModel } from "../../src/modeling/formulas/text-model.js";
import { assertClose } from "../support/assertions.js";
import { assertModelOrError, mutations } from "./fuzzing.js";

const settings = {
  numRuns: Math.ceil(Number(process.env.TAMIS_FUZZ_RUNS ?? 1000) / 2),
  seed: Number(process.env.TAMIS_FUZZ_SEED ?? 1),
};

const words = [
  ..."( ) [ ] ^ ** - -- / // /* , ; : ? = <= >= < ! && \" ' ` # \\ . => 0 010 0x 1e999 1e-320 x y a e pi".split(" "),
  ..."var let start minimize subject new function this async log( if( Infinity __proto__".split(" "),
  ...["\n", " ", "\r", "\0", "\ud800", "é", "−", "≤"].map((text) => Buffer.from(text).toString("latin1")),
];

/** Runs a parser, and asserts that any error it throws has a range inside the text. */
function withRange(text, parse) {
  try {
    return parse();
  } catch (error) {
    assert.ok(error instanceof FormulaError, error.stack);
    assert.ok(0 <= error.start.offset && error.start.offset <= error.end.offset && error.end.offset <= text.length);
    throw error;
  }
}

const readTyped = (source, fileName) => withRange(String(source), () => parseTextModel(String(source), fileName));

/** Text with only the brackets that precedence calls for, and its value at x = 0.75, a = 1.5. */
const { expression } = fc.letrec((tie) => {
  const operand = (part, level) => (part.level < level ? `(${part.text})` : part.text);
  const infix = (sign, level, leftLevel, rightLevel, apply) =>
    fc.tuple(tie("expression"), tie("expression")).map(([left, right]) => ({
      text: operand(left, leftLevel) + sign + operand(right, rightLevel),
      value: apply(left.value, right.value),
      level,
      isTame: left.isTame && right.isTame,
    }));
  const prefix = (write, level, apply) =>
    tie("expression").map((part) => ({ text: write(part), value: apply(part.value), level, isTame: part.isTame }));
  const leaves = Object.entries({ x: 0.75, a: 1.5, 2: 2, ".5": 0.5, "3e0": 3, pi: Math.PI });
  return {
    expression: fc
      .oneof(
        { maxDepth: 4, depthSize: "large" },
        fc.constantFrom(...leaves).map(([text, value]) => ({ text, value, level: 5, isTame: true })),
        infix("+", 1, 1, 2, (left, right) => left + right),
        infix("-", 1, 1, 2, (left, right) => left - right),
        infix("*", 2, 2, 3, (left, right) => left * right),
        infix("/", 2, 2, 3, (left, right) => left / right),
        infix("^", 4, 5, 3, Math.pow),
        prefix(
          (part) => `-${operand(part, 3)}`,
          3,
          (value) => -value,
        ),
        prefix((part) => `atan(${part.text})`, 5, Math.atan),
      )
      // Away from zero and overflow, the order in which factors are multiplied cannot matter.
      .map((part) => ({ ...part, isTame: part.isTame && Math.abs(part.value) > 1e-3 && Math.abs(part.value) < 1e3 })),
  };
});

test("mutated typed models", (context) => {
  const seeds = [
    "# Valley\nlet r = 2\nvar -r <= x <= r start -1.2\nvar y, 'z z' >= 0\nminimize 100*(y - x^2)^2 +\n (1 - x)^2\n" +
      "subject to\n disc: hypot(x, y) <= r\n 0 <= if(x > 1, log(x), -x) <= 3; x*y = 'z z'\n",
    "var x\nmaximize x > 0 ? -x : x\nx >= 1",
  ];
  assertModelOrError(context, mutations(seeds, words), readTyped);
});

test("generated typed models", (context) => {
  const piece = fc.oneof(
    expression.map(({ text }) => text),
    fc.constantFrom(...words),
  );
  const line = fc.tuple(
    fc.constantFrom("", "c: ", "let b = ", "maximize ", "var z start "),
    piece,
    fc.constantFrom("", " <= ", " = "),
    piece,
  );
  const lines = fc.array(
    line.map((parts) => parts.slice(0, parts[2] ? 4 : 2).join("")),
    { maxLength: 3 },
  );
  assertModelOrError(
    context,
    lines.map((some) => `var x, a\n${some.join("\n")}`),
    readTyped,
  );
});

test("mutated fit formulas", () => {
  const seeds = ["y = a*exp(-b*x) + c", 'log(y) = a - b*"flow rate"^2/(1 + e^x)', "y = x < a ? b : max(x, a, 2)"];
  const outcomes = new Set();
  const check = (source) => {
    const text = String(source);
    try {
      const formula = withRange(text, () => new FitFormula(text, ["x", "y", "flow rate"]));
      const graph = new ExpressionGraph();
      const { predicted } = formula.instantiate(
        graph,
        formula.columns.map(() => [0.5, 2]),
      );
      assert.ok(predicted.length === 2 && predicted.every((node) => node >= 0 && node < graph.size));
      outcomes.add("read");
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      outcomes.add("refused");
    }
  };
  fc.assert(fc.property(mutations(seeds, words), check), settings);
  assert.equal(outcomes.size, 2);
});

test("generated fit formulas have the value of the tree they were written from", () => {
  let compared = 0;
  const check = ({ text, value, isTame }) => {
    const formula = new FitFormula(`y = 0*a*x + (${text})`, ["x", "y"]);
    const graph = new ExpressionGraph();
    const [node] = formula.instantiate(graph, [[0], [0.75]]).predicted;
    if (!isTame) return;
    assertClose(
      [evaluateNodes(graph, [1.5])[node], formula.predict([1.5], [[0], [0.75]])[0]],
      [value, value],
      1e-7,
      text,
    );
    compared++;
  };
  fc.assert(fc.property(expression, check), settings);
  assert.ok(compared > settings.numRuns / 4);
});
