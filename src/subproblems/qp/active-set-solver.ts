import { samePattern } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { clamp } from "../../linalg/vector.js";
import { DenseSubspace } from "./dense-subspace.js";
import { Iterate } from "./iterate.js";
import { Phases } from "./phases.js";
import type { ActiveSet, QpSolution, QpSolver, QuadraticProgram } from "./quadratic-program.js";
import { ScaledProgram } from "./scaled-program.js";
import { shorten } from "./shorten.js";
import { SparseSubspace } from "./sparse-subspace.js";

type Factorization = "dense" | "sparse";

/** Dense factors take 24n² bytes and about n³ operations. */
const LARGEST_DENSE = 1000;

export interface ActiveSetOptions {
  /** Called every so often. It may throw to abandon the solve, and the solver remains usable. */
  readonly checkpoint?: () => void;
  /** By default the program's size and density decide. */
  readonly factorization?: Factorization;
}

/** Everything that is allocated once for a pattern of rows. */
interface Workspace {
  readonly iterate: Iterate;
  readonly phases: Phases;
  readonly product: Float64Array;
}

/** A primal, inertia-controlling active-set method. docs/quadratic-programs.md describes it. */
export class ActiveSetSolver implements QpSolver {
  private readonly workspaces: { dense?: Workspace; sparse?: Workspace } = {};

  constructor(private readonly options: ActiveSetOptions = {}) {}

  solve(program: QuadraticProgram, warmStart?: ActiveSet): QpSolution {
    const factorization = this.options.factorization ?? chooseFactorization(program);
    const solution = solveIn(this.workspaceFor(program, factorization), program, warmStart);
    // Orthogonal factors tell nearly dependent rows apart to twice as many digits as a KKT matrix can.
    const mayRetry = factorization === "sparse" && program.gradient.length <= LARGEST_DENSE;
    if (solution.status !== "failed" || !mayRetry || this.options.factorization) return solution;
    return solveIn(this.workspaceFor(program, "dense"), program, warmStart);
  }

  private workspaceFor(program: QuadraticProgram, factorization: Factorization): Workspace {
    const known = this.workspaces[factorization];
    if (
      known?.iterate.x.length === program.gradient.length &&
      samePattern(known.iterate.program.matrix, program.matrix)
    ) {
      return known;
    }
    const checkpoint = this.options.checkpoint ?? ((): void => {});
    const iterate = new Iterate(new ScaledProgram(program));
    const subspace = new (factorization === "dense" ? DenseSubspace : SparseSubspace)(iterate, checkpoint);
    const product = new Float64Array(iterate.x.length);
    const workspace = { iterate, phases: new Phases(iterate, subspace, checkpoint), product };
    this.workspaces[factorization] = workspace;
    return workspace;
  }
}

function solveIn(workspace: Workspace, program: QuadraticProgram, warmStart: ActiveSet | undefined): QpSolution {
  const { iterate, phases } = workspace;
  const usable = iterate.program.load(program);
  phases.descent.pivots = 0;
  phases.guess(usable && warmStart?.length === iterate.held.length ? warmStart : undefined);
  if (!usable) return report(program, workspace, "failed");
  let status = phases.solve();
  if (warmStart && status === "failed") {
    iterate.program.loadBounds(program);
    phases.guess(undefined);
    status = phases.solve();
  }
  if (status !== "unbounded" && originIsBetter(program, workspace, status)) {
    iterate.program.loadBounds(program);
    status = phases.solveFromOrigin();
  }
  return report(program, workspace, status);
}

/** Dense factors cost about n² a pivot, and sparse ones a large multiple of the number of entries. */
function chooseFactorization({ gradient, matrix, hessian }: QuadraticProgram): Factorization {
  const entries = matrix.values.length + (hessian?.lower.values.length ?? 0) + gradient.length + matrix.rows;
  return gradient.length <= 128 || (gradient.length <= LARGEST_DENSE && gradient.length ** 2 <= 10 * entries)
    ? "dense"
    : "sparse";
}

function objectiveAt({ gradient, hessian }: QuadraticProgram, x: Float64Array, product: Float64Array): number {
  if (hessian) multiplySymmetric(hessian, x, product);
  let objective = 0;
  for (let j = 0; j < x.length; j++) objective += x[j] * (gradient[j] + (hessian ? 0.5 * product[j] : 0));
  return objective;
}

/** Whether x = 0 is feasible and beats the answer, as it can when a guess leads to a distant local minimum. */
function originIsBetter(
  program: QuadraticProgram,
  { iterate, product }: Workspace,
  status: QpSolution["status"],
): boolean {
  const { lower, upper, penalty, constraints } = iterate.program;
  let excess = 0;
  for (let k = 0; k < constraints; k++) {
    const violation = Math.max(0, lower[k], -upper[k]);
    if (penalty[k] < Infinity) excess += penalty[k] * (Math.max(0, iterate.violation(k)) - violation);
    else if (violation > 0) return false;
  }
  return status !== "optimal" || excess + objectiveAt(program, iterate.x, product) > 0;
}

function report(program: QuadraticProgram, workspace: Workspace, status: QpSolution["status"]): QpSolution {
  const { iterate, phases, product } = workspace;
  const { held, side, weight, multipliers } = iterate;
  const { variables, constraints, rowScale, lower, upper, penalty } = iterate.program;
  const solved = status === "optimal" || status === "infeasible";
  const boundMultipliers = new Float64Array(variables);
  const rowMultipliers = new Float64Array(constraints - variables);
  for (let k = 0; solved && k < constraints; k++) {
    let multiplier = side[k] === 0 ? 0 : -side[k] * weight[k];
    if (held[k] !== 0) {
      if (lower[k] === upper[k]) held[k] = multipliers[k] < 0 ? 1 : -1;
      multiplier = phases.descent.pricing.cleanMultiplier(k);
    }
    if (k < variables) boundMultipliers[k] = multiplier;
    else rowMultipliers[k - variables] = multiplier * rowScale[k - variables];
  }
  if (solved && !phases.descent.isolated) {
    shorten(iterate, phases.subspace, phases.descent);
    iterate.program.loadBounds(program);
  }

  const x = new Float64Array(variables);
  for (let j = 0; j < variables; j++) {
    const value = held[j] === 0 ? iterate.x[j] || 0 : held[j] < 0 ? program.lower[j] : program.upper[j];
    x[j] = clamp(value, program.lower[j], program.upper[j]);
  }
  const unmetRows = new Int8Array(constraints - variables);
  let freeDimension = variables;
  for (let k = 0; k < constraints; k++) {
    if (held[k] !== 0) freeDimension--;
    else if (k >= variables && (status !== "optimal" || penalty[k] < Infinity)) {
      unmetRows[k - variables] = iterate.position(k, 10);
    }
  }
  return {
    status,
    x,
    objective: objectiveAt(program, x, product),
    rowMultipliers,
    boundMultipliers,
    unmetRows,
    activeSet: held.slice(),
    pivots: phases.descent.pivots,
    freeDimension: Math.max(0, freeDimension),
  };
}
