import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { withCapacity } from "../support/growable.js";
import { type Analysis, Flag, type Roots } from "./analysis.js";
import { Form } from "./folding.js";
import type { NodeId } from "./graph.js";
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

export function decompose(analysis: Analysis, roots: Roots, variableCount: number): Decomposition {
  const { outputs, factors, intermediates } = roots;
  const intermediateCount = intermediates.length;
  const rows = intermediateCount + outputs.length;
  const columnOf = new Int32Array(intermediateCount > 0 ? analysis.flags.length : 0);
  for (let k = 0; k < intermediateCount; k++) columnOf[intermediates[k]] = variableCount + k;

  const flattener = new Flattener(analysis, columnOf, variableCount);
  const constants = new Float64Array(rows);
  const rowStart = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) {
    const output = row - intermediateCount;
    constants[row] =
      output < 0
        ? flattener.flatten(row, intermediates[row], 1, true)
        : flattener.flatten(row, outputs[output], factors ? factors[output] : 1, false);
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
  private encoder: TermEncoder | undefined;
  private readonly shapesByHash = new Map<number, Shape[]>();
  /** Each shape's run in the last stage. */
  private openRuns: Stage["runs"] = [];
  /** The columns before this one are known when the last stage begins. */
  private knownColumns: number;
  /** The sums and multiples of this row that wait to be multiplied out, and their weights. */
  private pendingNodes: Int32Array = new Int32Array(8);
  private pendingWeights: Float64Array = new Float64Array(8);
  private pendingCount = 0;
  /** Of the current row. */
  private constant = 0;

  constructor(
    private readonly analysis: Analysis,
    private readonly columnOf: Int32Array,
    private readonly variableCount: number,
  ) {
    this.knownColumns = variableCount;
  }

  /** Multiplies out the sums at the top of a row, and returns its constant. */
  flatten(row: number, root: NodeId, factor: number, definesIntermediate: boolean): number {
    const { folding } = this.analysis;
    const { operandStart, operand, weight, value } = folding.graph;
    this.constant = 0;
    if (definesIntermediate) this.open(row, root, factor);
    else this.place(row, root, factor);
    while (this.pendingCount > 0) {
      const node = this.pendingNodes[--this.pendingCount];
      const outer = this.pendingWeights[this.pendingCount];
      if (folding.form[node] === Form.Multiple) {
        this.place(row, folding.base(node), outer * folding.factor(node));
        continue;
      }
      if (value[node] !== 0) this.constant += outer * value[node];
      for (let k = operandStart[node], end = operandStart[node + 1]; k < end; k++) {
        if (weight[k] !== 0) this.place(row, operand[k], outer * weight[k]);
      }
    }
    return this.constant;
  }

  private place(row: number, node: NodeId, weight: number): void {
    const { folding, flags } = this.analysis;
    if (folding.form[node] === Form.Variable) this.addLinear(folding.graph.value[node] | 0, weight);
    else if (folding.form[node] === Form.Constant) this.constant += weight * folding.constant(node);
    else if (flags[node] & Flag.Cut) this.addLinear(this.columnOf[node], weight);
    else this.open(row, node, weight);
  }

  private open(row: number, node: NodeId, weight: number): void {
    const form = this.analysis.folding.form[node];
    if (form !== Form.Sum && form !== Form.Multiple) {
      this.addTerm(row, node, weight);
      return;
    }
    if (this.pendingCount === this.pendingNodes.length) {
      this.pendingNodes = withCapacity(this.pendingNodes, 4 * this.pendingCount);
      this.pendingWeights = withCapacity(this.pendingWeights, 4 * this.pendingCount);
    }
    this.pendingNodes[this.pendingCount] = node;
    this.pendingWeights[this.pendingCount++] = weight;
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
    this.encoder ??= new TermEncoder(this.analysis, this.columnOf);
    const { encoder, stages } = this;
    encoder.encode(node, weight);
    if (encoder.inputCount > 0 && encoder.lastInput >= this.knownColumns) {
      stages[stages.length - 1].rowEnd = row;
      stages.push({ runs: [], rowEnd: row });
      this.openRuns = [];
      this.knownColumns = this.variableCount + row;
    }
    const shape = this.findShape(encoder);
    let run = this.openRuns[shape.index];
    if (run === undefined) {
      run = this.openRuns[shape.index] = { shape: shape.index, from: shape.count, to: 0 };
      stages[stages.length - 1].runs.push(run);
    }
    shape.add(row, encoder);
    run.to = shape.count;
  }

  private findShape(encoder: TermEncoder): Shape {
    const candidates = this.shapesByHash.get(encoder.hash) ?? [];
    for (let k = 0; k < candidates.length; k++) if (candidates[k].matches(encoder)) return candidates[k];
    const shape = new Shape(this.shapes.length, encoder);
    this.shapes.push(shape);
    candidates.push(shape);
    this.shapesByHash.set(encoder.hash, candidates);
    return shape;
  }
}
