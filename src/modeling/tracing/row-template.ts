import { ExpressionGraph, type NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { GraphSample } from "./agreement.js";
import { type TraceOptions, trace, variableNodes } from "./trace.js";

/** A model `(t, x) => number`, traced once with `t` unknown, from which any number of data rows are stamped out. */
export class RowTemplate {
  /** The nodes that the output depends on, in order. */
  private readonly used: NodeId[] = [];
  /** Those of them that depend on the row. The others are copied once and shared by all rows. */
  private readonly varying: NodeId[] = [];

  private constructor(
    private readonly graph: ExpressionGraph,
    private readonly output: NodeId,
  ) {
    const { operator, operandStart, operand } = graph;
    const isUsed = new Uint8Array(graph.size);
    isUsed[output] = 1;
    for (let node = output; node >= 0; node--) {
      if (isUsed[node]) for (let k = operandStart[node]; k < operandStart[node + 1]; k++) isUsed[operand[k]] = 1;
    }
    const varies = new Uint8Array(graph.size);
    for (let node = 0; node <= output; node++) {
      if (!isUsed[node]) continue;
      varies[node] = Number(operator[node] === Op.Parameter);
      for (let k = operandStart[node]; k < operandStart[node + 1]; k++) varies[node] |= varies[operand[k]];
      this.used.push(node);
      if (varies[node]) this.varying.push(node);
    }
  }

  /** The template, or why there is none. `t` is a number if `predictors` is "scalar", and otherwise that many. */
  static trace(
    fn: unknown,
    predictors: number | "scalar",
    variables: number,
    options?: TraceOptions,
  ): RowTemplate | string {
    const graph = new ExpressionGraph();
    const row =
      predictors === "scalar" ? graph.parameter(0) : Array.from({ length: predictors }, (_, k) => graph.parameter(k));
    const { outputs, reason } = trace(fn, graph, [row, variableNodes(graph, variables)], options);
    if (!outputs) return reason;
    return outputs.length === 1 ? new RowTemplate(graph, outputs[0]) : "does not return one number";
  }

  /** Whether `real` is the template's value for this row at x. */
  agrees(row: ArrayLike<number>, x: ArrayLike<number>, real: number): boolean {
    return new GraphSample(this.graph, x, row).agrees([this.output], [real]);
  }

  /** Adds the model to `target` for each of `rowCount` rows, whose predictors lie one row after another in `data`. */
  instantiate(target: ExpressionGraph, data: ArrayLike<number>, rowCount: number): Int32Array {
    const { operator, operandStart, operand, weight, value } = this.graph;
    const width = data.length / rowCount;
    const image = new Int32Array(this.graph.size);
    const outputs = new Int32Array(rowCount);
    const operands = new Int32Array(operandStart[this.graph.size] + 3);
    const weights = new Float64Array(operands.length);
    const copy = (node: NodeId, row: number): NodeId => {
      const count = operandStart[node + 1] - operandStart[node];
      for (let k = 0; k < count; k++) {
        operands[k] = image[operand[operandStart[node] + k]];
        weights[k] = weight[operandStart[node] + k];
      }
      const kind = operator[node] as Op;
      if (kind === Op.Parameter) return target.constant(data[row * width + value[node]]);
      if (kind === Op.Constant) return target.constant(value[node]);
      if (kind === Op.Variable) return target.variable(value[node]);
      if (kind === Op.Sum) return target.sum(operands, weights, value[node], count);
      if (kind === Op.Select) return target.select(operands[0], operands[1], operands[2]);
      return count === 1 ? target.unary(kind, operands[0]) : target.binary(kind, operands[0], operands[1]);
    };
    const operandsPerRow = this.varying.reduce((sum, node) => sum + operandStart[node + 1] - operandStart[node], 0);
    target.reserve(
      target.size + this.used.length + rowCount * this.varying.length,
      target.operandStart[target.size] + operands.length + rowCount * operandsPerRow,
    );
    for (let row = 0; row < rowCount; row++) {
      for (const node of row === 0 ? this.used : this.varying) image[node] = copy(node, row);
      outputs[row] = image[this.output];
    }
    return outputs;
  }
}
