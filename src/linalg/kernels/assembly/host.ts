/** Supplied by the caller, and may throw. */
declare function checkpoint(): void;

/** Supplied by the caller, and always throws. */
export declare function outOfMemory(bytes: f64): void;

/** Some tens of milliseconds of arithmetic. */
const CHECKPOINT_INTERVAL: f64 = 2e8;
/** Following an edge of a graph takes about as long as this many operations. */
const EDGE_COST: f64 = 100;

let sinceCheckpoint: f64 = 0;

/** Accounts for work done, in floating-point operations or their equivalent in time. */
export function spend(operations: f64): void {
  sinceCheckpoint += operations;
  if (sinceCheckpoint < CHECKPOINT_INTERVAL) return;
  sinceCheckpoint = 0;
  checkpoint();
}

export function spendOnEdges(edges: i32): void {
  spend(EDGE_COST * (edges as f64));
}
