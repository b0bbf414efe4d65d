import { multiply, multiplyTransposed } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric } from "../../linalg/symmetric-matrix.js";
import { addScaled, combine, dot, normInfinity, project } from "../../linalg/vector.js";
import { InertiaCorrection } from "../kkt/inertia-correction.js";
import { KktSystem } from "../kkt/kkt-system.js";
import type { QuadraticProgram } from "../qp/quadratic-program.js";
import { finiteSides, type Side } from "../sqp/sides.js";

export interface InteriorSolution {
  /** False if the rows are inconsistent, or the iteration broke down. */
  readonly isSolved: boolean;
  /** Within the bounds. */
  readonly x: Float64Array;
  readonly rowMultipliers: Float64Array;
  /** The target μ of each iteration, the predictor's step length ᾱ and the mean product that it predicted. */
  readonly iterations: readonly { barrier: number; predictorLength: number; meanProduct: number }[];
}

const MOST_ITERATIONS = 100;
const BOUNDARY_SHARE = 0.95;
/** If rounding keeps the tolerance out of reach, the best iterate serves provided it is within this factor of it. */
const FALLBACK_FACTOR = 1e4;
/** The duality gap is measured against the objective plus this, so that the short steps near a solution are right. */
const LEAST_OBJECTIVE = 1e-4;
/** Iterations without a better iterate after which there will be none. */
const PATIENCE = 30;

/**
 * An infeasible primal-dual method for strictly convex QPs: Costa and Fernandes, §2, which follows Vanderbei's LOQO.
 * Every row needs a finite bound, and `rowPenalty` is not supported. Programs must share their patterns.
 */
export class PredictorCorrector {
  private system?: KktSystem;

  constructor(
    private readonly tolerance: number,
    private readonly checkpoint: () => void,
  ) {}

  solve(program: QuadraticProgram): InteriorSolution {
    const { tolerance, checkpoint } = this;
    this.system ??= new KktSystem(program.matrix, program.hessian, { checkpoint });
    const iterate = new PrimalDual(program, this.system);
    const iterations: InteriorSolution["iterations"][number][] = [];
    let best = { error: Infinity, x: iterate.x, rowMultipliers: iterate.rowMultipliers, age: 0 };
    for (let isUsable = iterate.initialize(); isUsable && iterations.length < MOST_ITERATIONS; ) {
      checkpoint();
      const error = iterate.measure();
      if (error < best.error) best = { error, x: iterate.x.slice(), rowMultipliers: iterate.rowMultipliers, age: 0 };
      if (error <= tolerance || best.age++ > (best.error <= FALLBACK_FACTOR * tolerance ? 3 : PATIENCE)) break;
      isUsable = Number.isFinite(error) && iterate.factor();
      if (!isUsable) break;

      const predictor = iterate.direction(() => 0);
      const predictorLength = Math.min(1, iterate.longestStep(predictor));
      const meanProduct = iterate.meanProduct(predictor, predictorLength);
      const barrier = ((predictorLength - 1) / (predictorLength + 10)) ** 2 * meanProduct;
      const corrector = iterate.direction((k) => barrier - predictor.slacks[k] * predictor.duals[k]);
      iterate.move(corrector, Math.min(1, BOUNDARY_SHARE * iterate.longestStep(corrector)));
      iterations.push({ barrier, predictorLength, meanProduct });
    }
    const x = project(best.x, program.lower, program.upper);
    const isSolved = best.error <= Math.max(tolerance, Math.min(FALLBACK_FACTOR * tolerance, 1e-4));
    return { isSolved, x, rowMultipliers: best.rowMultipliers, iterations };
  }
}

interface Direction {
  readonly x: Float64Array;
  /** Of every row's multiplier; only those of the equalities are used. */
  readonly rows: Float64Array;
  readonly slacks: Float64Array;
  readonly duals: Float64Array;
}

/** The iterate and its Newton system (6). Each finite side has a slack and a dual; an equality row has neither. */
class PrimalDual {
  readonly x: Float64Array;
  rowMultipliers: Float64Array;
  /** Indexed as the variables and then the rows. */
  private readonly sides: Side[];
  private readonly equalities: number[];
  private readonly slacks: Float64Array;
  private readonly duals: Float64Array;
  private readonly sideResidual: Float64Array;
  /** Stationarity for each variable, and then the residual of each equality. */
  private readonly residual: Float64Array;
  /** Σ dual/slack over the sides of each variable and row. */
  private readonly weights: Float64Array;
  private readonly correction: InertiaCorrection;

  constructor(
    private readonly program: QuadraticProgram,
    private readonly system: KktSystem,
  ) {
    const { variables, rows } = system;
    const rowSides = finiteSides(program.rowLower, program.rowUpper);
    this.sides = [
      ...finiteSides(program.lower, program.upper),
      ...rowSides.filter((side) => !side.isEquality).map((side) => ({ ...side, index: variables + side.index })),
    ];
    this.equalities = rowSides.filter((side) => side.isEquality && side.sign > 0).map((side) => side.index);
    this.x = new Float64Array(variables);
    this.rowMultipliers = new Float64Array(rows);
    this.slacks = Float64Array.from(this.sides, ({ sign, bound }) => Math.max(1, -sign * bound));
    this.duals = this.slacks.map((slack) => 1 / slack);
    this.sideResidual = new Float64Array(this.sides.length);
    this.residual = new Float64Array(variables + rows);
    this.weights = new Float64Array(variables + rows);
    this.correction = new InertiaCorrection(system);
  }

  /** A full predictor step, with slacks and duals then reflected away from 0 (Nocedal and Wright 2006, §16.6). */
  initialize(): boolean {
    this.measure();
    if (!this.factor()) return false;
    this.move(
      this.direction(() => 0),
      1,
    );
    for (const values of [this.slacks, this.duals]) values.set(values.map((value) => Math.max(1, Math.abs(value))));
    return true;
  }

  /** Renews the residuals, and returns the largest of the relative primal and dual infeasibilities and duality gap. */
  measure(): number {
    const { program, x, sides, slacks, duals, residual, sideResidual } = this;
    const size = x.length;
    const values = multiply(program.matrix, x);
    const multipliers = new Float64Array(residual.length);
    let primal = 0;
    sides.forEach(({ index, sign, bound }, k) => {
      const value = index < size ? x[index] : values[index - size];
      sideResidual[k] = sign * (value - bound) - slacks[k];
      primal = Math.max(primal, Math.abs(sideResidual[k]) / (1 + Math.abs(bound) + slacks[k]));
      multipliers[index] += sign * duals[k];
    });
    for (const i of this.equalities) {
      residual[size + i] = values[i] - program.rowLower[i];
      primal = Math.max(primal, Math.abs(residual[size + i]) / (1 + Math.abs(program.rowLower[i])));
      multipliers[size + i] = this.rowMultipliers[i];
    }
    this.rowMultipliers = multipliers.slice(size);

    const product = program.hessian ? multiplySymmetric(program.hessian, x) : new Float64Array(size);
    const pull = combine(multiplyTransposed(program.matrix, this.rowMultipliers), 1, multipliers);
    const stationarity = combine(combine(program.gradient, 1, product), -1, pull);
    residual.set(stationarity);
    const dual = normInfinity(stationarity) / (1 + Math.max(normInfinity(program.gradient), normInfinity(product)));
    const objectiveSize = Math.abs(dot(program.gradient, x)) + Math.abs(dot(product, x));
    return Math.max(primal, dual, dot(slacks, duals) / (LEAST_OBJECTIVE + objectiveSize));
  }

  factor(): boolean {
    const { program, weights, x } = this;
    weights.fill(0);
    this.sides.forEach(({ index }, k) => {
      weights[index] += this.duals[k] / this.slacks[k];
    });
    const rowDiagonal = weights.subarray(x.length).map((weight) => (weight > 0 ? 1 / weight : 0));
    const diagonal = weights.subarray(0, x.length);
    return this.correction.factor({ hessian: program.hessian, jacobian: program.matrix, diagonal, rowDiagonal });
  }

  /** The Newton step that aims the product of each slack and dual at `target`. */
  direction(target: (side: number) => number): Direction {
    const { sides, slacks, duals, sideResidual, weights } = this;
    const size = this.x.length;
    // The change in each dual if x stood still.
    const drift = duals.map((dual, k) => (target(k) - dual * (slacks[k] + sideResidual[k])) / slacks[k]);
    const pull = new Float64Array(weights.length);
    sides.forEach(({ index, sign }, k) => {
      pull[index] += sign * drift[k];
    });
    const vector = pull.map((value, j) =>
      j >= size && weights[j] > 0 ? value / weights[j] : value - this.residual[j],
    );
    this.system.solve(vector);

    const x = vector.slice(0, size);
    const rows = vector.slice(size).map((value) => -value);
    // On a nearly active row, a large weight would magnify the rounding error of the product.
    const rowChange = multiply(this.program.matrix, x).map((value, i) =>
      weights[size + i] > 1 ? (pull[size + i] - rows[i]) / weights[size + i] : value,
    );
    const change = Float64Array.from(
      sides,
      ({ index, sign }) => sign * (index < size ? x[index] : rowChange[index - size]),
    );
    return {
      x,
      rows,
      slacks: combine(change, 1, sideResidual),
      duals: drift.map((value, k) => value - (duals[k] / slacks[k]) * change[k]),
    };
  }

  /** The step at which a slack or dual reaches 0. */
  longestStep(direction: Direction): number {
    let length = Infinity;
    for (const name of ["slacks", "duals"] as const) {
      direction[name].forEach((change, k) => {
        if (change < 0) length = Math.min(length, -this[name][k] / change);
      });
    }
    return length;
  }

  meanProduct({ slacks, duals }: Direction, length: number): number {
    return dot(combine(this.slacks, length, slacks), combine(this.duals, length, duals)) / Math.max(1, slacks.length);
  }

  move(direction: Direction, length: number): void {
    addScaled(this.x, length, direction.x);
    addScaled(this.slacks, length, direction.slacks);
    addScaled(this.duals, length, direction.duals);
    this.rowMultipliers = combine(this.rowMultipliers, length, direction.rows);
  }
}
