import { axisOf, type Cone, coneMask } from "../../linalg/cone.js";
import { matrixFromEntries, rowIndices, type SparseMatrix } from "../../linalg/sparse-matrix.js";
import { padded } from "../../linalg/symmetric-matrix.js";
import { extended, filled, norm2, project } from "../../linalg/vector.js";
import { constantHessian } from "../../problem/check/ray.js";
import { Point } from "../../problem/point.js";
import type { Problem } from "../../problem/problem.js";
import { type ConeProgram, pathPoint } from "./cone-program.js";

/**
 * A quadratic program as (1) with equalities Az = b, where z is x and then the slacks. A cone whose entries are
 * variables with no other restriction is kept on them. Any other cone, and any inequality, gets slacks.
 */
export class StandardForm {
  /** The last outer products of its Hessian are the rows of A, with the weights `penalties`. */
  readonly program: ConeProgram;
  readonly penalties: Float64Array;
  readonly start: Float64Array;
  /** The problem's row behind each row of A, and its length there. The rows of A have about unit length. */
  readonly rows: number[] = [];
  readonly lengths: Float64Array;
  /** The variable that each row of the problem equals: its own or its slack. −1 for an equality. */
  private readonly partners: Int32Array;

  constructor(
    private readonly problem: Problem,
    start: Point,
  ) {
    const { constraintLower, constraintUpper, cones = [] } = problem;
    const { jacobian, x } = start;
    const { rowStart, columnIndex, values } = jacobian;
    const [lower, upper, z] = [[...problem.lower], [...problem.upper], [...x]];
    const partners = new Int32Array(jacobian.rows).fill(-1);
    const lengths = filled(jacobian.rows, 0).map((_, i) => norm2(values.subarray(rowStart[i], rowStart[i + 1])));
    const origin = new Point(problem, project(filled(x.length, 0), problem.lower, problem.upper));
    const isTaken = new Uint8Array(x.length);

    const isDirect = (cone: Cone): boolean =>
      new Set(cone.map((i) => columnIndex[rowStart[i]])).size === cone.length &&
      cone.every((i) => {
        const j = columnIndex[rowStart[i]];
        const isVariable =
          rowStart[i + 1] - rowStart[i] === 1 && values[rowStart[i]] === 1 && origin.constraints[i] === 0;
        return isVariable && !isTaken[j] && upper[j] === Infinity && lower[j] <= (i === axisOf(cone) ? 0 : -Infinity);
      });
    const addRow = (i: number, length: number): void => {
      this.rows.push(i);
      lengths[i] = length || 1;
      if (constraintLower[i] === constraintUpper[i]) return;
      partners[i] = z.push(start.constraints[i] / lengths[i]) - 1;
      lower.push(constraintLower[i] / lengths[i]);
      upper.push(constraintUpper[i] / lengths[i]);
    };
    for (const cone of cones) {
      const length = isDirect(cone) ? undefined : cone.reduce((longest, i) => Math.max(longest, lengths[i]), 0);
      for (const i of cone) {
        if (length !== undefined) addRow(i, length);
        else {
          const j = columnIndex[rowStart[i]];
          [partners[i], isTaken[j], lower[j]] = [j, 1, -Infinity];
        }
      }
    }
    const isInCone = coneMask(jacobian.rows, cones);
    for (let i = 0; i < jacobian.rows; i++) if (!isInCone[i]) addRow(i, lengths[i]);
    [this.partners, this.lengths] = [partners, lengths];

    const own = padded(constantHessian(problem), z.length);
    const outerWeights = extended(own.outerWeights, own.outer.rows + this.rows.length);
    this.penalties = outerWeights.subarray(own.outer.rows);
    this.program = {
      hessian: { lower: own.lower, outer: this.stack(own.outer, jacobian), outerWeights },
      lower: Float64Array.from(lower),
      upper: Float64Array.from(upper),
      cones: cones.map((cone) => cone.map((i) => partners[i])),
    };
    this.start = pathPoint(this.program, Float64Array.from(z));
  }

  /** Az − b, in the problem's order of rows, and 0 for those that are not in A. */
  residuals(z: Float64Array, { constraints }: Point): Float64Array {
    const { partners, lengths } = this;
    const residuals = new Float64Array(lengths.length);
    for (const i of this.rows) {
      const target = partners[i] < 0 ? this.problem.constraintLower[i] / lengths[i] : z[partners[i]];
      residuals[i] = constraints[i] / lengths[i] - target;
    }
    return residuals;
  }

  /** For multipliers y of Az = b: weight·∇q − Aᵀy, and the multipliers of the problem's own rows. */
  duals(point: Point, y: Float64Array, weight: number): { gradient: Float64Array; multipliers: Float64Array } {
    const multipliers = y.map((value, i) => value / this.lengths[i]);
    const gradient = extended(point.lagrangianGradient(multipliers, weight), this.start.length);
    for (const [i, j] of this.partners.entries()) {
      if (j >= point.x.length) gradient[j] = y[i];
      else if (j >= 0) multipliers[i] = gradient[j];
    }
    return { gradient, multipliers };
  }

  /** `above`, and then A. */
  private stack(above: SparseMatrix, { rowStart, columnIndex, values }: SparseMatrix): SparseMatrix {
    const [rows, columns, entries] = [[...rowIndices(above)], [...above.columnIndex], [...above.values]];
    for (const [index, i] of this.rows.entries()) {
      const add = (column: number, value: number): void => {
        rows.push(above.rows + index);
        columns.push(column);
        entries.push(value);
      };
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) add(columnIndex[k], values[k] / this.lengths[i]);
      if (this.partners[i] >= 0) add(this.partners[i], -1);
    }
    return matrixFromEntries(above.rows + this.rows.length, above.columns, rows, columns, entries);
  }
}
