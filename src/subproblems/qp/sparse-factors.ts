import { multiplyLower } from "../../linalg/symmetric-matrix.js";
import { Random } from "../../support/random.js";
import { BorderedSystem } from "./bordered-system.js";
import type { Iterate } from "./iterate.js";
import { KktMatrix } from "./kkt-matrix.js";

/** Multiples of the Hessian's column norms to add to its diagonal. The last makes it diagonally dominant. */
const SHIFTS = [0, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 1e-1, 1.5];

/**
 * The KKT system of an iterate's held constraints, always with the inertia of a strictly convex problem: dependent rows
 * are let go, and the Hessian is shifted when it is not positive definite on the null space. Without a Hessian the
 * identity stands in.
 */
export class SparseFactors {
  kkt: KktMatrix;
  /** An index into SHIFTS: 0 if the Hessian is unshifted, 1 if it is at worst singular. */
  level = 0;
  /** Set when the level is known to be the least that will do for the held constraints. */
  isLevelLeast = false;
  private bordered: BorderedSystem;
  private target: Float64Array;
  private residual: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    private readonly checkpoint: () => void,
  ) {
    this.kkt = new KktMatrix(iterate.program, checkpoint);
    this.bordered = new BorderedSystem(this.kkt);
    this.target = new Float64Array(this.kkt.size);
    this.residual = new Float64Array(this.kkt.size);
  }

  /** Factors afresh, trying the shifts from this level upward. If it is too low, those below `next` are skipped. */
  factor(level: number, next = 0): void {
    const { kkt, iterate } = this;
    const { held, program } = iterate;
    for (let k = program.variables; k < held.length; k++) {
      if (held[k] !== 0 && program.freeNorm(k, held) === 0) held[k] = 0;
    }
    this.bordered.clear();
    this.level = level;
    this.isLevelLeast = level === 0;
    if (!iterate.isCurved) {
      this.dropDependentRows();
      return;
    }
    if (level === 0 && this.isSurelySingular()) this.level = 1;
    let independent = false;
    kkt.load(true);
    for (;;) {
      this.select(SHIFTS[this.level]);
      const defect = kkt.factor();
      const isLast = this.level === SHIFTS.length - 1;
      if (defect === "none" || (independent && isLast)) return;
      if (!independent && (defect === "dependent" || isLast || (defect === "singular" && this.level > 0))) {
        independent = true;
        this.dropDependentRows();
        kkt.load(true);
        continue;
      }
      this.isLevelLeast = defect !== "indefinite" || next <= this.level + 1;
      this.level = this.isLevelLeast ? this.level + 1 : next;
    }
  }

  /** Whether more free variables lack curvature than rows are held. Factoring would then delay pivots without end. */
  private isSurelySingular(): boolean {
    const { held, program } = this.iterate;
    let excess = 0;
    for (let k = 0; k < held.length; k++) {
      if (k >= program.variables) excess -= Math.abs(held[k]);
      else if (held[k] === 0 && program.hessianColumnNorm[k] === 0) excess++;
    }
    return excess > 0;
  }

  /** Follows a change that has been made to one held constraint. */
  update(constraint: number): void {
    const isHeld = this.iterate.held[constraint] !== 0;
    if (isHeld) this.isLevelLeast = this.level === 0;
    if (!this.bordered.toggle(constraint, isHeld ? -1 : 1)) this.factor(Math.max(0, this.level - (isHeld ? 1 : 0)));
  }

  /**
   * Overwrites a right-hand side with the solution, which is 0 at held variables and at rows not held. It is refined
   * until the variables' part is accurate in its own right, however large the multipliers beside it.
   */
  solve(vector: Float64Array): void {
    this.target.set(vector);
    if (this.solveRefined(vector)) return;
    if (this.bordered.isEmpty && !this.kkt.factorization.tightenPivoting()) return;
    this.factor(this.level);
    vector.set(this.target);
    this.solveRefined(vector);
  }

  private solveRefined(vector: Float64Array): boolean {
    const { residual } = this;
    this.bordered.solve(vector);
    let previous = Infinity;
    for (let step = 0; ; step++) {
      const error = this.measureResidual(vector);
      if (error <= 1e-15 || step === 5 || !(error < previous / 4)) return error <= 1e-10;
      previous = error;
      this.bordered.solve(residual);
      for (let k = 0; k < vector.length; k++) vector[k] += residual[k];
    }
  }

  /** Stores the residual and returns its size against the terms of its block of equations. */
  private measureResidual(solution: Float64Array): number {
    const { residual, target, kkt } = this;
    const { held, program } = this.iterate;
    const { variables, constraints } = program;
    multiplyLower(kkt.entries, solution, residual);
    let dualError = 0;
    let primalError = 0;
    let length = 0;
    let size = 0;
    for (let k = 0; k < kkt.size; k++) {
      if (k < constraints && (held[k] === 0) !== k < variables) {
        residual[k] = 0;
        continue;
      }
      residual[k] = target[k] - residual[k] - kkt.diagonal[k] * solution[k];
      size = Math.max(size, Math.abs(solution[k]), Math.abs(target[k]));
      if (k < variables) length = Math.max(length, Math.abs(solution[k]));
      if (k >= variables && k < constraints) primalError = Math.max(primalError, Math.abs(residual[k]));
      else dualError = Math.max(dualError, Math.abs(residual[k]));
    }
    return size === 0 ? 0 : Math.max(dualError / size, primalError / (length + 1e-14 * size));
  }

  /** Chooses the unknowns and the diagonal: this shift of the Hessian, or the identity. */
  private select(shift: number | undefined): void {
    const { present, diagonal, scale } = this.kkt;
    const { held, program } = this.iterate;
    this.checkpoint();
    diagonal.fill(0);
    for (let k = 0; k < held.length; k++) present[k] = (held[k] === 0) === k < program.variables ? 1 : 0;
    for (let j = 0; j < program.variables; j++) {
      const norm = scale * program.hessianColumnNorm[j];
      diagonal[j] = shift === undefined ? 1 : shift * (norm === 0 ? 1 : Math.max(norm, 1e-4));
    }
  }

  /** Factors with the identity for a Hessian, letting rows go until the rest are independent. */
  private dropDependentRows(): void {
    const { kkt } = this;
    const { held, program } = this.iterate;
    const { variables, constraints } = program;
    kkt.load(false);
    for (let attempt = 0; ; attempt++) {
      this.select(undefined);
      if (kkt.factor() === "none" || attempt > 6) return;
      // A zero pivot leaves an exact zero in the solution for an arbitrary right-hand side.
      const probe = this.probe();
      let dropped = 0;
      for (let k = variables; k < constraints; k++) {
        if (held[k] === 0 || (probe[k] !== 0 && attempt < 6)) continue;
        held[k] = 0;
        dropped++;
      }
      if (dropped > 0) continue;
      // Rounding has hidden the zero pivot. The solution is then nearly a null vector, so its largest entry may go.
      let worst = variables;
      for (let k = variables; k < constraints; k++) if (Math.abs(probe[k]) > Math.abs(probe[worst])) worst = k;
      const threshold = Math.abs(probe[worst]) * (attempt < 3 ? 1 : 1e-3);
      for (let k = variables; k < constraints; k++) if (Math.abs(probe[k]) >= threshold) held[k] = 0;
    }
  }

  private probe(): Float64Array {
    const random = new Random(1);
    const probe = Float64Array.from(this.kkt.present, (present) => present * random.uniform(1, 2));
    this.kkt.factorization.solve(probe);
    return probe;
  }
}
