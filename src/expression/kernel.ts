import { generateLoop } from "./generate-code.js";
import { interpret } from "./interpreter.js";
import type { Program, Register } from "./program.js";
import type { Shape } from "./shape.js";

/** What a kernel reads, and where its results go. */
export interface Operands {
  /** The value of each column. */
  readonly point: Float64Array;
  /** One for each row. A weighted routine skips the terms whose multiplier is 0. */
  readonly multipliers: Float64Array;
  /** Output k of term t is added to out[position[base + t·outputs + k]]. */
  readonly position: Int32Array;
  readonly out: Float64Array;
}

/** The part of a program that computes some outputs. */
export interface Routine {
  readonly program: Program;
  readonly instructions: readonly Register[];
  readonly outputs: readonly Register[];
  readonly isWeighted: boolean;
}

export type Loop = (shape: Shape, from: number, to: number, operands: Operands, base: number) => void;

/** A routine over the terms of one shape: interpreted at first, and as generated code once that has become cheaper. */
export class Kernel {
  private readonly routine: Routine;
  private loop: Loop | undefined;

  constructor(
    private readonly shape: Shape,
    program: Program,
    outputs: readonly Register[],
    isWeighted: boolean,
    /** How many more terms to interpret. */
    private patience: number,
  ) {
    this.routine = { program, instructions: program.instructionsFor(outputs), outputs, isWeighted };
  }

  run(from: number, to: number, operands: Operands, base: number): void {
    if (this.loop === undefined) {
      this.patience -= to - from;
      if (this.patience < 0) {
        this.loop = generateLoop(this.routine, this.shape.inputCount);
        this.patience = Infinity;
      }
    }
    if (this.loop) this.loop(this.shape, from, to, operands, base);
    else interpret(this.routine, this.shape, from, to, operands, base);
  }
}
