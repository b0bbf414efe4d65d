import { equal } from "../../linalg/vector.js";
import { describe, isList, isRecord } from "../../support/arguments.js";
import { TamisError } from "../../support/errors.js";
import type { Meter } from "./meter.js";
import type { FunctionConstraint } from "./types.js";
import { readVector, toPlain } from "./user-values.js";

/** The derivatives that a user may give with a function. */
export type GivenDerivatives = Pick<
  FunctionConstraint,
  "gradient" | "jacobian" | "sparsity" | "hessian" | "hessianProduct" | "hessianSparsity"
>;

export interface Declaration {
  readonly fn: unknown;
  /** What the result calls it. */
  readonly name: string;
  /** What errors call it, such as "options.constraints[0].fn". */
  readonly label: string;
  /** What errors call the object that holds its derivatives. */
  readonly owner: string;
  readonly given: GivenDerivatives;
  /** Whether it must return a single number. */
  readonly isScalar?: boolean;
}

/** One of the user's functions as a vector function. Each call gets a fresh array, is counted, and has its answer checked. */
export class UserFunction {
  readonly size: number;
  readonly returnsArray: boolean;
  private readonly fn: (x: number[]) => unknown;
  private readonly lastX: Float64Array;
  private readonly lastValues: Float64Array;
  private isCached = true;

  /** Calls the function once, at `start`, to learn its size. */
  constructor(
    readonly declaration: Declaration,
    readonly meter: Meter,
    start: Float64Array,
  ) {
    const { fn, label, isScalar } = declaration;
    if (typeof fn !== "function") throw new TamisError(`${label} must be a function, but is ${describe(fn)}.`);
    this.fn = (x) => fn(x);
    meter.charge();
    const answer = this.fn(toPlain(start));
    this.returnsArray = !isScalar && isList(answer);
    this.size = this.returnsArray ? (answer as ArrayLike<unknown>).length : 1;
    this.lastX = start.slice();
    this.lastValues = new Float64Array(this.size);
    this.read(answer, this.lastValues);
    if (fn.length > 1 && this.lastValues.some(Number.isNaN)) {
      throw new TamisError(
        `${label} takes ${fn.length} arguments and returned NaN. It gets all variables in one array: write ([x, y]) => ….`,
      );
    }
  }

  /** The values at x, good until the next call. The same point twice in a row costs one call. */
  at(x: Float64Array): Float64Array {
    if (!this.isCached || !equal(x, this.lastX)) {
      this.isCached = false;
      this.lastX.set(x);
      this.isCached = this.call(x, this.lastValues);
    }
    return this.lastValues;
  }

  /** Evaluates without disturbing `at`. False, with NaN values, if a final check has nothing left to spend. */
  call(x: Float64Array, out: Float64Array): boolean {
    const isPaid = this.meter.charge();
    if (isPaid) this.read(this.fn(toPlain(x)), out);
    else out.fill(Number.NaN);
    return isPaid;
  }

  private read(answer: unknown, out: Float64Array): void {
    const { label, isScalar } = this.declaration;
    if (this.returnsArray) readVector(answer, label, out);
    else if (typeof answer === "number") out[0] = answer;
    else {
      const expected = isScalar ? "a number" : "a number or an array, of the same length every time";
      const isSimulated = isRecord(answer) && ("then" in answer || "objective" in answer);
      const hint = isSimulated ? ' For a simulation, set options.derivatives to "none".' : "";
      throw new TamisError(`${label} must return ${expected}, but returned ${describe(answer)}.${hint}`);
    }
  }
}
