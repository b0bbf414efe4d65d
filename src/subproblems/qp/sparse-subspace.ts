import { addScaledRow } from "../../linalg/sparse-matrix.js";
import { addScaled, combine, dot, normInfinity } from "../../linalg/vector.js";
import { Random } from "../../support/random.js";
import type { Iterate } from "./iterate.js";
import type { KktMatrix } from "./kkt-matrix.js";
import { SparseFactors } from "./sparse-factors.js";
import type { Direction, Subspace } from "./subspace.js";

/** A normal this close, relatively, to the span of the held normals counts as dependent on them. */
const DEPENDENCE = 1e-9;
/** A direction is nearly flat when its curvature is this small against the shift's. */
const NEARLY_FLAT = 1e-3;

/**
 * Directions from a sparse KKT system. If the Hessian is positive definite on the null space, all of it is the convex
 * part. Otherwise none is, and the shifted system preconditions conjugate gradients, which end at the minimum or on a
 * direction without positive curvature: Gould and Toint, "An iterative working-set method for large-scale nonconvex
 * quadratic programming", Appl. Numer. Math. 43 (2002).
 */
export class SparseSubspace implements Subspace {
  private known: SparseFactors | undefined;
  private unknowns = new Float64Array(0);
  /** A gradient less its part along the held normals. */
  private readonly reduced: Float64Array;
  private readonly preconditioned: Float64Array;
  private readonly conjugate: Float64Array;
  private readonly product: Float64Array;
  private readonly noise: Float64Array;
  /** The gradient for which `multipliers` were last found, which is forgotten when the held constraints change. */
  private readonly pricedGradient: Float64Array;
  private readonly multipliers: Float64Array;
  private isPriced = false;
  private dimension = 0;

  constructor(
    private readonly iterate: Iterate,
    private readonly checkpoint: () => void,
  ) {
    const { variables, constraints } = iterate.program;
    this.reduced = new Float64Array(variables);
    this.preconditioned = new Float64Array(variables);
    this.conjugate = new Float64Array(variables);
    this.product = new Float64Array(variables);
    this.noise = new Float64Array(variables);
    this.pricedGradient = new Float64Array(variables);
    this.multipliers = new Float64Array(constraints);
  }

  get kkt(): KktMatrix {
    this.prepare();
    return this.factors.kkt;
  }

  get strictlyConvex(): boolean {
    return this.dimension === 0 || (this.iterate.isCurved && this.factors.level === 0);
  }

  private get factors(): SparseFactors {
    this.known ??= new SparseFactors(this.iterate, this.checkpoint);
    if (this.unknowns.length !== this.known.kkt.size) this.unknowns = new Float64Array(this.known.kkt.size);
    return this.known;
  }

  factor(): void {
    this.prepare();
    this.factors.factor(0, this.factors.level - 1);
    this.noteChange();
  }

  changeGoal(): void {
    if (this.iterate.program.hessian) this.factor();
  }

  hold(constraint: number, side: number): boolean {
    const { reduced, iterate } = this;
    const { program, held } = iterate;
    const freeNorm = program.freeNorm(constraint, held);
    if (this.dimension === 0 || freeNorm === 0) return false;
    reduced.fill(0);
    if (constraint < program.variables) reduced[constraint] = 1;
    else addScaledRow(reduced, 1, program.matrix, constraint - program.variables);
    this.project();
    if (!(normInfinity(reduced) > DEPENDENCE * freeNorm + 1e-14 * normInfinity(this.noise))) return false;
    held[constraint] = side;
    this.factors.update(constraint);
    this.noteChange();
    return held[constraint] !== 0;
  }

  release(constraint: number): void {
    this.iterate.held[constraint] = 0;
    this.factors.update(constraint);
    this.noteChange();
  }

  correction(residual: Float64Array, step: Float64Array): void {
    const { factors, unknowns } = this;
    unknowns.fill(0);
    for (let k = step.length; k < residual.length; k++) unknowns[k] = residual[k];
    factors.solve(unknowns);
    step.set(unknowns.subarray(0, step.length));
  }

  newtonDirection(direction: Direction): boolean {
    if (this.dimension === 0 || !this.strictlyConvex || !this.projectGradient(2e-16)) return false;
    const { vector } = direction;
    for (let j = 0; j < vector.length; j++) vector[j] = -this.preconditioned[j];
    direction.slope = dot(this.reduced, vector);
    direction.curvature = -direction.slope;
    return direction.curvature > 0;
  }

  descentDirection(direction: Direction): "ray" | "none" {
    const { iterate, factors } = this;
    if (this.strictlyConvex || !this.projectGradient(1e-13 * iterate.leniency)) return "none";
    if (!iterate.isCurved) {
      for (let j = 0; j < direction.vector.length; j++) direction.vector[j] = -this.preconditioned[j];
      direction.slope = dot(this.reduced, direction.vector);
      direction.curvature = iterate.goal === "length" ? -direction.slope : 0;
    } else if (!this.conjugateGradients(direction, factors.isLevelLeast ? 30 : 8) && !factors.isLevelLeast) {
      // Slow convergence means that the shift is larger than the constraints now held require.
      this.factors.factor(Math.max(0, factors.level - 2));
      this.noteChange();
    }
    return -direction.slope > iterate.slopeNoise(direction.vector) ? "ray" : "none";
  }

  negativeCurvature(direction: Direction): boolean {
    const { factors, reduced } = this;
    if (this.strictlyConvex || !this.iterate.isCurved || factors.level <= 1) return false;
    factors.factor(0);
    this.noteChange();
    if (factors.level <= 1) return false;
    // Conjugate gradients from an arbitrary gradient cannot converge without meeting the negative curvature.
    const random = new Random(1);
    for (let j = 0; j < reduced.length; j++) reduced[j] = random.normal();
    this.project();
    this.conjugateGradients(direction, 200, true);
    return direction.curvature < 0;
  }

  rowMultipliers(): void {
    const { gradient, multipliers } = this.iterate;
    if (!this.isPriced || !gradient.every((value, j) => value === this.pricedGradient[j])) this.projectGradient(0);
    multipliers.set(this.multipliers);
  }

  /** Discards an analysis that the program's Hessian has outgrown. */
  private prepare(): void {
    if (!this.known?.kkt.fits()) this.known = undefined;
  }

  private noteChange(): void {
    const { held, program } = this.iterate;
    this.isPriced = false;
    this.dimension = program.variables;
    for (let k = 0; k < held.length; k++) if (held[k] !== 0) this.dimension--;
  }

  /** Projects the goal's gradient and keeps the multipliers. False if what remains is within this relative noise. */
  private projectGradient(tolerance: number): boolean {
    const { reduced, noise, unknowns } = this;
    const { gradient, gradientMagnitude, held } = this.iterate;
    reduced.set(gradient);
    this.project();
    for (let k = gradient.length; k < held.length; k++) this.multipliers[k] = unknowns[k];
    this.pricedGradient.set(gradient);
    this.isPriced = true;
    const floor = 0.1 * normInfinity(noise);
    for (let j = 0; j < reduced.length; j++) {
      if (Math.abs(reduced[j]) > tolerance * (gradientMagnitude[j] + noise[j] + floor)) return true;
    }
    return false;
  }

  /**
   * Solves M·u + Aᵀλ = r with A·u = 0 for the factored Hessian M, leaves u in `preconditioned`, and subtracts Aᵀλ from
   * r = `reduced`, so that products with r lose no digits to it. `noise` gets the magnitudes subtracted.
   */
  private project(): void {
    const { factors, unknowns, reduced, noise } = this;
    const { held, program } = this.iterate;
    const { rowStart, columnIndex, values } = program.matrix;
    const n = program.variables;
    unknowns.fill(0);
    unknowns.set(reduced);
    factors.solve(unknowns);
    noise.fill(0);
    for (let k = n; k < held.length; k++) {
      if (held[k] === 0) continue;
      for (let at = rowStart[k - n], end = rowStart[k - n + 1]; at < end; at++) {
        reduced[columnIndex[at]] -= unknowns[k] * values[at];
        noise[columnIndex[at]] += Math.abs(unknowns[k] * values[at]);
      }
    }
    for (let j = 0; j < n; j++) {
      this.preconditioned[j] = factors.kkt.scale * unknowns[j];
      if (held[j] !== 0) reduced[j] = noise[j] = 0;
    }
  }

  /**
   * A preconditioned gradient that is nearly flat still has a small curved part, which would stop an endless ray at a
   * huge distance. Two steps of inverse iteration remove it. False, with nothing changed, if no flat ray remains.
   */
  private isolateFlatPart(direction: Direction): boolean {
    const { reduced, preconditioned, conjugate } = this;
    const { diagonal, scale } = this.factors.kkt;
    const gradient = reduced.slice();
    for (const start of [conjugate, preconditioned]) {
      for (let j = 0; j < reduced.length; j++) reduced[j] = (diagonal[j] / scale) * start[j];
      this.project();
    }
    reduced.set(gradient);
    const slope = dot(gradient, preconditioned);
    const curvature = this.iterate.program.curvature(preconditioned, this.noise);
    if (!(slope < 0.5 * dot(gradient, conjugate) && curvature <= 0)) return false;
    direction.vector.set(preconditioned);
    direction.slope = slope;
    direction.curvature = curvature;
    return true;
  }

  /**
   * Continues from a projected gradient. The direction becomes the first conjugate direction without positive
   * curvature, or else the step made. False if the iterations ran out first.
   */
  private conjugateGradients(direction: Direction, iterations: number, seekNegative = false): boolean {
    const { reduced, preconditioned, conjugate, product, iterate } = this;
    const step = direction.vector.fill(0);
    conjugate.fill(0);
    direction.slope = direction.curvature = 0;
    let size = dot(reduced, preconditioned);
    let ratio = 0;
    const enough = (seekNegative ? 1e-26 : 1e-18) * normInfinity(reduced) ** 2;
    for (let iteration = 0; iteration < iterations; iteration++) {
      if (!(size > 0)) return true;
      for (let j = 0; j < step.length; j++) conjugate[j] = ratio * conjugate[j] - preconditioned[j];
      const curvature = iterate.program.curvature(conjugate, product);
      if (iteration > 0 && !seekNegative && size <= iterate.slopeNoise(conjugate)) return true;
      const isNearlyFlat = this.factors.level === 1 && curvature >= 0 && curvature < NEARLY_FLAT * size;
      if (isNearlyFlat && this.isolateFlatPart(direction)) return true;
      if (curvature <= 0) {
        step.set(conjugate);
        direction.slope = -size;
        direction.curvature = curvature;
        return true;
      }
      const length = size / curvature;
      addScaled(step, length, conjugate);
      direction.curvature += length * size;
      direction.slope = -direction.curvature;
      this.checkpoint();
      combine(reduced, length, product, reduced);
      this.project();
      if (normInfinity(reduced) ** 2 <= enough) return true;
      const previous = size;
      size = dot(reduced, preconditioned);
      ratio = size / previous;
    }
    return false;
  }
}
