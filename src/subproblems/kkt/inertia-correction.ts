import { type KktBlocks, type KktSystem, NO_SHIFTS, type Shifts } from "./kkt-system.js";

const FIRST_SHIFT = 1e-4; // δ_w⁰
const LEAST_SHIFT = 1e-20; // δ_w^min
const GREATEST_SHIFT = 1e40; // δ_w^max
const FIRST_GROWTH = 100; // κ̄_w⁺
const GROWTH = 8; // κ_w⁺
const DECAY = 1 / 3; // κ_w⁻
const DUAL_GROWTH = 100;

/**
 * Departure: a shift that the last `onset` systems all needed is applied at once, which saves a factorization.
 * Once in each `period` of systems it is left out, to find out whether it is still needed.
 */
function isAssumed(streak: number, onset: number, period: number): boolean {
  return streak >= onset && streak % period !== period - 1;
}

/** Shifts a KKT matrix until its step is a minimizer: Algorithm IC of Wächter and Biegler (2006). */
export class InertiaCorrection {
  /** Those of the latest factorization. */
  shifts: Shifts = NO_SHIFTS;
  /** δ_w^last. */
  private lastShift = 0;
  /** How many systems in a row have had a δ_w, and a δ_c. */
  private shiftedSystems = 0;
  private dependentSystems = 0;

  constructor(private readonly system: KktSystem) {}

  /**
   * Leaves the system factored with the right inertia, or returns false. `dualShift` is the δ_c to use if rows are
   * dependent, and δ_w will be at least `leastShift`.
   */
  factor(blocks: KktBlocks, dualShift = 1e-8, leastShift = 0): boolean {
    const { system } = this;
    let primal = leastShift === 0 && isAssumed(this.shiftedSystems, 2, 4) ? this.nextShift(0) : leastShift;
    let dual = isAssumed(this.dependentSystems, 3, 12) ? dualShift : 0;
    while (primal <= GREATEST_SHIFT && dual <= GREATEST_SHIFT) {
      this.shifts = { primal, dual };
      const { positive, negative, zero } = system.factor(blocks, this.shifts);
      if (negative === system.rows && zero === 0) {
        if (primal > 0) this.lastShift = primal;
        this.shiftedSystems = primal > 0 ? this.shiftedSystems + 1 : 0;
        this.dependentSystems = dual > 0 ? this.dependentSystems + 1 : 0;
        return true;
      }
      // Departure: the paper sets δ_c at any zero eigenvalue. Independent rows give a negative eigenvalue each
      // whatever H is, so only a shortage of those calls for δ_c.
      const lacksNegative = negative < system.rows;
      if (lacksNegative) dual = dual === 0 ? dualShift : DUAL_GROWTH * dual;
      if (!lacksNegative || positive < system.variables || dual > dualShift) primal = this.nextShift(primal);
    }
    return false;
  }

  private nextShift(shift: number): number {
    const { lastShift } = this;
    if (shift === 0) return lastShift === 0 ? FIRST_SHIFT : Math.max(LEAST_SHIFT, DECAY * lastShift);
    return shift * (lastShift === 0 || shift > 1e5 * lastShift ? FIRST_GROWTH : GROWTH);
  }
}
