import {
  type Functions,
  type RowFunctions,
  type SecondDerivatives,
  wrapResiduals,
} from "../../expression/functions.js";
import { clamp, filled, normInfinity, scaled } from "../../linalg/vector.js";
import type { Point } from "../point.js";
import type { Problem } from "../problem.js";
import { type Reformulation, unchanged } from "./reformulation.js";

/** Factors on the objective, the constraints and the variables. Only the objective's may be negative. */
export interface Scales {
  readonly objective: number;
  readonly constraints?: Float64Array;
  readonly variables?: Float64Array;
}

const times = (a: Float64Array, b: Float64Array, out: Float64Array = new Float64Array(a.length)): Float64Array => {
  for (let i = 0; i < a.length; i++) out[i] = a[i] * b[i];
  return out;
};

/** The problem in scaled terms. */
export function scaleProblem(problem: Problem, scales: Scales): Reformulation {
  if (scales.objective === 1 && !scales.constraints && !scales.variables) return unchanged(problem);
  const { objective, variables } = scales;
  const rows = scales.constraints ?? filled(problem.constraintLower.length, 1);
  const toScaled = (x: Float64Array): Float64Array => (variables ? times(x, variables) : x);
  const [lower, upper] = [toScaled(problem.lower), toScaled(problem.upper)];
  // Rounding must neither carry a point across a bound nor lift it off one.
  const toOriginal = (x: Float64Array): Float64Array =>
    variables
      ? x.map((value, j) => {
          if (value <= lower[j]) return problem.lower[j];
          return value >= upper[j] ? problem.upper[j] : clamp(value / variables[j], problem.lower[j], problem.upper[j]);
        })
      : x;
  const guess = problem.startMultipliers;

  return {
    problem: {
      ...problem,
      start: toScaled(problem.start),
      lower,
      upper,
      constraintLower: times(problem.constraintLower, rows),
      constraintUpper: times(problem.constraintUpper, rows),
      startMultipliers: guess && {
        constraints: guess.constraints?.map((value, i) => (value * objective) / rows[i]),
        bounds: guess.bounds?.map((value, j) => (value * objective) / (variables?.[j] ?? 1)),
      },
      functions: scaleFunctions(
        problem.functions,
        objective,
        rows,
        variables?.map((factor) => 1 / factor),
        toOriginal,
      ),
    },
    undo: ({ x, multipliers }) => ({
      x: toOriginal(x),
      multipliers: multipliers.map((value, i) => (value * rows[i]) / objective),
    }),
  };
}

function scaleFunctions(
  functions: Functions,
  objective: number,
  rows: Float64Array,
  columns: Float64Array | undefined,
  toOriginal: (x: Float64Array) => Float64Array,
): Functions {
  const { rowStart, columnIndex } = functions.jacobianPattern;
  const scaleRows = (inner: RowFunctions): RowFunctions => ({
    constraints(x, out) {
      inner.constraints(toOriginal(x), out);
      times(out, rows, out);
    },
    jacobian(x, values) {
      inner.jacobian(toOriginal(x), values);
      for (let i = 0; i < rows.length; i++) {
        if (rows[i] !== 1) for (let k = rowStart[i]; k < rowStart[i + 1]; k++) values[k] *= rows[i];
      }
      if (columns) for (let k = 0; k < values.length; k++) values[k] *= columns[columnIndex[k]];
    },
  });
  const scaleHessian = (hessian: SecondDerivatives): SecondDerivatives => ({
    allocate: () => hessian.allocate(),
    evaluate(x, objectiveWeight, weights, out) {
      hessian.evaluate(toOriginal(x), objectiveWeight * objective, times(weights, rows), out);
      if (!columns) return;
      const { lower, outer } = out;
      for (let i = 0; i < lower.rows; i++) {
        for (let k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
          lower.values[k] *= columns[i] * columns[lower.columnIndex[k]];
        }
      }
      for (let k = 0; k < outer.values.length; k++) outer.values[k] *= columns[outer.columnIndex[k]];
    },
    multiply(x, objectiveWeight, weights, vector, out) {
      const direction = columns ? times(vector, columns) : vector;
      hessian.multiply(toOriginal(x), objectiveWeight * objective, times(weights, rows), direction, out);
      if (columns) times(out, columns, out);
    },
  });

  return {
    objectiveDegree: functions.objectiveDegree,
    constraintDegree: functions.constraintDegree,
    jacobianPattern: functions.jacobianPattern,
    objective: (x) => objective * functions.objective(toOriginal(x)),
    gradient(x, out) {
      functions.gradient(toOriginal(x), out);
      scaled(objective, out, out);
      if (columns) times(out, columns, out);
    },
    ...scaleRows(functions),
    linearPart() {
      const part = functions.linearPart?.();
      return part && scaleRows(part);
    },
    hessian: functions.hessian && scaleHessian(functions.hessian),
    residuals:
      objective > 0
        ? wrapResiduals(functions, ({ constant, functions: inner }) => ({
            constant: objective * constant,
            functions: scaleFunctions(
              inner,
              1,
              filled(inner.jacobianPattern.rows, Math.sqrt(objective)),
              columns,
              toOriginal,
            ),
          }))
        : undefined,
    explain: (x, row) => functions.explain?.(toOriginal(x), row),
  };
}

const STEEPEST_SLOPE = 100;
const SMALLEST_FACTOR = 2 ** -27;

/**
 * Factors that bring every gradient at `point` down to at most 100 (Wächter and Biegler 2006, §3.8). They are powers
 * of two, so scaling is undone without rounding.
 */
export function gradientScales(point: Point): Scales {
  const factorFor = (slope: number): number =>
    slope > STEEPEST_SLOPE && slope < Infinity
      ? Math.max(SMALLEST_FACTOR, 2 ** Math.floor(Math.log2(STEEPEST_SLOPE / slope)))
      : 1;
  const { rows, rowStart, values } = point.jacobian;
  const constraints = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let slope = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) slope = Math.max(slope, Math.abs(values[k]));
    constraints[i] = factorFor(slope);
  }
  return {
    objective: factorFor(normInfinity(point.gradient)),
    constraints: constraints.some((factor) => factor !== 1) ? constraints : undefined,
  };
}
