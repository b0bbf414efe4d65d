import type { Analysis } from "./analysis.js";
import type { ExpressionGraph, NodeId } from "./graph.js";
import { Op } from "./operators.js";
import { isSmallExponent } from "./program.js";
import type { Term } from "./shape.js";

/** Describes one term after another, in lists that it reuses. */
export class TermEncoder implements Term {
  readonly tape: number[] = [];
  readonly inputs: number[] = [];
  readonly data: number[] = [Number.NaN];
  tapeLength = 0;
  inputCount = 0;
  dataCount = 0;
  /** Equal for terms with equal tapes. */
  hash = 0;
  /** The highest column among the inputs. */
  lastInput = 0;
  private readonly graph: ExpressionGraph;
  private readonly degree: Uint8Array;
  private readonly isCut: Uint8Array;
  /** Operations are numbered across all terms, so a node belongs to this term if its number is at least `first`. */
  private readonly numbers: Int32Array;
  private first = 1;
  private next = 1;

  constructor(
    { graph, degree, isCut }: Analysis,
    /** The column of each intermediate's node. */
    private readonly columnOf: Int32Array,
  ) {
    this.graph = graph;
    this.degree = degree;
    this.isCut = isCut;
    this.numbers = new Int32Array(graph.size);
  }

  encode(root: NodeId, weight: number): void {
    this.first = this.next;
    this.tapeLength = this.inputCount = this.hash = this.lastInput = 0;
    this.data[0] = weight;
    this.dataCount = 1;
    if (this.degree[root] === 0) this.visit(root);
    else this.expand(root);
  }

  /** The recursion is shallow whatever the model: the analysis has cut every operand above a fixed size. */
  private visit(node: NodeId): void {
    const operator = this.graph.operator[node];
    if (this.degree[node] === 0) {
      // Constants are never shared, lest two terms differ in shape because two of their numbers happen to agree.
      this.write(operator === Op.Constant ? Op.Constant : Op.Parameter);
      this.data[this.dataCount++] = operator === Op.Constant ? this.graph.value[node] : node;
    } else if (this.numbers[node] >= this.first) {
      return;
    } else if (operator === Op.Variable || this.isCut[node]) {
      const column = operator === Op.Variable ? this.graph.value[node] | 0 : this.columnOf[node];
      this.write(Op.Variable);
      this.inputs[this.inputCount++] = column;
      if (column > this.lastInput) this.lastInput = column;
    } else {
      this.expand(node);
    }
    this.numbers[node] = this.next++;
  }

  private expand(node: NodeId): void {
    const { operator, operandStart, operand, weight, value } = this.graph;
    const start = operandStart[node];
    const end = operandStart[node + 1];
    for (let k = start; k < end; k++) this.visit(operand[k]);
    this.write(operator[node]);
    if (operator[node] === Op.Sum) {
      this.write(end - start);
      this.data[this.dataCount++] = value[node];
      for (let k = start; k < end; k++) this.data[this.dataCount++] = weight[k];
    }
    for (let k = start; k < end; k++) this.write(this.numbers[operand[k]] - this.first);
    if (operator[node] === Op.Power) {
      // Squares and cubes get shapes of their own, in which the exponent is known and becomes multiplications.
      const exponent = operand[start + 1];
      this.write(
        operator[exponent] === Op.Constant && isSmallExponent(value[exponent]) ? (2 * value[exponent]) | 0 : 0,
      );
    }
  }

  private write(token: number): void {
    this.tape[this.tapeLength++] = token;
    this.hash = (Math.imul(this.hash, 1021) + token) & 0x3fffffff;
  }
}
