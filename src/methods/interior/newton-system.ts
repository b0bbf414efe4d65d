import { rowDot } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { normInfinity, scaled } from "../../linalg/vector.js";
import { InertiaCorrection } from "../../subproblems/kkt/inertia-correction.js";
import type { KktSystem, Shifts } from "../../subproblems/kkt/kkt-system.js";
import type { BarrierForm } from "./barrier-form.js";
import type { Direction, Iterate } from "./barrier-iterate.js";
import type { Residuals } from "./residuals.js";

/** A multiplier is taken to be running away when it is this many times the gradient. */
const RUNAWAY_MULTIPLIER = 1e4;

/** What a Newton step aims at. */
export interface Aim {
  /** The value for each product gap·z. */
  readonly mu: number;
  /** The residual to remove, if not the iterate's own. */
  readonly residual?: Float64Array;
  /** A step whose second-order effect on those products is to be made up for (Mehrotra 1992). */
  readonly predictor?: Direction;
  /** The step only guides the choice of μ, and need not be refined. */
  readonly isProbe?: boolean;
}

/** The primal-dual Newton equations (9), reduced to a KKT system in x and y by eliminating z and the row variables. */
export class NewtonSystem {
  private readonly correction: InertiaCorrection;
  /** Σ of (11), and the curvature of a separable objective. */
  private readonly diagonal: Float64Array;
  private readonly rowDiagonal: Float64Array;
  /** Each row's own δ_c. */
  private readonly give: Float64Array;
  /** For each row, its variable with the least diagonal entry if that is below 1; otherwise −1. */
  private readonly loosest: Int32Array;
  private readonly vector: Float64Array;

  constructor(
    private readonly form: BarrierForm,
    private readonly system: KktSystem,
    private readonly residuals: Residuals,
  ) {
    this.correction = new InertiaCorrection(system);
    this.diagonal = new Float64Array(form.size);
    this.rowDiagonal = new Float64Array(system.rows);
    this.give = new Float64Array(system.rows);
    this.loosest = new Int32Array(system.rows);
    this.vector = new Float64Array(system.variables + system.rows);
  }

  get shifts(): Shifts {
    return this.correction.shifts;
  }

  /** False if no shift gives the right inertia. */
  factor({ primal, duals, multipliers }: Iterate, hessian: SymmetricMatrix, mu: number, leastShift: number): boolean {
    const { form, diagonal, rowDiagonal, loosest } = this;
    const { variables, extras } = form;
    const { variable } = form.bounds;
    const { gaps } = primal;
    if (form.substitute) diagonal.set(form.substitute.curvature);
    else diagonal.fill(0);
    for (let b = 0; b < gaps.length; b++) diagonal[variable[b]] += duals[b] / gaps[b];
    this.restrainMultipliers(multipliers, primal.form);
    rowDiagonal.set(this.give);
    loosest.fill(-1);
    for (let k = 0; k < extras.row.length; k++) {
      const i = extras.row[k];
      const entry = diagonal[variables + k];
      rowDiagonal[i] += 1 / entry;
      if (entry < (loosest[i] < 0 ? 1 : diagonal[variables + loosest[i]])) loosest[i] = k;
    }
    const blocks = { hessian, diagonal, jacobian: primal.point.jacobian, rowDiagonal };
    return this.correction.factor(blocks, 1e-8 * mu ** 0.25, leastShift);
  }

  /** Returns the relative residual of the linear system. */
  solve(iterate: Iterate, aim: Aim, out: Direction): number {
    const residual = aim.residual ?? iterate.primal.residual;
    // Until the step replaces them, `out` holds the right-hand side in v and the value wanted for each z.
    this.aimAt(iterate, aim, out);
    this.condense(out.values, residual);
    let error = 0;
    if (aim.isProbe) this.system.solveRoughly(this.vector);
    else error = this.system.solve(this.vector);
    this.expand(iterate, residual, out);
    this.recoverDuals(iterate, out);
    return error;
  }

  /**
   * Departure: where the rows leave the bounds no interior, the barrier problem has no solution and its multipliers
   * grow without limit. The paper widens the bounds (§3.5). Here the rows give way, so that x stays within them.
   */
  private restrainMultipliers(multipliers: Float64Array, { leeway, rowUnits }: BarrierForm): void {
    const limit = RUNAWAY_MULTIPLIER * Math.max(1, normInfinity(this.residuals.gradient));
    for (let i = 0; i < multipliers.length; i++) {
      const size = Math.abs(multipliers[i]);
      this.give[i] = size > limit ? (leeway * (rowUnits?.[i] ?? 1)) / size : 0;
    }
  }

  private aimAt({ primal: { gaps } }: Iterate, { mu, predictor }: Aim, { values, duals }: Direction): void {
    const { variable, sign, damping } = this.form.bounds;
    scaled(-1, this.residuals.lagrangian, values);
    for (let b = 0; b < gaps.length; b++) {
      const j = variable[b];
      duals[b] = (predictor ? mu - sign[b] * predictor.values[j] * predictor.duals[b] : mu) / gaps[b];
      values[j] += sign[b] * (duals[b] - mu * damping[b]);
    }
  }

  private condense(force: Float64Array, residual: Float64Array): void {
    const { vector, diagonal } = this;
    const { variables } = this.form;
    const { row, sign } = this.form.extras;
    vector.set(force.subarray(0, variables));
    for (let i = 0; i < residual.length; i++) vector[variables + i] = -residual[i];
    for (let k = 0; k < row.length; k++) {
      vector[variables + row[k]] -= (sign[k] * force[variables + k]) / diagonal[variables + k];
    }
  }

  private expand({ primal }: Iterate, residual: Float64Array, { values, multipliers }: Direction): void {
    const { vector, diagonal, loosest } = this;
    const { variables } = this.form;
    const { row, sign } = this.form.extras;
    const { jacobian } = primal.point;
    const { dual } = this.shifts;
    values.set(vector.subarray(0, variables));
    for (let i = 0; i < multipliers.length; i++) multipliers[i] = -vector[variables + i];
    if (row.length === 0) return;
    // Dividing by a tiny diagonal entry would magnify rounding, so such a variable takes up what its row has left.
    const remainder = vector.subarray(variables).fill(0);
    for (let k = 0; k < row.length; k++) {
      const j = variables + k;
      values[j] = (values[j] + sign[k] * multipliers[row[k]]) / diagonal[j];
      if (loosest[row[k]] !== k) remainder[row[k]] += sign[k] * values[j];
    }
    for (let i = 0; i < loosest.length; i++) {
      if (loosest[i] < 0) continue;
      const left = residual[i] + rowDot(jacobian, i, values) + (dual + this.give[i]) * multipliers[i] + remainder[i];
      values[variables + loosest[i]] = -sign[loosest[i]] * left;
    }
  }

  /** (12), and how far the step can go. */
  private recoverDuals({ primal: { gaps }, duals }: Iterate, out: Direction): void {
    const { variable, sign } = this.form.bounds;
    const { values, duals: change } = out;
    let primalRate = 0;
    let dualRate = 0;
    for (let b = 0; b < gaps.length; b++) {
      const growth = (sign[b] * values[variable[b]]) / gaps[b];
      change[b] -= duals[b] * (1 + growth);
      if (-growth > primalRate) primalRate = -growth;
      if (-change[b] > dualRate * duals[b]) dualRate = -change[b] / duals[b];
    }
    out.primalReach = 1 / primalRate;
    out.dualReach = 1 / dualRate;
  }
}
