import assert from "node:assert/strict";
import { Point } from "../../src/problem/point.js";
import { StepSolver } from "../../src/subproblems/sqp/step-solver.js";
import { smallProblem, traceSolve } from "./small-problems.js";

/** Problems of Hock and Schittkowski (1981). Only `hs1` keeps a bound as a bound. */
export const HS = {
  hs1: { start: { x: -2, y: 1 }, bounds: { y: [-1.5, Infinity] }, minimize: "100*(y - x*x)**2 + (1 - x)**2" },
  hs6: { start: { x: -1.2, y: 1 }, minimize: "(1 - x)**2", subjectTo: ["10*(y - x*x) == 0"] },
  hs7: { start: { x: 2, y: 2 }, minimize: "log(1 + x*x) - y", subjectTo: ["(1 + x*x)**2 + y*y == 4"] },
  hs10: { start: { x: -10, y: 10 }, minimize: "x - y", subjectTo: ["-3*x*x + 2*x*y - y*y >= -1"] },
  hs11: { start: { x: 4.9, y: 0.1 }, minimize: "(x - 5)**2 + y*y - 25", subjectTo: ["y - x*x >= 0"] },
  hs12: { start: { x: 0, y: 0 }, minimize: "x*x/2 + y*y - x*y - 7*x - 7*y", subjectTo: ["4*x*x + y*y <= 25"] },
  hs27: { start: { x: 2, y: 2, z: 2 }, minimize: "(x - 1)**2/100 + (y - x*x)**2", subjectTo: ["x + z*z == -1"] },
  hs39: { start: { a: 2, b: 2, c: 2, d: 2 }, minimize: "-a", subjectTo: ["b - a**3 - c*c == 0", "a*a - b - d*d == 0"] },
  hs61: {
    start: { x: 0, y: 0, z: 0 },
    minimize: "4*x*x + 2*y*y + 2*z*z - 33*x + 16*y - 24*z",
    subjectTo: ["3*x - 2*y*y == 7", "4*x - z*z == 11"],
  },
};

/** Full Newton steps along this circle raise both the objective and the violation. */
export const MARATOS = {
  start: { x: Math.cos(0.1), y: Math.sin(0.1) },
  minimize: "2*(x*x + y*y - 1) - x",
  subjectTo: ["x*x + y*y == 1"],
};

/**
 * `traceSolve` for one method. `steps` has each iteration with its details spread out and the one `before` it.
 * The run must end with `status`.
 */
export function runner(method) {
  return (problem, methodOptions = {}, { status = "optimal", ...options } = {}) => {
    const { result, trace } = traceSolve(problem, { method, methodOptions, ...options });
    assert.equal(result.status, status, result.message);
    const records = trace.map((progress) => ({ ...progress.details, ...progress }));
    return { result, steps: records.slice(1).map((record, k) => ({ ...record, before: records[k] })) };
  };
}

export function assertPowerOf(base, value) {
  const exponent = Math.log(value) / Math.log(base);
  assert.ok(Math.abs(exponent - Math.round(exponent)) < 1e-9, `${value} is no power of ${base}`);
}

export const rejections = ({ trials }) => trials.map(({ rejection }) => rejection);

/** The start of a problem that `smallProblem` describes. */
export function startOf(description) {
  const problem = smallProblem(description);
  return new Point(problem, problem.start);
}

export const newSolver = () => new StepSolver(() => {}, {});
