/** Supplied by the caller, and may throw. */
declare function checkpoint(): void;

/** Some tens of milliseconds of arithmetic. */
const CHECKPOINT_INTERVAL: f64 = 2e8;

let sinceCheckpoint: f64 = 0;

/** Accounts for work done, in floating-point operations or their equivalent in time. */
export function spend(operations: f64): void {
  sinceCheckpoint += operations;
  if (sinceCheckpoint < CHECKPOINT_INTERVAL) return;
  sinceCheckpoint = 0;
  checkpoint();
}
