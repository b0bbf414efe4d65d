export interface CeilingRules {
  /** l: the ceiling covers the l − 1 iterates before the current one. */
  readonly memory: number;
  /** η₁. */
  readonly allowanceShare: number;
  /** η₂. */
  readonly stationarityShare: number;
}

/** R_k, a nonmonotone bound on the violation: Xue, Shen and Pu (2009), Algorithm A and eq. (8)–(9). */
export class ViolationCeiling {
  private readonly history: number[] = [];
  /** b₀. */
  private firstAllowance?: number;
  /** j. */
  private reductions = 0;

  constructor(private readonly rules: CeilingRules) {}

  /** The ceiling at the next iterate, which has this violation h and this norm N of the Lagrangian's gradient. */
  next(violation: number, stationarity: number): number {
    const { history, rules } = this;
    this.firstAllowance ??= Math.min(0.1 * Math.max(1, violation), stationarity + violation);
    const allowance = this.firstAllowance / (this.reductions + 1); // b_j
    const recent = history.reduce((most, past) => Math.max(most, past), 0); // M_k
    history.push(violation);
    if (history.length >= rules.memory) history.shift();

    // A point that is far more feasible than it is optimal may give some feasibility back.
    const isAhead = violation < Math.min(rules.allowanceShare * allowance, rules.stationarityShare * stationarity);
    const target = isAhead ? Math.min(allowance, stationarity) : violation; // T_k
    if (isAhead && target >= recent) this.reductions++;
    return Math.max(target, recent);
  }
}
