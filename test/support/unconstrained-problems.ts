import { Degree } from "../../src/expression/functions.js";
import { emptyPattern, fullPattern, withValues } from "../../src/linalg/sparse-matrix.js";
import { multiplySymmetric, symmetricFromLower } from "../../src/linalg/symmetric-matrix.js";
import { filled } from "../../src/linalg/vector.js";
import { lowerTriangle } from "./symmetric-systems.js";

// Descriptions for `smallProblem`.
export const ROSENBROCK = { start: { x: -1.2, y: 1 }, minimize: "100*(y - x*x)**2 + (1 - x)**2" };
/** Convex, but Newton's method sends x to −x³. */
export const HYPERBOLA = { start: { x: 2 }, minimize: "sqrt(1 + x*x)" };
/** The gradient never leaves the line y = 0, which leads to a saddle. The minima are (0, ±1), with f = −1/2. */
export const SADDLE = { start: { x: 1, y: 0 }, minimize: "x*x - y*y + y**4/2" };
/** Newton's step from here is to x = −80, where the logarithm is undefined. The minimum is at 1. */
export const LOGARITHM = { start: { x: 10 }, minimize: "x - log(x)" };

/** Rosenbrock's function chained over `size` variables: nonconvex, with many rejected steps. */
export function chainedRosenbrock(size) {
  const names = Array.from({ length: size }, (_, j) => `x${j}`);
  return {
    start: Object.fromEntries(names.map((name, j) => [name, j % 2 ? 1 : -1.2])),
    minimize: names
      .slice(1)
      .map((name, j) => `100*(${name} - ${names[j]}**2)**2 + (1 - ${names[j]})**2`)
      .join(" + "),
  };
}

/** Each iteration of a trace, with the one before it. */
export const steps = (trace) => trace.slice(1).map((after, k) => ({ ...after, before: trace[k] }));

/** The `ModelHessian` of a symmetric matrix, given by its rows. */
export function hessianOf(rows) {
  const lower = lowerTriangle(rows.length, (add) => {
    for (let i = 0; i < rows.length; i++) for (let j = 0; j <= i; j++) add(i, j, rows[i][j]);
  });
  const matrix = symmetricFromLower(lower);
  return { matrix: () => matrix, multiply: (vector, out) => void multiplySymmetric(matrix, vector, out) };
}

export const diagonalRows = (entries) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

/** Rows with standard normal entries, plus `shift` on the diagonal. */
export function randomSymmetricRows(random, size, shift = 0) {
  const rows = diagonalRows(Array.from({ length: size }, () => shift + random.normal()));
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) rows[i][j] = rows[j][i] = random.normal();
  return rows;
}

export const times = (rows, vector) =>
  Float64Array.from(rows, (row) => row.reduce((sum, entry, j) => sum + entry * vector[j], 0));

export const denseMatrix = (rows) =>
  withValues(fullPattern(rows.length, rows[0].length), Float64Array.from(rows.flat()));

/** A function of one variable whose `curvature` need not be its second derivative. */
export function withModelCurvature(start, { value, slope, curvature }) {
  const none = new Float64Array(0);
  const functions = {
    objectiveDegree: Degree.General,
    constraintDegree: new Uint8Array(0),
    jacobianPattern: emptyPattern(0, 1),
    objective: ([x]) => value(x),
    gradient: ([x], out) => out.fill(slope(x)),
    constraints() {},
    jacobian() {},
    hessian: {
      allocate: () => hessianOf([[1]]).matrix(),
      evaluate: ([x], _weight, _weights, out) => out.lower.values.fill(curvature(x)),
      multiply: ([x], _weight, _weights, [entry], out) => out.fill(curvature(x) * entry),
    },
  };
  const bounds = { lower: filled(1, -Infinity), upper: filled(1, Infinity) };
  return { start: filled(1, start), ...bounds, constraintLower: none, constraintUpper: none, functions };
}
