import { isSolved } from "./groups.js";
import type { Delivery } from "./run-batch.js";

/** How a batch is going, in counts that need none of its records kept. */
export class Tally {
  done = 0;
  solved = 0;
  earlier = 0;
  hasBadInput = false;
  private readonly solvedInstances = new Set<number>();

  constructor(
    readonly total: number,
    private readonly instanceCount: number,
  ) {}

  /** Whether every job is done, and some method or start has solved each instance. */
  get isSuccess(): boolean {
    return this.done === this.total && this.solvedInstances.size === this.instanceCount;
  }

  add({ record, position, isEarlier }: Delivery): void {
    this.done++;
    if (isEarlier) this.earlier++;
    this.hasBadInput ||= record.status === "error" && record.cause === "input";
    if (!isSolved(record)) return;
    this.solved++;
    this.solvedInstances.add(Math.floor(position / (this.total / this.instanceCount)));
  }
}
