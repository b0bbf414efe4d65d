import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import type { Op } from "../../expression/operators.js";
import { withCapacity } from "../../support/growable.js";
import { quote } from "../file-errors.js";
import { pastLimit } from "../limits.js";
import { compositeOperators, counted, piecewiseLinear, refusedOperators } from "./composite-operators.js";
import type { NlHeader } from "./header.js";
import { Code, constantTerm, directOperators, Key } from "./operator-codes.js";
import { readIndex, readLength, type Scanner } from "./scanner.js";

const undefinedVariable = -1;
/** For lists other than sums, which alone are built without the JavaScript heap. */
const longestList = 1_000_000;

/** By operator code; 0 for a code that cannot be read. */
const operandCountOf = new Int8Array(128);
const directOperatorOf = new Uint8Array(128);
for (const [code, operator, operandCount] of directOperators) {
  operandCountOf[code] = operandCount;
  directOperatorOf[code] = operator;
}
for (const [code, [operandCount]] of compositeOperators) operandCountOf[code] = operandCount;
operandCountOf[Code.Add] = operandCountOf[Code.Subtract] = 2;
operandCountOf[Code.Negate] = 1;
operandCountOf[Code.Sum] = counted;

/**
 * Reads prefix expressions onto a stack of terms, each a weight times a node. Constants, negations and constant
 * factors thus become weights of the sums that use them, and take no nodes of their own.
 */
export class ExpressionReader {
  /** The stack. */
  nodes: Int32Array = new Int32Array(64);
  weights: Float64Array = new Float64Array(64);
  size = 0;

  /** Three entries per unfinished operator: its code, and the stack's size before and after its operands. */
  private unfinished: Int32Array = new Int32Array(96);
  private sumNodes: Int32Array = new Int32Array(64);
  private sumWeights: Float64Array = new Float64Array(64);
  /** The node of each variable, and then of each defined variable. */
  private readonly variableNodes: Int32Array;

  constructor(
    private readonly scanner: Scanner,
    private readonly graph: ExpressionGraph,
    header: NlHeader,
    private readonly nestingLimit: number,
  ) {
    this.variableNodes = new Int32Array(header.variables + header.definedVariables).fill(undefinedVariable);
    for (let j = 0; j < header.variables; j++) this.variableNodes[j] = graph.variable(j);
  }

  push(node: NodeId, weight: number): void {
    if (this.size === this.nodes.length) {
      this.nodes = withCapacity(this.nodes, this.size + 1);
      this.weights = withCapacity(this.weights, this.size + 1);
    }
    this.nodes[this.size] = node;
    this.weights[this.size++] = weight;
  }

  /** Reads the index of a variable or defined variable, and returns its node. */
  readVariable(): NodeId {
    const index = readIndex(this.scanner, this.variableNodes.length, "variable");
    const node = this.variableNodes[index];
    if (node === undefinedVariable) this.scanner.fail(`the defined variable ${index} is used before its V segment`);
    return node;
  }

  /** Reads the rest of a V segment. */
  readDefinition(): void {
    const { scanner } = this;
    const index = readIndex(scanner, this.variableNodes.length, "variable");
    if (this.variableNodes[index] !== undefinedVariable) scanner.fail(`variable ${index} is already defined`);
    const linearTerms = readLength(scanner);
    scanner.count();
    scanner.endLine();
    for (let k = 0; k < linearTerms; k++) {
      this.push(this.readVariable(), scanner.real());
      scanner.endLine();
    }
    this.readTerm();
    this.variableNodes[index] = this.popSum();
  }

  /** Reads one expression, which leaves one more term on the stack. */
  readTerm(): void {
    const { scanner } = this;
    let top = 0;
    do {
      const key = scanner.key();
      if (key === Key.Operator) {
        const code = scanner.operatorCode();
        scanner.endLine();
        let operandCount = code >= 0 && code < 128 ? operandCountOf[code] : 0;
        if (operandCount <= 0) operandCount = this.readOperandCount(code);
        if (top === this.unfinished.length) this.unfinished = withCapacity(this.unfinished, top + 3);
        this.unfinished[top++] = code;
        this.unfinished[top++] = this.size;
        this.unfinished[top++] = this.size + operandCount;
        if (top > 3 * this.nestingLimit) scanner.fail(pastLimit("an expression nests", this.nestingLimit, "levels"));
      } else {
        if (key === Key.Variable) this.push(this.readVariable(), 1);
        else this.push(constantTerm, key === Key.Number ? scanner.real() : this.readWholeNumber(key));
        scanner.endLine();
      }
      for (; top > 0 && this.size === this.unfinished[top - 1]; top -= 3)
        this.apply(this.unfinished[top - 3], this.unfinished[top - 2]);
    } while (top > 0);
  }

  /** Empties the stack and returns the sum of its terms. */
  popSum(): NodeId {
    this.addTerms(0);
    this.size = 0;
    return this.nodeAt(0);
  }

  private readWholeNumber(key: number): number {
    if (key === Key.Short || key === Key.Long) return this.scanner.integer(key === Key.Short);
    if (key === Key.Call) this.scanner.fail("the model calls an imported function, which Tamis does not support");
    if (key === Key.String) this.scanner.fail("an expression holds a string, which Tamis does not support");
    return this.scanner.fail(`expected part of an expression, but found ${quote(String.fromCharCode(key))}`);
  }

  private readOperandCount(code: number): number {
    const { scanner } = this;
    if (refusedOperators.has(code)) {
      scanner.fail(
        `the model uses the constraint-programming operator ${refusedOperators.get(code)}, which Tamis does not support`,
      );
    }
    if (code !== Code.PiecewiseLinear && operandCountOf[code] !== counted) scanner.fail(`there is no operator ${code}`);
    const count = readLength(scanner);
    if (count === 0 && code !== Code.Sum) scanner.fail(`operator ${code} needs operands`);
    if (count > longestList && code !== Code.Sum)
      scanner.fail(pastLimit(`operator ${code} has`, longestList, "operands"));
    scanner.endLine();
    // k slopes, k − 1 breakpoints and the argument.
    return code === Code.PiecewiseLinear ? 2 * count : count;
  }

  /** Replaces the terms from `first` on by the operator's result. */
  private apply(code: number, first: number): void {
    const { nodes, weights, graph } = this;
    const second = first + 1;
    if (code === Code.Add || code === Code.Sum || code === Code.Subtract) {
      if (code === Code.Subtract) weights[second] = -weights[second];
      this.addTerms(first);
    } else if (code === Code.Negate) {
      weights[first] = -weights[first];
    } else if (code === Code.Multiply && (nodes[first] === constantTerm || nodes[second] === constantTerm)) {
      if (nodes[first] === constantTerm) nodes[first] = nodes[second];
      weights[first] *= weights[second];
    } else {
      const operator = directOperatorOf[code] as Op;
      const count = this.size - first;
      if (operator === 0) nodes[first] = this.buildComposite(code, first);
      else if (count === 1) nodes[first] = graph.unary(operator, this.nodeAt(first));
      else if (count === 2) nodes[first] = graph.binary(operator, this.nodeAt(first), this.nodeAt(second));
      else nodes[first] = graph.select(this.nodeAt(first), this.nodeAt(second), this.nodeAt(first + 2));
      weights[first] = 1;
    }
    this.size = second;
  }

  private addTerms(first: number): void {
    const { nodes, weights, size } = this;
    if (size - first > this.sumNodes.length) {
      this.sumNodes = withCapacity(this.sumNodes, size - first);
      this.sumWeights = withCapacity(this.sumWeights, size - first);
    }
    const { sumNodes, sumWeights } = this;
    let count = 0;
    let constant = 0;
    for (let k = first; k < size; k++) {
      if (nodes[k] === constantTerm) {
        constant += weights[k];
      } else {
        sumNodes[count] = nodes[k];
        sumWeights[count++] = weights[k];
      }
    }
    this.size = first;
    if (count === 0) this.push(constantTerm, constant);
    else if (count === 1 && constant === 0) this.push(sumNodes[0], sumWeights[0]);
    else this.push(this.graph.sum(sumNodes, sumWeights, constant, count), 1);
  }

  private buildComposite(code: number, first: number): NodeId {
    const composite = compositeOperators.get(code);
    if (composite !== undefined) {
      return composite[1](
        this.graph,
        Array.from({ length: this.size - first }, (_, k) => this.nodeAt(first + k)),
      );
    }
    const last = this.size - 1;
    if (this.nodes.subarray(first, last).some((node) => node !== constantTerm)) {
      this.scanner.fail("the slopes and breakpoints of a piecewise-linear term must be numbers");
    }
    return piecewiseLinear(this.graph, this.nodeAt(last), this.weights.subarray(first, last));
  }

  private nodeAt(position: number): NodeId {
    const node = this.nodes[position];
    const weight = this.weights[position];
    if (node === constantTerm) return this.graph.constant(weight);
    if (weight === 1) return node;
    this.sumNodes[0] = node;
    this.sumWeights[0] = weight;
    return this.graph.sum(this.sumNodes, this.sumWeights, 0, 1);
  }
}
