import type { NodeId } from "../../expression/graph.js";
import type { ExpressionReader } from "./expression-reader.js";
import { cutOff, readIndex, type Scanner } from "./scanner.js";

/** The constraints or the objectives, whose nonlinear and linear parts arrive in separate segments, in any order. */
export class Rows {
  private readonly hasExpression: Uint8Array;
  private readonly termNode: Int32Array;
  private readonly termWeight: Float64Array;
  /** Where each row's linear part lies in `variables` and `coefficients`. The end is 0 until one is read. */
  private readonly linearStart: Int32Array;
  private readonly linearEnd: Int32Array;
  private readonly variables: Int32Array;
  private readonly coefficients: Float64Array;
  private nonzerosRead = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly expressions: ExpressionReader,
    private readonly noun: "constraint" | "objective",
    private readonly count: number,
    nonzeros: number,
  ) {
    this.hasExpression = new Uint8Array(count);
    this.termNode = new Int32Array(count);
    this.termWeight = new Float64Array(count);
    this.linearStart = new Int32Array(count);
    this.linearEnd = new Int32Array(count);
    this.variables = new Int32Array(nonzeros);
    this.coefficients = new Float64Array(nonzeros);
  }

  readRow(): number {
    return readIndex(this.scanner, this.count, this.noun);
  }

  /** The rest of a C or O segment. */
  readExpression(row: number): void {
    const { scanner, expressions } = this;
    if (this.hasExpression[row]) scanner.fail(`${this.noun} ${row} has a second expression`);
    scanner.endLine();
    expressions.readTerm();
    this.hasExpression[row] = 1;
    this.termNode[row] = expressions.nodes[0];
    this.termWeight[row] = expressions.weights[0];
    expressions.size = 0;
  }

  /** The rest of a J or G segment. */
  readLinearPart(): void {
    const { scanner, expressions, variables, coefficients } = this;
    const row = this.readRow();
    const start = this.nonzerosRead;
    const end = start + scanner.count();
    if (this.linearEnd[row] > 0) scanner.fail(`${this.noun} ${row} has a second linear part`);
    if (end > variables.length)
      scanner.fail(`the ${this.noun}s have more than the header's ${variables.length} nonzeros`);
    scanner.endLine();
    for (let k = start; k < end; k++) {
      variables[k] = expressions.readVariable();
      coefficients[k] = scanner.real();
      scanner.endLine();
    }
    this.linearStart[row] = start;
    this.linearEnd[row] = this.nonzerosRead = end;
  }

  requireComplete(): void {
    const missing = this.hasExpression.indexOf(0);
    if (missing >= 0) this.scanner.fail(`${this.noun} ${missing} has no expression: ${cutOff}`);
    if (this.nonzerosRead < this.variables.length) {
      this.scanner.fail(
        `the ${this.noun}s have ${this.nonzerosRead} of the header's ${this.variables.length} nonzeros: ${cutOff}`,
      );
    }
  }

  /** The sum of a row's two parts. */
  build(row: number): NodeId {
    const { expressions, coefficients } = this;
    expressions.push(this.termNode[row], this.termWeight[row]);
    for (let k = this.linearStart[row]; k < this.linearEnd[row]; k++) {
      if (coefficients[k] !== 0) expressions.push(this.variables[k], coefficients[k]);
    }
    return expressions.popSum();
  }
}
