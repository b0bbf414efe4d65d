import { gather, indicesWhere } from "../../linalg/indices.js";
import { type SparseMatrix, type SparsePattern, withValues } from "../../linalg/sparse-matrix.js";
import { padded, type SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { clamp, dot, equal, extended, joined } from "../../linalg/vector.js";
import { Point } from "../point.js";
import type { Bounds } from "../problem.js";

/**
 * A problem restated as C(z) = 0 with bounds on z = (x, s): each inequality gets a slack that takes over its bounds.
 * It converts values and derivatives, wherever they come from, and evaluates nothing. Rows keep their multipliers.
 */
export class SlackForm {
  /** The length of x. */
  readonly variables: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The row of each slack. */
  private readonly slackRows: Int32Array;
  private readonly pattern: SparsePattern;

  constructor(
    private readonly bounds: Bounds,
    jacobianPattern: SparsePattern,
  ) {
    const { lower, upper, constraintLower, constraintUpper } = bounds;
    this.variables = lower.length;
    this.slackRows = indicesWhere(constraintLower.length, (i) => constraintLower[i] !== constraintUpper[i]);
    this.lower = joined(lower, gather(constraintLower, this.slackRows));
    this.upper = joined(upper, gather(constraintUpper, this.slackRows));
    this.pattern = withSlackColumns(jacobianPattern, this.slackRows);
  }

  /** x with the slacks that make ‖C‖ least. */
  withSlacks(x: Float64Array, constraints: Float64Array): Float64Array {
    const z = joined(x, gather(constraints, this.slackRows));
    for (let j = x.length; j < z.length; j++) z[j] = clamp(z[j], this.lower[j], this.upper[j]);
    return z;
  }

  /** z + length·direction within the bounds, and exactly on those that it reaches. */
  moved(z: Float64Array, direction: Float64Array, length = 1): Float64Array {
    const { lower, upper } = this;
    return z.map((value, j) => {
      const move = length * direction[j];
      if (move <= lower[j] - value) return lower[j];
      return move >= upper[j] - value ? upper[j] : clamp(value + move, lower[j], upper[j]);
    });
  }

  /** C(z), given c(x). */
  residual(z: Float64Array, constraints: Float64Array): Float64Array {
    const { slackRows, variables, bounds } = this;
    const residual = constraints.map((value, i) => value - bounds.constraintLower[i]);
    for (let k = 0; k < slackRows.length; k++) residual[slackRows[k]] = constraints[slackRows[k]] - z[variables + k];
    return residual;
  }

  gradient(gradient: Float64Array): Float64Array {
    return extended(gradient, this.lower.length);
  }

  /** [J, −I]. */
  jacobian({ rows, rowStart, values }: SparseMatrix): SparseMatrix {
    const result = withValues(this.pattern);
    result.values.fill(-1);
    for (let i = 0; i < rows; i++) {
      for (let k = rowStart[i], at = result.rowStart[i]; k < rowStart[i + 1]; k++) result.values[at++] = values[k];
    }
    return result;
  }

  /** diag(H, 0). It shares the values of H. */
  hessian(hessian: SymmetricMatrix): SymmetricMatrix {
    return padded(hessian, this.lower.length);
  }
}

/** The pattern with a further column for each of these ascending rows, whose one entry is in that row. */
function withSlackColumns(pattern: SparsePattern, slackRows: Int32Array): SparsePattern {
  const { rows, columns } = pattern;
  const rowStart = new Int32Array(rows + 1);
  const columnIndex = new Int32Array(pattern.columnIndex.length + slackRows.length);
  for (let i = 0, slack = 0, at = 0; i < rows; i++) {
    for (let k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++) columnIndex[at++] = pattern.columnIndex[k];
    if (slackRows[slack] === i) columnIndex[at++] = columns + slack++;
    rowStart[i + 1] = at;
  }
  return { rows, columns: columns + slackRows.length, rowStart, columnIndex };
}

/** A `Point` together with its slacks. As there, each quantity is worked out when first read. */
export class SlackPoint {
  private knownResidual?: Float64Array;
  private knownGradient?: Float64Array;
  private knownJacobian?: SparseMatrix;

  constructor(
    readonly form: SlackForm,
    readonly point: Point,
    readonly z: Float64Array = form.withSlacks(point.x, point.constraints),
  ) {}

  /** The point with the best slacks, in a new form of its problem. */
  static at(point: Point): SlackPoint {
    return new SlackPoint(new SlackForm(point.problem, point.problem.functions.jacobianPattern), point);
  }

  /** A move of the slacks alone costs no evaluation. */
  moved(direction: Float64Array, length = 1): SlackPoint {
    const { form, point } = this;
    const z = form.moved(this.z, direction, length);
    const x = z.slice(0, form.variables);
    return new SlackPoint(form, equal(x, point.x) ? point : new Point(point.problem, x), z);
  }

  get lower(): Float64Array {
    return this.form.lower;
  }

  get upper(): Float64Array {
    return this.form.upper;
  }

  get objective(): number {
    return this.point.objective;
  }

  /** C(z). */
  get residual(): Float64Array {
    this.knownResidual ??= this.form.residual(this.z, this.point.constraints);
    return this.knownResidual;
  }

  /** ½‖C‖². */
  get violation(): number {
    return dot(this.residual, this.residual) / 2;
  }

  get gradient(): Float64Array {
    this.knownGradient ??= this.form.gradient(this.point.gradient);
    return this.knownGradient;
  }

  get jacobian(): SparseMatrix {
    this.knownJacobian ??= this.form.jacobian(this.point.jacobian);
    return this.knownJacobian;
  }
}
