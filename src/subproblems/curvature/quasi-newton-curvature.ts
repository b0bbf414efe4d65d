import { Degree } from "../../expression/functions.js";
import { gather, indicesWhere } from "../../linalg/indices.js";
import { addScaledRow } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { allFinite, combine, normInfinity, scaled } from "../../linalg/vector.js";
import type { Point } from "../../problem/point.js";
import type { Problem } from "../../problem/problem.js";
import type { Approximation } from "./approximation.js";
import type { Curvature } from "./curvature.js";

/** Curvature learnt from the Lagrangian's gradient at successive points, both taken with the newer multipliers. */
export class QuasiNewtonCurvature implements Curvature {
  readonly isExact = false;
  private previous?: Point;

  constructor(private readonly approximation: Approximation) {}

  at(point: Point, multipliers: Float64Array, objectiveWeight = 1): SymmetricMatrix {
    const { previous, approximation } = this;
    this.previous = point;
    if (!previous || previous === point) return approximation.matrix;
    const step = gather(combine(point.x, -1, previous.x), approximation.variables);
    const change = gather(gradientChange(previous, point, multipliers, objectiveWeight), approximation.variables);
    if (normInfinity(step) > 0 && allFinite(change)) approximation.learn({ step, change });
    return approximation.matrix;
  }
}

/** Differences are taken term by term, so that large multipliers on linear terms add no rounding error. */
function gradientChange(from: Point, to: Point, multipliers: Float64Array, objectiveWeight: number): Float64Array {
  const change =
    objectiveWeight === 0
      ? new Float64Array(to.x.length)
      : scaled(objectiveWeight, combine(to.gradient, -1, from.gradient));
  const difference = { ...to.jacobian, values: combine(to.jacobian.values, -1, from.jacobian.values) };
  for (let i = 0; i < multipliers.length; i++) {
    if (multipliers[i] !== 0) addScaledRow(change, -multipliers[i], difference, i);
  }
  return change;
}

/** The variables that are not known to enter every function linearly. */
export function nonlinearVariables({ functions, start }: Problem): Int32Array {
  const isNonlinear = new Uint8Array(start.length).fill(functions.objectiveDegree === Degree.Linear ? 0 : 1);
  const { rows, rowStart, columnIndex } = functions.jacobianPattern;
  for (let i = 0; i < rows; i++) {
    if (functions.constraintDegree[i] === Degree.Linear) continue;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) isNonlinear[columnIndex[k]] = 1;
  }
  return indicesWhere(start.length, (j) => isNonlinear[j] === 1);
}
