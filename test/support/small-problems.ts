import { parseExpressionAt } from "acorn";
import { ExpressionGraph } from "../../src/expression/graph.js";
import { Op } from "../../src/expression/operators.js";
import { compileModel } from "../../src/problem/compile-model.js";
import { solveProblem } from "../../src/solver/solve.js";

const OPERATORS = { "*": Op.Multiply, "/": Op.Divide, "**": Op.Power };

/**
 * A problem for a test, in JavaScript's notation:
 * `smallProblem({ start: { x: 1, y: 2 }, bounds: { x: [0, 5] }, minimize: "x*y", subjectTo: ["x + log(y) >= 1"] })`.
 * A constraint compares with a number by <=, >= or ==, and its text is its name.
 */
export function smallProblem({ start, bounds = {}, minimize = "0", maximize, subjectTo = [] }) {
  const names = Object.keys(start);
  const graph = new ExpressionGraph();
  const parse = (text) => parseExpressionAt(text, 0, { ecmaVersion: 2022, preserveParens: true });
  const build = (node) => {
    if (node.type === "ParenthesizedExpression") return build(node.expression);
    if (node.type === "Literal") return graph.constant(node.value);
    if (node.type === "Identifier") return graph.variable(names.indexOf(node.name));
    if (node.type === "UnaryExpression") return graph.scale(-1, build(node.argument));
    if (node.type === "CallExpression") {
      return graph.unary(Op[node.callee.name.replace(/^./, (first) => first.toUpperCase())], build(node.arguments[0]));
    }
    const operands = [build(node.left), build(node.right)];
    if (node.operator in OPERATORS) return graph.binary(OPERATORS[node.operator], ...operands);
    return graph.sum(operands, [1, node.operator === "+" ? 1 : -1]);
  };
  const rows = subjectTo.map((text) => text.split(/(<=|>=|==)/));
  return compileModel({
    graph,
    objective: build(parse(maximize ?? minimize)),
    maximize: maximize !== undefined,
    constraints: Int32Array.from(rows, ([left]) => build(parse(left))),
    constraintLower: Float64Array.from(rows, ([, sign, right]) => (sign === "<=" ? -Infinity : Number(right))),
    constraintUpper: Float64Array.from(rows, ([, sign, right]) => (sign === ">=" ? Infinity : Number(right))),
    start: Float64Array.from(Object.values(start)),
    lower: Float64Array.from(names, (name) => bounds[name]?.[0] ?? -Infinity),
    upper: Float64Array.from(names, (name) => bounds[name]?.[1] ?? Infinity),
    variableName: (index) => names[index],
    constraintName: (index) => subjectTo[index],
  });
}

/** Solves a problem, or a description of one, and keeps the progress of every iteration; `trace[0]` is the start. */
export function traceSolve(problem, options = {}) {
  const trace = [];
  const result = solveProblem(problem.functions ? problem : smallProblem(problem), {
    ...options,
    onIteration: (progress) => void trace.push(progress),
  });
  return { result, trace };
}

/** The problem, and a list that receives each point at which its objective or constraints are evaluated. */
export function watched(problem) {
  const calls = [];
  const functions = Object.create(problem.functions);
  for (const kind of ["objective", "constraints", "gradient", "jacobian"]) {
    functions[kind] = (x, out) => {
      calls.push({ kind, x: [...x] });
      return problem.functions[kind](x, out);
    };
  }
  return { problem: { ...problem, functions }, calls };
}

/** Problem 71 of Hock and Schittkowski, with its published solution. */
export const FOUR_VARIABLE_EXAMPLE = {
  start: { a: 1, b: 5, c: 5, d: 1 },
  bounds: { a: [1, 5], b: [1, 5], c: [1, 5], d: [1, 5] },
  minimize: "a*d*(a + b + c) + c",
  subjectTo: ["a*b*c*d >= 25", "a**2 + b**2 + c**2 + d**2 == 40"],
  solution: { x: [1, 4.7429994, 3.8211503, 1.3794082], objective: 17.0140173 },
};
