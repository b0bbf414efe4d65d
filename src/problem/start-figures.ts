import { addScaledRow, transpose } from "../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../linalg/symmetric-matrix.js";
import { clamp, filled, norm2 } from "../linalg/vector.js";
import type { Problem } from "./problem.js";

/** A fingerprint of a problem at its start point, for comparing readers. Matrices are measured by Frobenius norms. */
export interface StartFigures {
  readonly n: number;
  readonly m: number;
  /** In the model's own sign. */
  readonly objective: number;
  readonly gradientNorm: number;
  /** The 2-norm of the amounts by which the constraints are violated. Bounds on variables do not count. */
  readonly violationNorm: number;
  readonly jacobianNorm: number;
  /** Of the objective. NaN if second derivatives are unknown. */
  readonly hessianNorm: number;
  /** Of the sum of all the constraints. NaN if second derivatives are unknown. */
  readonly constraintHessianNorm: number;
}

/** The figures at the start point as given, which is not moved into the bounds. */
export function startFigures({ functions, start, constraintLower, constraintUpper }: Problem): StartFigures {
  const n = start.length;
  const m = constraintLower.length;
  const gradient = new Float64Array(n);
  const constraints = new Float64Array(m);
  const jacobian = new Float64Array(functions.jacobianPattern.columnIndex.length);
  functions.gradient(start, gradient);
  functions.constraints(start, constraints);
  functions.jacobian(start, jacobian);

  const hessian = functions.hessian?.allocate();
  const hessianNorm = (objectiveWeight: number, constraintWeight: number): number => {
    if (!hessian) return Number.NaN;
    functions.hessian?.evaluate(start, objectiveWeight, filled(m, constraintWeight), hessian);
    return frobeniusNorm(hessian);
  };
  return {
    n,
    m,
    objective: functions.objective(start),
    gradientNorm: norm2(gradient),
    violationNorm: norm2(constraints.map((value, i) => value - clamp(value, constraintLower[i], constraintUpper[i]))),
    jacobianNorm: norm2(jacobian),
    hessianNorm: hessianNorm(1, 0),
    constraintHessianNorm: hessianNorm(0, 1),
  };
}

/** ‖S + Σ wₖvₖvₖᵀ‖² = ‖S‖² + 2·Σ wₖ·vₖᵀSvₖ + Σ wₖwₗ·(vₖ·vₗ)², so no outer product is formed. */
function frobeniusNorm({ lower, outer, outerWeights }: SymmetricMatrix): number {
  const { rowStart, columnIndex, values } = lower;
  const bothTriangles = values.map((value) => Math.SQRT2 * value);
  for (let i = 0; i < lower.rows; i++) {
    const last = rowStart[i + 1] - 1;
    if (last >= rowStart[i] && columnIndex[last] === i) bothTriangles[last] = values[last];
  }
  if (outer.rows === 0) return norm2(bothTriangles);

  const byVariable = transpose(outer);
  const vector = new Float64Array(lower.rows);
  const products = new Float64Array(outer.rows);
  let squares = norm2(bothTriangles) ** 2;
  for (let row = 0; row < outer.rows; row++) {
    const support = outer.columnIndex.subarray(outer.rowStart[row], outer.rowStart[row + 1]);
    addScaledRow(vector, 1, outer, row);
    products.fill(0);
    let sum = 0;
    for (const i of support) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        sum += (columnIndex[k] === i ? 2 : 4) * vector[i] * values[k] * vector[columnIndex[k]];
      }
      addScaledRow(products, vector[i], byVariable, i);
    }
    for (let other = 0; other < outer.rows; other++) sum += outerWeights[other] * products[other] ** 2;
    squares += outerWeights[row] * sum;
    for (const i of support) vector[i] = 0;
  }
  return Math.sqrt(Math.max(squares, 0));
}
