import { indicesWhere } from "../../linalg/indices.js";
import { joined } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import type { Problem } from "../../problem/problem.js";

/** Variables that each enter one row, with the coefficient ±1: slacks, and the elastic variables of restoration. */
export interface RowVariables {
  readonly row: Int32Array;
  readonly sign: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The finite bounds, in the order of their variables. Bound b holds when sign·(v[variable] − value) > 0. */
export interface BoundList {
  readonly variable: Int32Array;
  readonly sign: Float64Array;
  readonly value: Float64Array;
  /** κ_d of §3.7 if the variable has no other bound, and otherwise 0. */
  readonly damping: Float64Array;
}

/** A function of all the variables that takes the place of the problem's objective. */
export interface SeparableObjective {
  value(values: Float64Array): number;
  gradient(values: Float64Array, out: Float64Array): void;
  /** The Hessian's diagonal. */
  readonly curvature: Float64Array;
}

const DAMPING = 1e-5;

/**
 * A problem with only equalities and bounds, the form (1) of Wächter and Biegler. Its variables v are x followed by
 * the row variables e, and its rows are c(x) − target ± e = 0.
 */
export class BarrierForm {
  /** The length of x. */
  readonly variables: number;
  /** The length of v. */
  readonly size: number;
  readonly bounds: BoundList;

  constructor(
    readonly problem: Problem,
    readonly target: Float64Array,
    readonly extras: RowVariables,
    /** The residual that a row may keep for each doubling of a multiplier that is running away. */
    readonly leeway: number,
    readonly substitute?: SeparableObjective,
    /** What one unit of the user's measures in each row, by default 1. `leeway` is in the user's units. */
    readonly rowUnits?: Float64Array,
  ) {
    this.variables = problem.start.length;
    this.size = this.variables + extras.row.length;
    this.bounds = listBounds(joined(problem.lower, extras.lower), joined(problem.upper, extras.upper));
  }

  residual(point: Point, values: Float64Array): Float64Array {
    const { target, variables } = this;
    const { row, sign } = this.extras;
    const { constraints } = point;
    const residual = new Float64Array(target.length);
    for (let i = 0; i < target.length; i++) residual[i] = constraints[i] - target[i];
    for (let k = 0; k < row.length; k++) residual[row[k]] += sign[k] * values[variables + k];
    return residual;
  }
}

/**
 * The problem with a slack for each inequality. The bounds of slack i are widened by `leeway`·`rowUnits[i]`, so that
 * inequalities which leave no interior between them get one (§3.5). Those of x are never widened.
 */
export function withSlacks(problem: Problem, leeway: number, rowUnits?: Float64Array): BarrierForm {
  const { constraintLower, constraintUpper } = problem;
  const row = indicesWhere(constraintLower.length, (i) => constraintLower[i] < constraintUpper[i]);
  const target = constraintLower.slice();
  const lower = new Float64Array(row.length);
  const upper = new Float64Array(row.length);
  for (let k = 0; k < row.length; k++) {
    const i = row[k];
    const widening = leeway * (rowUnits?.[i] ?? 1);
    target[i] = 0;
    lower[k] = constraintLower[i] - widening;
    upper[k] = constraintUpper[i] + widening;
  }
  return new BarrierForm(
    problem,
    target,
    { row, sign: new Float64Array(row.length).fill(-1), lower, upper },
    leeway,
    undefined,
    rowUnits,
  );
}

function listBounds(lower: Float64Array, upper: Float64Array): BoundList {
  let count = 0;
  for (let j = 0; j < lower.length; j++) count += Number(lower[j] > -Infinity) + Number(upper[j] < Infinity);
  const variable = new Int32Array(count);
  const sign = new Float64Array(count);
  const value = new Float64Array(count);
  const damping = new Float64Array(count);
  for (let j = 0, b = 0; b < count; j++) {
    for (let side = 1; side >= -1; side -= 2) {
      value[b] = side > 0 ? lower[j] : upper[j];
      if (!Number.isFinite(value[b])) continue;
      variable[b] = j;
      sign[b] = side;
      damping[b++] = upper[j] - lower[j] === Infinity ? DAMPING : 0;
    }
  }
  return { variable, sign, value, damping };
}
