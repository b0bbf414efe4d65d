/** A bound on the violation that only ever falls. Gould and Toint (2010); Sampaio and Toint (2015), (2.39). */
export class Funnel {
  constructor(
    /** v_max. */
    public bound: number,
    /** κ_tx1, in (0, 1): the least share of the bound that is kept. */
    private readonly boundShare: number,
    /** κ_tx2, in (0, 1): the share of a step's gain that is left as room above the new iterate. */
    private readonly gainShare: number,
  ) {}

  /** False for NaN. */
  admits(violation: number): boolean {
    return violation <= this.bound;
  }

  /** After a step that was accepted for lowering the violation. */
  tighten(before: number, after: number): void {
    this.bound = Math.max(this.boundShare * this.bound, after + this.gainShare * (before - after));
  }
}
