import assert from "node:assert/strict";
import { test } from "node:test";
import { createContext, runInContext } from "node:vm";
import fc from "fast-check";
import { ExpressionGraph } from "../../src/expression/graph.js";
import { trace, variableNodes } from "../../src/modeling/tracing/trace.js";
import { Random } from "../../src/support/random.js";
import { randomProgram } from "../support/random-programs.js";

const runs = Number(process.env.TAMIS_FUZZ_RUNS ?? 1000);
const seed = Number(process.env.TAMIS_FUZZ_SEED ?? 1);

// biome-ignore format: a word list
const OPERANDS = [
  "x", "a", "list", "box", "bump", "this", "arguments", "null", "undefined", "NaN", "-1", "1e9", "0.5", "2n", "/a/",
  "'length'", "'__proto__'", "[]", "[x, x]", "({})", "Math", "Array", "Object", "Float64Array", "Int8Array", "data",
  "x[0]", "(x[1] > 0)", "(() => list)", "new Array(3)", "__values", "Number", "isNaN",
];
// biome-ignore format: a word list
const MEMBERS = [
  "map", "reduce", "filter", "find", "some", "push", "pop", "splice", "unshift", "fill", "sort", "flat", "flatMap", "set",
  "slice", "subarray", "concat", "at", "indexOf", "from", "assign", "keys", "entries", "call", "apply", "max", "hypot",
  "length", "constructor",
];
const OPERATORS = ["+", "**", "%", "|", "<", "===", "==", "&&", "??", ",", "in", "instanceof"];

const { expression } = fc.letrec((tie) => {
  const part = tie("expression");
  const member = fc.constantFrom(...MEMBERS);
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...OPERANDS),
      fc.tuple(part, fc.constantFrom(...OPERATORS), part).map(([a, operator, b]) => `((${a}) ${operator} (${b}))`),
      fc.tuple(part, member, fc.array(part, { maxLength: 3 })).map(([a, name, rest]) => `(${a}).${name}(${rest})`),
      fc.tuple(fc.constantFrom("list", "x", "data"), member, part).map(([a, name, b]) => `${a}.${name}(${b})`),
      fc.tuple(part, part, part).map(([a, b, c]) => `((${a})[${b}] = ${c})`),
      fc.tuple(part, part, part).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
      fc.tuple(part, part).map(([a, b]) => `(${a})(...${b})`),
    ),
  };
});

/** A valid program in which a few operands have been replaced by arbitrary expressions. */
const mutated = fc
  .tuple(fc.noBias(fc.nat()), fc.array(fc.tuple(fc.noBias(fc.nat(1e6)), expression), { maxLength: 3 }))
  .map(([programSeed, edits]) =>
    edits.reduce(
      (source, [place, text]) => {
        const at = place % source.length;
        return source.slice(0, at) + source.slice(at).replace(/x\[\d\]|\d\.\d\d/, () => `(${text})`);
      },
      randomProgram(new Random(programSeed)),
    ),
  );

const generated = expression.map(
  (text) => `(x) => { let a = 1, list = [...x], box = {}, bump = (v) => v; return ${text}; }`,
);

test("every function ends in a sound graph or a stated reason, and leaves its scope alone", (context) => {
  const realm = createContext();
  const outcomes = { graphs: 0, reasons: 0 };
  const check = (source) => {
    const scope = { data: [1, [2], { p: 3 }] };
    const graph = new ExpressionGraph();
    const { outputs, reason } = trace(runInContext(source, realm), graph, [variableNodes(graph, 3)], {
      scope,
      steps: 50_000,
    });
    assert.deepEqual(scope, { data: [1, [2], { p: 3 }] });
    outcomes[outputs ? "graphs" : "reasons"]++;
    if (!outputs) return assert.match(reason, /^[a-z]+ \S/);
    assert.ok(outputs.every((node) => node >= 0 && node < graph.size));
    for (let node = 0; node < graph.size; node++) {
      const operands = graph.operand.subarray(graph.operandStart[node], graph.operandStart[node + 1]);
      assert.ok(operands.every((operand) => operand >= 0 && operand < node));
    }
  };
  for (const inputs of [mutated, generated])
    fc.assert(fc.property(inputs, check), { numRuns: Math.ceil(runs / 2), seed });
  context.diagnostic(`${outcomes.graphs} graphs, ${outcomes.reasons} reasons`);
  assert.ok(outcomes.graphs > 0 && outcomes.reasons > 0);
});
