import { refuse } from "./values.js";

/** Expressions, statements and array entries that one trace may go through, besides its allowance per input. */
const MOST_STEPS = 10_000_000;
const STEPS_PER_INPUT = 200;
/** Nested expressions, statements and calls. Each level takes a few frames of the real stack. */
const MOST_DEPTH = 500;

export const LONGEST_SOURCE = 1_000_000;
export const LONGEST_STRING = 10_000;
/** Passes of a loop that nothing but a test on the variables can end. */
export const MOST_OPEN_ENDED_PASSES = 200;

/** The work and depth that a trace has left. */
export class Allowance {
  private steps: number;
  private depth = 0;

  constructor(inputCount: number, steps = MOST_STEPS) {
    this.steps = steps + STEPS_PER_INPUT * inputCount;
  }

  spend(steps: number): void {
    this.steps -= steps;
    if (!(this.steps >= 0)) refuse("takes too many steps to trace");
  }

  descend(): void {
    this.spend(1);
    if (++this.depth > MOST_DEPTH) refuse("is nested or recurses too deeply to trace");
  }

  ascend(): void {
    this.depth--;
  }
}
