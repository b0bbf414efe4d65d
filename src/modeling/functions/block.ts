import { addScaledRow, type SparsePattern, withValues } from "../../linalg/sparse-matrix.js";
import { equal } from "../../linalg/vector.js";
import { colourColumns, columnsOf } from "../../problem/differences/colouring.js";
import { differenceHessian } from "../../problem/differences/difference-hessian.js";
import { DifferenceJacobian } from "../../problem/differences/difference-jacobian.js";
import type { Domain } from "../../problem/differences/step-scales.js";
import type { DerivativeReport } from "./types.js";
import type { UserFunction } from "./user-function.js";
import { densePattern, Layout, readVector, toPlain } from "./user-values.js";

/** The Hessian of a weighted sum of a block's rows. The pattern holds both triangles, which may differ by rounding. */
export interface BlockHessian {
  readonly source: DerivativeReport["curvature"];
  readonly pattern: SparsePattern;
  evaluate(x: Float64Array, weights: Float64Array, values: Float64Array): void;
}

/** A vector function with its Jacobian, for a function that is not traced. */
export interface Block {
  readonly pattern: SparsePattern;
  /** Good until the next call. */
  values(x: Float64Array): Float64Array;
  /** Good until the next call. */
  jacobian(x: Float64Array): Float64Array;
  /** Its second derivatives, if they can be had for at most `mostCalls` calls of the user's code each time. */
  hessian(mostCalls: number): BlockHessian | undefined;
}

/** Differences turn central once no variable has moved by more than this share of its scale since the last ones. */
const NEAR_SOLUTION = 1e-4;
/** The most calls to `hessianProduct` for one Hessian, unless exact curvature is demanded. */
const MOST_PRODUCTS = 500;

function jacobianLayout({ declaration: { given, owner }, size }: UserFunction, variables: number): Layout {
  return new Layout(given.sparsity, `${owner}.sparsity`, size, variables);
}

/** A function that is known by its values alone. */
export class DifferencedBlock implements Block {
  readonly pattern: SparsePattern;
  /** Whether a final check had to improve on the last differences that a method was given. */
  wasRough = false;
  private readonly differences: DifferenceJacobian;
  private readonly slopes: Float64Array;
  private lastX?: Float64Array;
  private quality: "none" | "forward" | "central" = "none";

  /** `centralFor` is "start" if the start may be the answer already. */
  constructor(
    readonly user: UserFunction,
    domain: Domain,
    public centralFor: "end" | "start" | "all",
  ) {
    const { given, owner } = user.declaration;
    const { length } = domain.lower;
    // A layout takes an array for each row, which a dense Jacobian that nobody reads can do without.
    this.pattern = given.sparsity
      ? jacobianLayout(user, length).pattern
      : densePattern(`${owner}.sparsity`, user.size, length);
    this.slopes = new Float64Array(this.pattern.columnIndex.length);
    const evaluate = (x: Float64Array, out: Float64Array): void => {
      // A final check may run past the clock for one value, but not for a whole gradient.
      const { budget } = user.meter.ledger;
      if (budget.isExempt) budget.shortage ??= budget.expiry;
      if (budget.isExempt && budget.shortage) out.fill(Number.NaN);
      else user.call(x, out);
    };
    this.differences = new DifferenceJacobian(evaluate, this.pattern, domain);
  }

  /** The calls that a final check takes if no step has to be revised. */
  get checkCost(): number {
    return 1 + 2 * this.differences.groups.length;
  }

  hasShrunkSteps(x: Float64Array): boolean {
    return this.differences.scales.hasShrunk(x);
  }

  /** Whether the values near x are so noisy that differences will be wider from now on. */
  adaptToNoise(x: Float64Array): boolean {
    const isNoisy = this.differences.adaptToNoise(x);
    if (isNoisy) this.quality = "none";
    return isNoisy;
  }

  values(x: Float64Array): Float64Array {
    return this.user.at(x);
  }

  jacobian(x: Float64Array): Float64Array {
    const { budget } = this.user.meter.ledger;
    const { lastX, differences } = this;
    const isRepeat = lastX !== undefined && equal(x, lastX) && this.quality !== "none";
    if (isRepeat && this.quality === "central") return this.slopes;
    const isNear = lastX
      ? x.every((value, j) => Math.abs(value - lastX[j]) <= NEAR_SOLUTION * differences.scales.magnitude(j, value))
      : this.centralFor === "start";
    if (isRepeat && !budget.isExempt && this.centralFor !== "all") return this.slopes;
    const isCentral = budget.isExempt || isNear || this.centralFor === "all";
    this.wasRough = budget.isExempt && this.quality === "forward";
    this.quality = "none";
    this.lastX = x.slice();
    differences.differentiate(x, this.user.at(x), isCentral, this.slopes);
    if (!budget.shortage) this.quality = isCentral ? "central" : "forward";
    return this.slopes;
  }

  hessian(): undefined {
    return undefined;
  }
}

/** A function with the user's own derivatives. */
export class GivenBlock implements Block {
  readonly pattern: SparsePattern;
  private readonly layout: Layout;
  private readonly slopes: Float64Array;
  private lastX?: Float64Array;

  constructor(
    readonly user: UserFunction,
    private readonly domain: Domain,
  ) {
    this.layout = jacobianLayout(user, domain.lower.length);
    this.pattern = this.layout.pattern;
    this.slopes = new Float64Array(this.pattern.columnIndex.length);
  }

  values(x: Float64Array): Float64Array {
    return this.user.at(x);
  }

  jacobian(x: Float64Array): Float64Array {
    if (this.lastX && equal(x, this.lastX)) return this.slopes;
    const { given, owner } = this.user.declaration;
    const { gradient, jacobian } = given;
    if (gradient) this.layout.read([gradient(toPlain(x))], `${owner}.gradient`, this.slopes);
    else this.layout.read(jacobian?.(toPlain(x)), `${owner}.jacobian`, this.slopes);
    this.lastX = x.slice();
    return this.slopes;
  }

  /** Jᵀ·weights. */
  weightedGradient(x: Float64Array, weights: Float64Array, out: Float64Array): void {
    const matrix = withValues(this.pattern, this.jacobian(x));
    out.fill(0);
    for (let i = 0; i < weights.length; i++) if (weights[i] !== 0) addScaledRow(out, weights[i], matrix, i);
  }

  hessian(mostCalls: number): BlockHessian | undefined {
    const { given, owner } = this.user.declaration;
    const { hessian, hessianProduct, hessianSparsity } = given;
    const size = this.pattern.columns;
    const allowed = hessian ? Infinity : hessianProduct ? Math.max(mostCalls, MOST_PRODUCTS) : mostCalls;
    if (!hessianSparsity && size > allowed) return undefined;
    const layout = new Layout(hessianSparsity, `${owner}.hessianSparsity`, size, size, true);
    const { pattern } = layout;
    if (hessian) {
      const evaluate: BlockHessian["evaluate"] = (x, weights, values) =>
        layout.read(hessian(toPlain(x), toPlain(weights)), `${owner}.hessian`, values);
      return { source: "given", pattern, evaluate };
    }
    const columns = columnsOf(pattern);
    const groups = colourColumns(pattern, columns, () => true);
    if (groups.length > Math.max(allowed, MOST_PRODUCTS)) return undefined;
    if (!hessianProduct) {
      const gradient = (x: Float64Array, weights: Float64Array, out: Float64Array): void => {
        const { budget } = this.user.meter.ledger;
        if (!this.lastX || !equal(x, this.lastX))
          budget.spend(this.user.meter.kind === "objective" ? "gradient" : "jacobian");
        this.weightedGradient(x, weights, out);
      };
      return { source: "differences", pattern, evaluate: differenceHessian(gradient, pattern, this.domain) };
    }
    const product = new Float64Array(size);
    const evaluate: BlockHessian["evaluate"] = (x, weights, values) => {
      for (const group of groups) {
        const vector = new Array<number>(size).fill(0);
        for (const j of group) vector[j] = 1;
        this.user.meter.ledger.budget.spend("hessianProducts");
        readVector(hessianProduct(toPlain(x), vector, toPlain(weights)), `${owner}.hessianProduct`, product);
        for (const j of group) {
          for (let k = columns.start[j]; k < columns.start[j + 1]; k++)
            values[columns.position[k]] = product[columns.row[k]];
        }
      }
    };
    return { source: "given", pattern, evaluate };
  }
}
