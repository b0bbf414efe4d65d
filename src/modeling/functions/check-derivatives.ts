import { fullPattern, rowIndices, type SparsePattern } from "../../linalg/sparse-matrix.js";
import { DifferenceJacobian, type Evaluator } from "../../problem/differences/difference-jacobian.js";
import type { Domain } from "../../problem/differences/step-scales.js";
import { TamisError } from "../../support/errors.js";
import { Random } from "../../support/random.js";
import type { GivenBlock } from "./block.js";

const TOLERANCE = 1e-5;
/** Up to this many entries, those that a sparsity leaves out are checked too. */
const MOST_CHECKED_IN_FULL = 1_000_000;

/** Throws an error that names the worst entry, if the user's derivatives differ from differences at x. */
export function checkDerivatives(block: GivenBlock, x: Float64Array, domain: Domain): void {
  const { user } = block;
  const { given, owner } = user.declaration;
  const check = (name: string, evaluate: Evaluator, pattern: SparsePattern, values: Float64Array): void => {
    const fault = worstEntry(evaluate, pattern, values, x, domain);
    if (!fault) return;
    const entry = name === "gradient" ? `[${fault.column}]` : `[${fault.row}][${fault.column}]`;
    const claim = fault.claimed === undefined ? "is left out by the sparsity" : `is ${fault.claimed}`;
    const estimate = Number(fault.estimate.toPrecision(7));
    throw new TamisError(
      `${owner}.${name} is wrong at the start: entry ${entry} ${claim}, but differences give ${estimate}.`,
    );
  };
  check(
    given.gradient ? "gradient" : "jacobian",
    (at, out) => void user.call(at, out),
    block.pattern,
    block.jacobian(x),
  );

  const hessian = (given.hessian || given.hessianProduct) && block.hessian(0);
  if (!hessian) return;
  const random = new Random(1);
  const weights = Float64Array.from({ length: user.size }, () =>
    user.declaration.isScalar ? 1 : random.uniform(0.5, 1.5),
  );
  const values = new Float64Array(hessian.pattern.columnIndex.length);
  hessian.evaluate(x, weights, values);
  const gradient: Evaluator = (at, out) => block.weightedGradient(at, weights, out);
  check(given.hessian ? "hessian" : "hessianProduct", gradient, hessian.pattern, values);
}

interface Fault {
  readonly row: number;
  readonly column: number;
  readonly claimed: number | undefined;
  readonly estimate: number;
}

function worstEntry(
  evaluate: Evaluator,
  given: SparsePattern,
  values: Float64Array,
  x: Float64Array,
  domain: Domain,
): Fault | undefined {
  const pattern = given.rows * given.columns <= MOST_CHECKED_IN_FULL ? fullPattern(given.rows, given.columns) : given;
  const base = new Float64Array(pattern.rows);
  const estimates = new Float64Array(pattern.columnIndex.length);
  evaluate(x, base);
  const differences = new DifferenceJacobian(evaluate, pattern, domain);
  differences.differentiate(x, base, true, estimates);

  let worst: Fault | undefined;
  let worstError = TOLERANCE;
  let next = 0;
  rowIndices(pattern).forEach((row, k) => {
    const column = pattern.columnIndex[k];
    const claimed = next < given.rowStart[row + 1] && given.columnIndex[next] === column ? values[next++] : undefined;
    const estimate = estimates[k];
    if (!Number.isFinite(estimate) || domain.lower[column] === domain.upper[column]) return;
    const rounding = (1e-4 * Math.abs(base[row])) / differences.scales.scale(column, x[column]);
    const error = Math.abs((claimed ?? 0) - estimate) / Math.max(1e-2, Math.abs(estimate), rounding);
    if (error <= worstError) return;
    worstError = Number.isNaN(error) ? Infinity : error;
    worst = { row, column, claimed, estimate };
  });
  return worst;
}
