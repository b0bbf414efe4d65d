import { addScaledRow } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { clamp, normInfinity } from "../../linalg/vector.js";
import type { Iterate } from "./iterate.js";
import type { KktMatrix } from "./kkt-matrix.js";
import type { ScaledProgram } from "./scaled-program.js";

const MOST_ITERATIONS = 200;
/** A shift of the Hessian up to this does not slow convergence. */
const SLIGHT_SHIFT = 1e-6;

/** Nonnegative numbers, the partner of each in a complementary pair, and the steps of both. */
class Pairs {
  readonly primal: Float64Array;
  readonly dual: Float64Array;
  readonly primalStep: Float64Array;
  readonly dualStep: Float64Array;
  /** The change wanted in each product. */
  readonly wish: Float64Array;

  constructor(readonly count: number) {
    this.primal = new Float64Array(count);
    this.dual = new Float64Array(count);
    this.primalStep = new Float64Array(count);
    this.dualStep = new Float64Array(count);
    this.wish = new Float64Array(count);
  }

  meanProduct(primalLength: number, dualLength: number): number {
    const { primal, dual, primalStep, dualStep } = this;
    let sum = 0;
    for (let i = 0; i < this.count; i++) {
      sum += (primal[i] + primalLength * primalStep[i]) * (dual[i] + dualLength * dualStep[i]);
    }
    return sum / Math.max(1, this.count);
  }

  /** Whether the step that aims at complementarity shrinks the primal member faster than the dual. */
  vanishes(i: number): boolean {
    return this.primalStep[i] / this.primal[i] < this.dualStep[i] / this.dual[i];
  }
}

function longestStep(values: Float64Array, steps: Float64Array, fraction: number): number {
  let length = 1 / fraction;
  for (let i = 0; i < values.length; i++) if (values[i] + length * steps[i] < 0) length = -values[i] / steps[i];
  return fraction * length;
}

/**
 * Guesses the whole active set at once, for programs in which thousands of constraints must change, by the
 * predictor-corrector steps of Mehrotra, SIAM J. Optim. 2 (1992). The active-set method then finishes, so nothing here
 * has to be exact. Each finite bound is a face ±(aᵀx − bound) + e = s with s ≥ 0, and e ≥ 0 only if it is elastic.
 */
export class InteriorGuess {
  private readonly program: ScaledProgram;
  /** Per face: its constraint, +1 for a lower bound or −1 for an upper, and its pair (e, weight − z) or −1. */
  private readonly faces: { constraint: number[]; sign: number[]; elastic: number[] } = {
    constraint: [],
    sign: [],
    elastic: [],
  };
  /** (s, z) for each face, then the elastic pairs. */
  private readonly pairs: Pairs;
  private readonly isEquality: Uint8Array;
  /** The multipliers of the equality rows. */
  private readonly multipliers: Float64Array;
  private readonly stiffness: Float64Array;
  private readonly lagrangianGradient: Float64Array;
  private readonly unknowns: Float64Array;
  private readonly pull: Float64Array;
  /** Per face, dz = compliance·(demand − ±aᵀdx). */
  private readonly compliance: Float64Array;
  private readonly demand: Float64Array;
  private costScale = 1;
  private shift = 0;
  /** dxᵀ·(the shift)·dx for the latest step: how far the true problem is from having settled. */
  private withheldGain = 0;

  /** Minimizes the iterate's goal and weighted violations. */
  constructor(
    private readonly iterate: Iterate,
    private readonly kkt: KktMatrix,
    private readonly checkpoint: () => void,
  ) {
    this.program = iterate.program;
    const { variables, constraints, lower, upper } = this.program;
    const { faces } = this;
    this.isEquality = new Uint8Array(constraints);
    for (let k = 0; k < constraints; k++) {
      if (iterate.weight[k] === 0) continue;
      if (lower[k] === upper[k] && iterate.weight[k] === Infinity) this.isEquality[k] = 1;
      for (let sign = 1; sign >= -1 && !this.isEquality[k]; sign -= 2) {
        if (!Number.isFinite(sign > 0 ? lower[k] : upper[k])) continue;
        faces.constraint.push(k);
        faces.sign.push(sign);
      }
    }
    let count = faces.constraint.length;
    this.compliance = new Float64Array(count);
    this.demand = new Float64Array(count);
    faces.elastic = faces.constraint.map((k) => (iterate.weight[k] < Infinity ? count++ : -1));
    this.pairs = new Pairs(count);
    this.multipliers = new Float64Array(constraints);
    this.stiffness = new Float64Array(constraints);
    this.pull = new Float64Array(constraints);
    this.lagrangianGradient = new Float64Array(variables);
    this.unknowns = new Float64Array(kkt.size);
  }

  /** Leaves its guess in the iterate's point and held constraints. False if it did not reach a feasible point. */
  run(): boolean {
    const { pairs, iterate } = this;
    const { primal, dual, primalStep, dualStep, wish } = pairs;
    this.kkt.load(iterate.isCurved);
    this.initialize();
    const initialGap = pairs.meanProduct(0, 0);
    let infeasibility = 1;
    let crawls = 0;
    for (let iteration = 1; ; iteration++) {
      this.checkpoint();
      this.factor();
      const gap = pairs.meanProduct(0, 0);
      for (let i = 0; i < pairs.count; i++) wish[i] = -primal[i] * dual[i];
      this.findStep();
      if (!(normInfinity(this.unknowns) < Infinity)) return false;
      const hasConverged =
        infeasibility < 1e-8 && (gap <= 1e-16 * initialGap || (gap < 1e-6 * initialGap && this.isDecided()));
      if (hasConverged || crawls >= 6 || iteration === MOST_ITERATIONS || gap > 1e10 * initialGap) break;

      const isShifted = this.shift > SLIGHT_SHIFT;
      const predicted = pairs.meanProduct(longestStep(primal, primalStep, 1), longestStep(dual, dualStep, 1));
      // A shifted Hessian makes short steps, and the barrier must wait for them or x jams against the wrong bounds.
      const least = !isShifted ? 1e-4 : this.withheldGain > 3e-3 * gap * pairs.count ? 0.9 : 0.2;
      const centering = gap > 0 ? clamp((predicted / gap) ** 3, least, isShifted ? least : 1) : 0;
      for (let i = 0; i < pairs.count; i++) wish[i] += centering * gap - (isShifted ? 0 : primalStep[i] * dualStep[i]);
      this.findStep();
      let primalLength = longestStep(primal, primalStep, 0.995);
      let dualLength = longestStep(dual, dualStep, 0.995);
      if (iterate.isCurved && !isShifted) primalLength = dualLength = Math.min(primalLength, dualLength);
      this.advance(primalLength, dualLength);
      infeasibility *= 1 - primalLength;
      crawls = primalLength < 1e-3 ? crawls + 1 : 0;
    }
    this.writeGuess();
    return infeasibility < 1e-6;
  }

  private initialize(): void {
    const { iterate, pairs, faces, program } = this;
    const { x, weight } = iterate;
    for (let j = 0; j < x.length; j++) x[j] = clamp(0, program.lower[j], program.upper[j]);
    iterate.measureConstraints();
    let length = 0;
    let width = 0;
    let force = iterate.goal === "objective" ? normInfinity(program.gradient) : 0;
    for (let k = 0; k < weight.length; k++) {
      if (weight[k] > 0) length = Math.max(length, iterate.violation(k));
      if (weight[k] < Infinity) force = Math.max(force, weight[k]);
      if (k < x.length && program.upper[k] - program.lower[k] < Infinity)
        width = Math.max(width, program.upper[k] - program.lower[k]);
    }
    length = Math.max(length, width > 0 ? Math.min(1, width / 2) : 1);
    if (iterate.isCurved) force = Math.max(force, (1e-2 * length) / this.kkt.scale);
    force ||= 1;
    this.costScale = iterate.isCurved ? this.kkt.scale : length / force;
    for (let face = 0; face < faces.sign.length; face++) {
      const elastic = faces.elastic[face];
      const room = this.room(face);
      const cost = this.costScale * weight[faces.constraint[face]];
      pairs.primal[face] = Math.max(room, 0) + length;
      pairs.dual[face] = Math.min(cost / 2, (this.costScale * force * length) / pairs.primal[face]);
      if (elastic < 0) continue;
      pairs.primal[elastic] = Math.max(-room, 0) + length;
      pairs.dual[elastic] = cost - pairs.dual[face];
    }
  }

  /** How far inside a face the point lies. */
  private room(face: number): number {
    const k = this.faces.constraint[face];
    const activity = this.iterate.activity[k];
    return this.faces.sign[face] > 0 ? activity - this.program.lower[k] : this.program.upper[k] - activity;
  }

  /** Factors the Newton system, shifting the Hessian until its inertia is right, and measures the dual residual. */
  private factor(): void {
    const { kkt, faces, stiffness, compliance, pull, isEquality, program, iterate, lagrangianGradient } = this;
    const { primal, dual } = this.pairs;
    const { variables, constraints } = program;
    stiffness.fill(0);
    pull.set(this.multipliers);
    for (let face = 0; face < compliance.length; face++) {
      const elastic = faces.elastic[face];
      compliance[face] = 1 / (primal[face] / dual[face] + (elastic < 0 ? 0 : primal[elastic] / dual[elastic]));
      stiffness[faces.constraint[face]] += compliance[face];
      pull[faces.constraint[face]] += faces.sign[face] * dual[face];
    }
    if (iterate.isCurved && program.hessian) multiplySymmetric(program.hessian, iterate.x, lagrangianGradient);
    else lagrangianGradient.fill(0);
    for (let j = 0; j < variables; j++) {
      const linear = iterate.goal === "objective" ? program.gradient[j] : 0;
      lagrangianGradient[j] = this.costScale * (lagrangianGradient[j] + linear) - pull[j];
      kkt.present[j] = 1 - isEquality[j];
    }
    for (let k = variables; k < constraints; k++) {
      addScaledRow(lagrangianGradient, -pull[k], program.matrix, k - variables);
      kkt.present[k] = isEquality[k] || stiffness[k] > 0 ? 1 : 0;
      kkt.diagonal[k] = isEquality[k] ? -1e-14 : -1 / stiffness[k];
    }
    for (
      this.shift = this.shift > 1e-8 ? this.shift / 3 : 0;
      ;
      this.shift = Math.max(1e-8, (this.shift < 1e-5 ? 10 : 2.5) * this.shift)
    ) {
      for (let j = 0; j < variables; j++)
        kkt.diagonal[j] = stiffness[j] + this.shift * kkt.scale * program.hessianColumnNorm[j] + 1e-14;
      if (kkt.factor() !== "indefinite" || this.shift > 2 || !iterate.isCurved || program.surelyConvex) return;
      this.checkpoint();
    }
  }

  /** The Newton step for the pairs' wishes. */
  private findStep(): void {
    const { faces, compliance, demand, pull, unknowns, isEquality, stiffness, program } = this;
    const { primal, dual, primalStep, dualStep, wish } = this.pairs;
    const { variables, constraints } = program;
    pull.fill(0);
    for (let face = 0; face < demand.length; face++) {
      const elastic = faces.elastic[face];
      demand[face] = primal[face] - this.room(face) + wish[face] / dual[face];
      if (elastic >= 0) demand[face] -= primal[elastic] + wish[elastic] / dual[elastic];
      pull[faces.constraint[face]] += faces.sign[face] * compliance[face] * demand[face];
    }
    unknowns.fill(0);
    for (let k = 0; k < constraints; k++) {
      if (this.kkt.present[k] === 0) continue;
      if (k < variables) unknowns[k] = pull[k] - this.lagrangianGradient[k];
      else unknowns[k] = isEquality[k] ? program.lower[k] - this.iterate.activity[k] : pull[k] / stiffness[k];
    }
    this.kkt.factorization.solveRefined(unknowns, unknowns);
    for (let face = 0; face < demand.length; face++) {
      const elastic = faces.elastic[face];
      const k = faces.constraint[face];
      // For a stiff row, aᵀdx from its own equation agrees with its multiplier's step where the product would not.
      const change =
        k >= variables && stiffness[k] > 1 ? (pull[k] + unknowns[k]) / stiffness[k] : program.normalDot(k, unknowns);
      dualStep[face] = compliance[face] * (demand[face] - faces.sign[face] * change);
      primalStep[face] = (wish[face] - primal[face] * dualStep[face]) / dual[face];
      if (elastic < 0) continue;
      dualStep[elastic] = -dualStep[face];
      primalStep[elastic] = (wish[elastic] + primal[elastic] * dualStep[face]) / dual[elastic];
    }
  }

  private advance(primalLength: number, dualLength: number): void {
    const { pairs, unknowns, iterate, isEquality } = this;
    const { x } = iterate;
    for (let i = 0; i < pairs.count; i++) {
      pairs.primal[i] += primalLength * pairs.primalStep[i];
      pairs.dual[i] += dualLength * pairs.dualStep[i];
    }
    this.withheldGain = 0;
    for (let j = 0; j < x.length; j++) {
      x[j] += primalLength * unknowns[j];
      this.withheldGain += this.shift * this.kkt.scale * this.program.hessianColumnNorm[j] * unknowns[j] ** 2;
    }
    for (let k = x.length; k < isEquality.length; k++)
      if (isEquality[k]) this.multipliers[k] -= dualLength * unknowns[k];
    iterate.measureConstraints();
  }

  /** Whether every pair shows clearly which of its members vanishes. Their relative steps add up to −1. */
  private isDecided(): boolean {
    const { primal, primalStep } = this.pairs;
    return primal.every((value, i) => Math.abs(Math.abs(primalStep[i] / value + 0.5) - 0.5) < 0.1);
  }

  private writeGuess(): void {
    const { faces, pairs, iterate, program } = this;
    const { x, held } = iterate;
    for (let k = 0; k < held.length; k++) held[k] = -this.isEquality[k];
    for (let face = 0; face < faces.sign.length; face++) {
      const elastic = faces.elastic[face];
      if (pairs.vanishes(face) && (elastic < 0 || pairs.vanishes(elastic)))
        held[faces.constraint[face]] = -faces.sign[face];
    }
    for (let j = 0; j < x.length; j++)
      x[j] = held[j] === 0 ? clamp(x[j], program.lower[j], program.upper[j]) : iterate.target(j);
  }
}
