import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { evaluateNodes } from "../../expression/evaluate.js";
import { ExpressionGraph } from "../../expression/graph.js";
import { parseFormula } from "./formula.js";
import { FormulaError } from "./formula-error.js";
import { FUNCTIONS } from "./functions.js";
import { Instantiator } from "./instantiator.js";

const parse = (text) => parseFormula({ text, name: "formula" });

/** The formula's value with its names as numbers, which must equal that with its names as variables. */
function evaluate(text, scope = {}) {
  const formula = parse(text);
  const graph = new ExpressionGraph();
  const instantiator = new Instantiator(formula, graph);
  const x = formula.names.map(({ name }) => scope[name]);
  for (const [k, { step }] of formula.names.entries()) instantiator.bindNumber(step, x[k]);
  instantiator.run();
  const folded = instantiator.number(formula.sides[0].step);
  assert.equal(graph.size, 0);
  for (const [k, { step }] of formula.names.entries()) instantiator.bindNode(step, graph.variable(k));
  instantiator.run();
  const node = instantiator.node(formula.sides[0].step);
  assertClose(evaluateNodes(graph, x)[node], folded, 1e-14, text);
  return folded;
}

test("precedence is that of mathematics", () => {
  const cases = {
    "-x^2": -9,
    "-x**2": -9,
    "(-x)^2": 9,
    "2^x^2": 512,
    "2^-x": 1 / 8,
    "2^-x^0*4": 2,
    "2*x^2 + 1": 19,
    "1 + x^2/3*2": 7,
    "x - 2 - 1": 0,
    "12/x/2": 2,
    "x--1": 4,
    "x++1": 4,
    "(x)/3/(x)": 1 / 3,
    "−x × 2 ÷ 4 · x": -4.5,
    ".5e1 + 1.E-1 # remark": 5.1,
    "exp[x - 3] + Math.sqrt(x + 1) + LOG10(100)": 5,
    "min(5, x, 4) + max(1, 2) + hypot(x, 4)": 10,
    "x > 2 ? 10 : log(-x)": 10,
    "if(1 < x < 2, 1, 0) + if(x >= 3 && !(x != 3), 10, 0) + (x = 3 || x <= 0)": 11,
  };
  for (const [text, expected] of Object.entries(cases)) assertClose(evaluate(text, { x: 3 }), expected, 1e-14, text);
});

test("each function agrees with Math's", () => {
  const aliases = { ln: "log", arcsin: "asin", arccos: "acos", arctan: "atan" };
  for (const [name, { arity }] of FUNCTIONS) {
    if (name === "if") continue;
    const x = name === "acosh" ? 1.7 : 0.7;
    const expected = Math[aliases[name] ?? name](x, -1.3);
    assertClose(evaluate(arity === 1 ? `${name}(x)` : `${name}(x, y)`, { x, y: -1.3 }), expected, 1e-14, name);
  }
});

test("names may be accented, dotted, quoted or reserved in JavaScript", () => {
  const text = "durée + e\u0301te\u0301*\"flow (m³/s)\" - 'in' * `a b` + new + Sepal.Length + __proto__ + durée";
  assert.deepEqual(
    parse(text).names.map(({ name }) => name),
    ["durée", "été", "flow (m³/s)", "in", "a b", "new", "Sepal.Length", "__proto__"],
  );
});

test("a mistake is reported with its range", () => {
  const cases = [
    ["a + sqr(x)", "sqr", /not a function.*"sqrt"/],
    ["a*(x + 1", "", /bracket is not closed/],
    ["a *", "", /incomplete/],
    ["2x", "x", /write \*/],
    ["flow rate + 1", "rate", /name with spaces in quotes/],
    ["1,5*x", ",", /decimals with a point/],
    ["x^(1,5)", "1,5", /decimals with a point/],
    ["x // 2", "/", /not expected/],
    ["x /* 2 */", "*", /not expected/],
    ["010 + x", "0", /malformed/],
    ["x²", "²", /with \^/],
    ["x % 2", "%", /no meaning/],
    ["1 + 'x", "'", /quote is not closed/],
    ["atan2(x) + 1", "atan2(x)", /takes 2 arguments, but has 1/],
    ["(a)(b)", "(a)(b)", /write \*/],
    ["constructor(1)", "constructor", /not a function/],
    ["1e999", "1e999", /too large/],
  ];
  for (const [text, marked, reason] of cases) {
    assert.throws(
      () => parse(text),
      (error) => {
        assert.ok(error instanceof FormulaError, text);
        assert.match(error.reason, reason);
        assert.equal(text.slice(error.start.offset, error.end.offset), marked);
        return true;
      },
    );
  }
  assert.throws(() => parse("1 +\r\n  foo(2)"), {
    message: /^formula, line 2, column 3: .*\n {4}foo\(2\)\n {4}\^\^\^$/,
  });
});

test("the longest and deepest formulas are read, and larger ones refused", () => {
  assert.equal(evaluate(`x${"+x".repeat(2499)}`, { x: 1 }), 2500);
  assert.equal(evaluate(`${"(".repeat(100)}x${"*x".repeat(2300)}${")".repeat(100)}`, { x: 1 }), 1);
  assert.throws(() => parse(`x${"+x".repeat(2500)}`), /more than 5,000 names/);
  for (const opening of ["(", "-", "x^", "abs(", "x?1:"]) {
    assert.throws(() => parse(`${opening.repeat(102)}x`), /nested more than 100 deep/);
  }
  assert.throws(() => parse(" ".repeat(1_000_001)), /longer than 1,000,000 characters/);
});
