import { addScaledRow, patternFromEntries, rowDot, type SparseMatrix, withValues } from "../linalg/sparse-matrix.js";
import { equal } from "../linalg/vector.js";
import type { Decomposition } from "./decompose.js";
import { Differentiator } from "./differentiate.js";
import { Kernel } from "./kernel.js";
import type { ParameterValues } from "./parameters.js";

/** The derivative of each row by the columns that it reads directly. */
interface LocalJacobian {
  /** Holds the constant part of each entry. */
  readonly constant: SparseMatrix;
  readonly kernels: Kernel[];
  /** Where each input of each term of each shape goes. */
  readonly position: Int32Array;
}

/** Evaluates a decomposition: its rows, and their derivatives before the chain rule through the intermediates. */
export class System {
  readonly differentiators: Differentiator[] = [];
  private readonly valueKernels: Kernel[] = [];
  private readonly parameterColumns: { nodes: Float64Array; values: Float64Array }[] = [];
  private parameterVersion = 0;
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
    const { constant, kernels, position } = this.localJacobian();
    const operands = { point: this.pointAt(x), multipliers: out, position, out };
    out.set(constant.values);
    let base = 0;
    for (const { index, count, inputCount } of this.decomposition.shapes) {
      kernels[index].run(0, count, operands, base);
      base += count * inputCount;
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
      for (; row < rowEnd; row++) {
        out[row] += rowDot(linear, row, point);
        if (row < intermediateCount) point[variableCount + row] = out[row];
      }
    }
  }

  private localJacobian(): LocalJacobian {
    this.local ??= {
      ...localPattern(this.decomposition),
      kernels: this.decomposition.shapes.map((shape) => {
        const differentiator = this.differentiators[shape.index];
        return new Kernel(shape, differentiator.program, differentiator.gradient(), false, this.patience);
      }),
    };
    return this.local;
  }
}

function localPattern({ linear, shapes }: Decomposition): { constant: SparseMatrix; position: Int32Array } {
  const linearCount = linear.rowStart[linear.rows];
  let termEntries = 0;
  for (const { count, inputCount } of shapes) termEntries += count * inputCount;
  const entryRow = new Int32Array(termEntries + linearCount);
  const entryColumn = new Int32Array(termEntries + linearCount);
  let entry = 0;
  for (const { count, inputCount, rows, inputs } of shapes) {
    for (let term = 0, at = 0; term < count; term++) {
      for (let k = 0; k < inputCount; k++, entry++) {
        entryRow[entry] = rows[term];
        entryColumn[entry] = inputs[at++];
      }
    }
  }
  for (let row = 0; row < linear.rows; row++) {
    for (let k = linear.rowStart[row]; k < linear.rowStart[row + 1]; k++, entry++) {
      entryRow[entry] = row;
      entryColumn[entry] = linear.columnIndex[k];
    }
  }
  const { pattern, position } = patternFromEntries(linear.rows, linear.columns, entryRow, entryColumn);
  const constant = withValues(pattern);
  for (let k = 0; k < linearCount; k++) constant.values[position[termEntries + k]] += linear.values[k];
  return { constant, position };
}
