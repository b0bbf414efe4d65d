import { PivotedColumns } from "../../linalg/dense/pivoted-columns.js";
import { addScaledRow } from "../../linalg/sparse-matrix.js";
import type { Point } from "../../problem/point.js";
import { distinctSides, type Side } from "./sides.js";

/** A side of a constraint or bound as g(x) ≤ 0. An equality is one row, turned so that g ≥ 0 at the basis's point. */
export interface WorkingRow extends Side {
  readonly isBound: boolean;
}

const MOST_HALVINGS = 60;

export function valueOfRow({ index, sign, bound, isBound }: WorkingRow, point: Point): number {
  return sign * (bound - (isBound ? point.x : point.constraints)[index]);
}

/**
 * The rows that are nearly the most violated and safely independent, with as many variables to move them by:
 * L, A and A¹ of Gu and Zhu (2014), Algorithm 2.1, steps 2 and 4. It is dense.
 */
export class WorkingBasis {
  readonly rows: readonly WorkingRow[];
  private readonly variables: PivotedColumns;

  /** `threshold` is ε₀. */
  constructor(point: Point, threshold: number, checkpoint?: () => void) {
    const { problem, largestViolation } = point;
    let rows = [
      ...distinctSides(problem.constraintLower, problem.constraintUpper).map((side) => ({ ...side, isBound: false })),
      ...distinctSides(problem.lower, problem.upper).map((side) => ({ ...side, isBound: true })),
    ].map((row): WorkingRow => (row.isEquality && valueOfRow(row, point) < 0 ? { ...row, sign: -1 } : row));

    // Departure: the paper's halving never ends if the worst rows are dependent. An independent subset then stays.
    let gradients: PivotedColumns | undefined;
    for (let width = threshold, halvings = 0; ; width /= 2, halvings++) {
      const near = rows.filter((row) => valueOfRow(row, point) >= largestViolation - width);
      if (!gradients || near.length < rows.length)
        gradients = new PivotedColumns(
          near.map((row) => gradientOf(row, point)),
          checkpoint,
        );
      rows = near;
      if (gradients.gramDeterminant >= width || halvings === MOST_HALVINGS) break;
    }
    this.rows = gradients.independent.map((k) => rows[k]);
    const kept = this.rows.map((row) => gradientOf(row, point));
    this.variables = new PivotedColumns(
      Array.from(point.x, (_, j) => Float64Array.from(kept, (gradient) => gradient[j])),
      checkpoint,
    );
  }

  /** The step in the basic variables alone that changes each row, to first order, by the amount given for it. */
  stepFor(change: (row: WorkingRow) => number): Float64Array {
    return this.variables.basicSolution(Float64Array.from(this.rows, change));
  }
}

function gradientOf({ index, sign, isBound }: WorkingRow, point: Point): Float64Array {
  const gradient = new Float64Array(point.x.length);
  if (isBound) gradient[index] = -sign;
  else addScaledRow(gradient, -sign, point.jacobian, index);
  return gradient;
}
