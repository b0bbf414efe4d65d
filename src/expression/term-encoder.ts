import { type Analysis, Flag, largestTerm } from "./analysis.js";
import { type Folding, Form } from "./folding.js";
import type { NodeId } from "./graph.js";
import { Op } from "./operators.js";
import { isSmallExponent } from "./program.js";
import { squareToken, type Term } from "./shape.js";

/** Describes one term after another, in lists that it reuses. */
export class TermEncoder implements Term {
  readonly tape: Int32Array;
  readonly inputs: Int32Array;
  readonly data: Float64Array;
  tapeLength = 0;
  inputCount = 0;
  dataCount = 0;
  /** Equal for terms with equal tapes. */
  hash = 0;
  /** The highest column among the inputs. */
  lastInput = 0;
  private readonly folding: Folding;
  private readonly flags: Uint8Array;
  private operationCount = 0;
  /** Pairs of a shared node that this term has met and its operation. */
  private readonly shared: Int32Array;
  private sharedLength = 0;
  /** The operations that wait to be written as operands. */
  private readonly stack: Int32Array;
  private depth = 0;

  constructor(
    { folding, flags }: Analysis,
    /** The column of each intermediate's node. */
    private readonly columnOf: Int32Array,
  ) {
    this.folding = folding;
    this.flags = flags;
    // One allocation serves all the lists, which matters for tiny models.
    const room = Math.min(largestTerm, 2 + folding.graph.operandStart[flags.length]);
    const buffer = new ArrayBuffer(56 * room);
    this.data = new Float64Array(buffer, 0, 3 * room);
    this.tape = new Int32Array(buffer, 24 * room, 4 * room);
    this.shared = new Int32Array(buffer, 40 * room, 2 * room);
    this.inputs = new Int32Array(buffer, 48 * room, room);
    this.stack = new Int32Array(buffer, 52 * room, room);
  }

  encode(root: NodeId, weight: number): void {
    this.tapeLength = this.inputCount = this.hash = this.lastInput = this.operationCount = this.sharedLength = 0;
    this.data[0] = weight;
    this.dataCount = 1;
    if (this.folding.form[root] === Form.Fixed) this.visit(root);
    else this.expand(root);
  }

  /**
   * Writes a node unless the term has it already, and returns its operation.
   * The recursion is shallow whatever the model: the analysis has cut every operand above a fixed size.
   */
  private visit(node: NodeId): number {
    const { folding, shared } = this;
    const form = folding.form[node];
    if (form <= Form.Fixed) {
      // Numbers are never shared, lest two terms differ in shape because two of their numbers happen to agree.
      this.write(form === Form.Constant ? Op.Constant : Op.Parameter);
      this.data[this.dataCount++] = form === Form.Constant ? folding.constant(node) : node;
      return this.operationCount++;
    }
    const flags = this.flags[node];
    if (flags & Flag.Shared)
      for (let k = 0; k < this.sharedLength; k += 2) if (shared[k] === node) return shared[k + 1];
    if (form === Form.Variable || flags & Flag.Cut) {
      const column = form === Form.Variable ? folding.graph.value[node] | 0 : this.columnOf[node];
      this.write(Op.Variable);
      this.inputs[this.inputCount++] = column;
      this.lastInput = Math.max(this.lastInput, column);
    } else {
      this.expand(node);
    }
    if (flags & Flag.Shared) {
      shared[this.sharedLength++] = node;
      shared[this.sharedLength++] = this.operationCount;
    }
    return this.operationCount++;
  }

  private expand(node: NodeId): void {
    const { folding, stack } = this;
    const { operator, operandStart, operand, weight, value } = folding.graph;
    const isSum = folding.form[node] === Form.Sum;
    const isSquare = folding.form[node] === Form.Square;
    const start = operandStart[node];
    const end = isSquare ? start + 1 : operandStart[node + 1];
    const bottom = this.depth;
    for (let k = start; k < end; k++) {
      if (isSum && weight[k] === 0) continue;
      const operation = this.visit(operand[k]);
      stack[this.depth++] = operation;
    }
    this.write(isSquare ? squareToken : operator[node]);
    if (isSum) {
      this.write(this.depth - bottom);
      this.data[this.dataCount++] = value[node];
      for (let k = start; k < end; k++) if (weight[k] !== 0) this.data[this.dataCount++] = weight[k];
    }
    for (let k = bottom; k < this.depth; k++) this.write(stack[k]);
    this.depth = bottom;
    if (!isSquare && operator[node] === Op.Power) this.write(this.exponentMark(operand[start + 1]));
  }

  /** Each small exponent gets a shape of its own, in which it is known and becomes multiplications. */
  private exponentMark(node: NodeId): number {
    const { folding } = this;
    return folding.form[node] === Form.Constant && isSmallExponent(folding.constant(node))
      ? (2 * folding.constant(node)) | 0
      : 0;
  }

  private write(token: number): void {
    this.tape[this.tapeLength++] = token;
    this.hash = (Math.imul(this.hash, 1021) + token) & 0x3fffffff;
  }
}
