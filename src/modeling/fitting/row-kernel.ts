import { usualPatience } from "../../expression/compiled-functions.js";
import { Differentiator } from "../../expression/differentiate.js";
import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Kernel } from "../../expression/kernel.js";
import { Op } from "../../expression/operators.js";
import { Shape } from "../../expression/shape.js";
import { gather } from "../../linalg/indices.js";

/** One row's expression. The graph's variables are what is fitted, and its parameter k is the row's entry in column k. */
export interface RowExpression {
  readonly graph: ExpressionGraph;
  readonly output: NodeId;
}

const ROWS_PER_PASS = 4096;

/** An expression compiled once and run down the columns, so that no graph grows with the number of rows. */
export class RowKernel {
  private readonly shape: Shape;
  private readonly valueKernel: Kernel;
  private readonly slopeKernel: Kernel;
  private readonly valuePositions: Int32Array;
  private readonly slopePositions: Int32Array;
  /** Which of the shape's data each column in use stands for. */
  private readonly sources: { datum: number; column: Float64Array }[];

  constructor(
    private readonly expression: RowExpression,
    private readonly columns: readonly Float64Array[],
    readonly rows: number,
    readonly variables: number,
  ) {
    const { tape, inputs, data } = encode(expression);
    const shape = new Shape(0, {
      tape: Int32Array.from(tape),
      tapeLength: tape.length,
      inputs: Int32Array.from(inputs),
      inputCount: inputs.length,
      data: Float64Array.from(data),
      dataCount: data.length,
    });
    shape.count = Math.min(rows, ROWS_PER_PASS);
    shape.inputs = new Int32Array(shape.count * inputs.length).map((_, k) => inputs[k % inputs.length]);
    const differentiator = new Differentiator(shape);
    const { program, value, parameterData } = differentiator;
    this.shape = shape;
    this.sources = parameterData.map((datum) => ({ datum, column: columns[data[datum]] }));
    this.valueKernel = new Kernel(shape, program, [value], false, usualPatience);
    this.slopeKernel = new Kernel(shape, program, differentiator.gradient(), false, usualPatience);
    this.valuePositions = new Int32Array(shape.count).map((_, row) => row);
    this.slopePositions = shape.inputs.map((j, k) => Math.floor(k / inputs.length) * variables + j);
  }

  /** The same expression on some of the rows. */
  restrict(rows: Int32Array): RowKernel {
    const columns = this.columns.map((column) => gather(column, rows));
    return new RowKernel(this.expression, columns, rows.length, this.variables);
  }

  values(x: Float64Array, out: Float64Array = new Float64Array(this.rows)): Float64Array {
    return this.run(this.valueKernel, this.valuePositions, 1, x, out);
  }

  /** The Jacobian, row by row. */
  slopes(x: Float64Array, out: Float64Array): Float64Array {
    return this.run(this.slopeKernel, this.slopePositions, this.variables, x, out);
  }

  private run(
    kernel: Kernel,
    position: Int32Array,
    width: number,
    point: Float64Array,
    out: Float64Array,
  ): Float64Array {
    const { shape, rows } = this;
    out.fill(0);
    for (let first = 0; first < rows; first += ROWS_PER_PASS) {
      for (const { datum, column } of this.sources) shape.columns[datum] = column.subarray(first);
      const operands = { point, multipliers: point, position, out: out.subarray(first * width) };
      kernel.run(0, Math.min(ROWS_PER_PASS, rows - first), operands, 0);
    }
    return out;
  }
}

/** The nodes that the output depends on, as the lists of a `Term`. */
function encode({ graph, output }: RowExpression): Record<"tape" | "inputs" | "data", number[]> {
  const { operator, operandStart, operand, weight, value } = graph;
  const isUsed = new Uint8Array(output + 1).fill(1, output);
  for (let node = output; node >= 0; node--) {
    if (isUsed[node]) for (let k = operandStart[node]; k < operandStart[node + 1]; k++) isUsed[operand[k]] = 1;
  }
  const [tape, inputs, data]: number[][] = [[], [], [1]];
  const operation = new Int32Array(output + 1);
  for (let node = 0, count = 0; node <= output; node++) {
    if (!isUsed[node]) continue;
    operation[node] = count++;
    tape.push(operator[node]);
    if (operator[node] === Op.Variable) inputs.push(value[node]);
    else if (operator[node] <= Op.Sum) data.push(value[node]);
    if (operator[node] === Op.Sum) tape.push(operandStart[node + 1] - operandStart[node]);
    for (let k = operandStart[node]; k < operandStart[node + 1]; k++) {
      tape.push(operation[operand[k]]);
      if (operator[node] === Op.Sum) data.push(weight[k]);
    }
    if (operator[node] === Op.Power) tape.push(0);
  }
  return { tape, inputs, data };
}
