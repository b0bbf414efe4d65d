import type { Budget, LimitedKind } from "../../problem/budget.js";

/** The budget in force, which passes from the set-up to each run of the driver in turn. */
export class Ledger {
  constructor(public budget: Budget) {}

  moveTo(budget: Budget): void {
    budget.resume(this.budget);
    this.budget = budget;
  }
}

/** Counts one function's evaluations. Among several constraint functions, the busiest sets the count. */
export class Meter {
  constructor(
    readonly ledger: Ledger,
    readonly kind: LimitedKind,
    private calls = 0,
  ) {}

  /** Whether one more evaluation may be made. Outside a final check, a limit throws instead. */
  charge(): boolean {
    const { budget } = this.ledger;
    if (this.calls < budget.evaluations[this.kind]) budget.checkpoint();
    else if (!budget.spend(this.kind)) return false;
    this.calls++;
    return true;
  }
}
