import {
  addScaledRow,
  patternFromEntries,
  rowDot,
  rowIndices,
  type SparseMatrix,
  withValues,
} from "../linalg/sparse-matrix.js";
import { equal } from "../linalg/vector.js";
import type { Decomposition } from "./decompose.js";
import { Differentiator } from "./differentiate.js";
import { Kernel } from "./kernel.js";
import type { ParameterValues } from "./parameters.js";

/** The derivative of each row by the columns that it reads directly. */
interface LocalJacobian {
  /** Holds the constant part of each entry. */
  readonly constant: SparseMatrix;
  /** Where each input of each term of each shape goes. */
  readonly position: Int32Array;
}

/** Evaluates a decomposition: its rows, and their derivatives before the chain rule through the intermediates. */
export class System {
  readonly differentiators: Differentiator[] = [];
  private readonly valueKernels: Kernel[] = [];
  private readonly parameterColumns: { nodes: Float64Array; values: Float64Array }[] = [];
  private parameterVersion = 0;
  private slopeKernels: Kernel[] | undefined;
  private linearGradient: Float64Array | undefined;
  private local: LocalJacobian | undefined;
  // With intermediates, every derivative needs the values and most need the slopes, so the last point's are kept.
  private readonly point: Float64Array;
  private readonly rowValues: Float64Array;
  private slopes: SparseMatrix | undefined;
  private hasValues = false;
  private hasSlopes = false;

  constructor(
    readonly decomposition: Decomposition,
    private readonly parameters: ParameterValues,
    /** How many terms a kernel interprets before its code is generated. */
    readonly patience: number,
  ) {
    const { shapes, linear, intermediateCount } = decomposition;
    for (const shape of shapes) {
      const differentiator = new Differentiator(shape);
      this.differentiators.push(differentiator);
      this.valueKernels.push(new Kernel(shape, differentiator.program, [differentiator.value], false, patience));
      for (const datum of differentiator.parameterData) {
        this.parameterColumns.push({ nodes: shape.column(datum).slice(0, shape.count), values: shape.column(datum) });
      }
    }
    this.point = new Float64Array(intermediateCount > 0 ? linear.columns : 0);
    this.rowValues = new Float64Array(intermediateCount > 0 ? linear.rows : 0);
  }

  /** Takes up any change of the parameters. The number returned changes whenever they have. */
  refresh(): number {
    if (this.parameterColumns.length === 0) return 0;
    const version = this.parameters.refresh();
    if (version !== this.parameterVersion) {
      this.parameterVersion = 0;
      this.hasValues = false;
      for (const { nodes, values } of this.parameterColumns) {
        for (let k = 0; k < nodes.length; k++) values[k] = this.parameters.values[nodes[k]];
      }
      this.parameterVersion = version;
    }
    return version;
  }

  /** The value of each column: x, then the intermediates. */
  pointAt(x: Float64Array): Float64Array {
    this.refresh();
    if (this.decomposition.intermediateCount === 0) return x;
    if (!this.hasValues || !equal(x, this.point)) {
      this.hasValues = this.hasSlopes = false;
      this.point.set(x);
      this.evaluateRows(this.point, this.rowValues);
      this.hasValues = true;
    }
    return this.point;
  }

  outputs(x: Float64Array, out: Float64Array): void {
    const { intermediateCount } = this.decomposition;
    this.pointAt(x);
    if (intermediateCount === 0) this.evaluateRows(x, out);
    else out.set(this.rowValues.subarray(intermediateCount));
  }

  /** The pattern of the local Jacobian, with the part of its values that never changes. */
  get constantSlopes(): SparseMatrix {
    return this.localJacobian().constant;
  }

  /** Writes the values of the local Jacobian. */
  writeSlopes(x: Float64Array, out: Float64Array): void {
    const { constant, position } = this.localJacobian();
    const kernels = this.gradientKernels();
    const operands = { point: this.pointAt(x), multipliers: out, position, out };
    out.set(constant.values);
    let base = 0;
    for (const { index, count, inputCount } of this.decomposition.shapes) {
      kernels[index].run(0, count, operands, base);
      base += count * inputCount;
    }
  }

  /** The derivative of the sum of all rows by the columns. It needs no pattern: each input is its own position. */
  gradientOfSum(x: Float64Array, out: Float64Array): void {
    const point = this.pointAt(x);
    const kernels = this.gradientKernels();
    this.linearGradient ??= columnSums(this.decomposition.linear);
    out.set(this.linearGradient);
    for (const { index, count, inputs } of this.decomposition.shapes) {
      kernels[index].run(0, count, { point, multipliers: out, position: inputs, out }, 0);
    }
  }

  /** The local Jacobian, in storage that the next call overwrites. */
  slopesAt(x: Float64Array): SparseMatrix {
    this.slopes ??= withValues(this.constantSlopes);
    this.pointAt(x);
    if (!this.hasSlopes) {
      this.writeSlopes(x, this.slopes.values);
      this.hasSlopes = this.decomposition.intermediateCount > 0;
    }
    return this.slopes;
  }

  /** Turns derivatives by the columns, each taken with the others held still, into total ones: reverse mode. */
  propagateBack(slopes: SparseMatrix, adjoints: Float64Array): void {
    const { variableCount, intermediateCount } = this.decomposition;
    for (let row = intermediateCount - 1; row >= 0; row--) {
      const adjoint = adjoints[variableCount + row];
      if (adjoint !== 0) addScaledRow(adjoints, adjoint, slopes, row);
    }
  }

  /** The derivative of Σ weights·outputs by each column. */
  adjoints(x: Float64Array, weights: Float64Array, out: Float64Array): void {
    const slopes = this.slopesAt(x);
    const { intermediateCount } = this.decomposition;
    out.fill(0);
    for (let row = intermediateCount; row < slopes.rows; row++) {
      const weight = weights[row - intermediateCount];
      if (weight !== 0) addScaledRow(out, weight, slopes, row);
    }
    this.propagateBack(slopes, out);
  }

  private evaluateRows(point: Float64Array, out: Float64Array): void {
    const { constants, linear, shapes, stages, variableCount, intermediateCount } = this.decomposition;
    out.set(constants);
    let row = 0;
    for (const { runs, rowEnd } of stages) {
      for (const { shape, from, to } of runs) {
        this.valueKernels[shape].run(from, to, { point, multipliers: out, position: shapes[shape].rows, out }, 0);
      }
      for (; row < rowEnd && row < intermediateCount; row++)
        point[variableCount + row] = out[row] + rowDot(linear, row, point);
    }
    addProducts(linear, intermediateCount, point, out);
  }

  private gradientKernels(): Kernel[] {
    this.slopeKernels ??= this.decomposition.shapes.map((shape) => {
      const differentiator = this.differentiators[shape.index];
      return new Kernel(shape, differentiator.program, differentiator.gradient(), false, this.patience);
    });
    return this.slopeKernels;
  }

  private localJacobian(): LocalJacobian {
    this.local ??= localPattern(this.decomposition);
    return this.local;
  }
}

function addProducts(linear: SparseMatrix, firstRow: number, point: Float64Array, out: Float64Array): void {
  for (let row = firstRow; row < linear.rows; row++) out[row] += rowDot(linear, row, point);
}

function columnSums({ rows, columns, rowStart, columnIndex, values }: SparseMatrix): Float64Array {
  const sums = new Float64Array(columns);
  for (let k = 0; k < rowStart[rows]; k++) sums[columnIndex[k]] += values[k];
  return sums;
}

// Each loop below has a function to itself. A loop that is optimized while it runs would otherwise lose its code
// on reaching the next, which the engine has not yet seen.
function localPattern({ linear, shapes }: Decomposition): LocalJacobian {
  const linearCount = linear.rowStart[linear.rows];
  const size = shapes.reduce((sum, { count, inputCount }) => sum + count * inputCount, linearCount);
  const entryRow = new Int32Array(size);
  const entryColumn = new Int32Array(size);
  let entry = 0;
  for (const { count, inputCount, rows, inputs } of shapes) {
    repeatEach(rows, count, inputCount, entryRow, entry);
    entryColumn.set(inputs.subarray(0, count * inputCount), entry);
    entry += count * inputCount;
  }
  const columnIndex = linear.columnIndex.subarray(0, linearCount);
  entryRow.set(rowIndices({ ...linear, columnIndex }), entry);
  entryColumn.set(columnIndex, entry);
  const { pattern, position } = patternFromEntries(linear.rows, linear.columns, entryRow, entryColumn);
  const constant = withValues(pattern);
  scatter(linear.values, position.subarray(entry), constant.values);
  return { constant, position };
}

function repeatEach(items: Int32Array, count: number, times: number, out: Int32Array, start: number): void {
  for (let item = 0, at = start; item < count; item++) for (let k = 0; k < times; k++) out[at++] = items[item];
}

function scatter(values: Float64Array, position: Int32Array, out: Float64Array): void {
  for (let k = 0; k < position.length; k++) out[position[k]] += values[k];
}
