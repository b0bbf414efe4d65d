import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { withCapacity } from "../support/growable.js";
import type { Analysis, Roots } from "./analysis.js";
import type { NodeId } from "./graph.js";
import { Op } from "./operators.js";
import { Shape } from "./shape.js";
import { TermEncoder } from "./term-encoder.js";

/** Terms that can be evaluated together, after which the rows before `rowEnd` have all their terms. */
export interface Stage {
  readonly runs: { readonly shape: number; readonly from: number; to: number }[];
  rowEnd: number;
}

/**
 * Functions as rows of the form constant + linear part + Σ small terms. The columns are the variables and then the
 * intermediates. The rows are the intermediates, each a function of earlier columns, and then the outputs.
 */
export interface Decomposition {
  readonly variableCount: number;
  readonly intermediateCount: number;
  readonly constants: Float64Array;
  /** Unlike other sparse matrices, its columns are in no order and may repeat. */
  readonly linear: SparseMatrix;
  readonly shapes: Shape[];
  readonly stages: Stage[];
}

export function decompose(analysis: Analysis, { outputs, intermediates }: Roots, variableCount: number): Decomposition {
  const intermediateCount = intermediates.length;
  const rows = intermediateCount + outputs.length;
  const columnOf = new Int32Array(intermediateCount > 0 ? analysis.graph.size : 0);
  for (let k = 0; k < intermediateCount; k++) columnOf[intermediates[k]] = variableCount + k;

  const flattener = new Flattener(analysis, columnOf, variableCount);
  const constants = new Float64Array(rows);
  const rowStart = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) {
    const isOutput = row >= intermediateCount;
    constants[row] = flattener.flatten(row, isOutput ? outputs[row - intermediateCount] : intermediates[row], isOutput);
    rowStart[row + 1] = flattener.linearCount;
  }
  const { shapes, stages, linearColumn: columnIndex, linearValue: values } = flattener;
  stages[stages.length - 1].rowEnd = rows;
  const linear = { rows, columns: variableCount + intermediateCount, rowStart, columnIndex, values };
  return { variableCount, intermediateCount, constants, linear, shapes, stages };
}

class Flattener {
  readonly shapes: Shape[] = [];
  readonly stages: Stage[] = [{ runs: [], rowEnd: 0 }];
  linearColumn: Int32Array = new Int32Array(8);
  linearValue: Float64Array = new Float64Array(8);
  linearCount = 0;
  private readonly encoder: TermEncoder;
  private readonly shapesByHash = new Map<number, Shape[]>();
  /** Each shape's run in the last stage. */
  private openRuns: Stage["runs"] = [];
  /** The columns before this one are known when the last stage begins. */
  private knownColumns: number;
  private readonly pendingSums: NodeId[] = [];
  private readonly pendingWeights: number[] = [];

  constructor(
    private readonly analysis: Analysis,
    private readonly columnOf: Int32Array,
    private readonly variableCount: number,
  ) {
    this.encoder = new TermEncoder(analysis, columnOf);
    this.knownColumns = variableCount;
  }

  /** Multiplies out the sums at the top of a row, and returns its constant. */
  flatten(row: number, root: NodeId, isOutput: boolean): number {
    const { pendingSums, pendingWeights } = this;
    const { operator, operandStart, operand, weight, value } = this.analysis.graph;
    if (operator[root] === Op.Constant) return value[root];
    this.place(row, root, 1, isOutput && this.analysis.isCut[root] === 1);
    let constant = 0;
    while (pendingSums.length > 0) {
      const sum = pendingSums.pop() as NodeId;
      const factor = pendingWeights.pop() as number;
      if (value[sum] !== 0) constant += factor * value[sum];
      for (let k = operandStart[sum], end = operandStart[sum + 1]; k < end; k++) {
        this.place(row, operand[k], factor * weight[k], this.analysis.isCut[operand[k]] === 1);
      }
    }
    return constant;
  }

  private place(row: number, node: NodeId, weight: number, isIntermediate: boolean): void {
    const { graph, degree } = this.analysis;
    if (isIntermediate) {
      this.addLinear(this.columnOf[node], weight);
    } else if (graph.operator[node] === Op.Variable) {
      this.addLinear(graph.value[node], weight);
    } else if (graph.operator[node] === Op.Sum && degree[node] > 0) {
      this.pendingSums.push(node);
      this.pendingWeights.push(weight);
    } else {
      this.addTerm(row, node, weight);
    }
  }

  private addLinear(column: number, weight: number): void {
    if (this.linearCount === this.linearColumn.length) {
      this.linearColumn = withCapacity(this.linearColumn, 4 * this.linearCount);
      this.linearValue = withCapacity(this.linearValue, 4 * this.linearCount);
    }
    this.linearColumn[this.linearCount] = column;
    this.linearValue[this.linearCount++] = weight;
  }

  private addTerm(row: number, node: NodeId, weight: number): void {
    const { encoder, stages } = this;
    encoder.encode(node, weight);
    if (encoder.inputCount > 0 && encoder.lastInput >= this.knownColumns) {
      stages[stages.length - 1].rowEnd = row;
      stages.push({ runs: [], rowEnd: row });
      this.openRuns = [];
      this.knownColumns = this.variableCount + row;
    }
    const shape = this.findShape();
    let run = this.openRuns[shape.index];
    if (run === undefined) {
      run = this.openRuns[shape.index] = { shape: shape.index, from: shape.count, to: 0 };
      stages[stages.length - 1].runs.push(run);
    }
    shape.add(row, encoder);
    run.to = shape.count;
  }

  private findShape(): Shape {
    const { encoder } = this;
    const candidates = this.shapesByHash.get(encoder.hash) ?? [];
    for (let k = 0; k < candidates.length; k++) if (candidates[k].matches(encoder)) return candidates[k];
    const shape = new Shape(this.shapes.length, encoder);
    this.shapes.push(shape);
    candidates.push(shape);
    this.shapesByHash.set(encoder.hash, candidates);
    return shape;
  }
}
