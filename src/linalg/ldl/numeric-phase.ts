import { TamisError } from "../../support/errors.js";
import type { Inertia } from "../factorization.js";
import { type Kernels, Outcome } from "../kernels/kernels.js";
import type { SparseMatrix } from "../sparse-matrix.js";
import type { AssemblyTree } from "./assembly-tree.js";

export function outOfMemory(size: number, detail: string): TamisError {
  return new TamisError(`Out of memory while factoring a sparse linear system of order ${size}: ${detail}.`);
}

/** One assembly tree laid out in the kernels' memory, and the traffic in and out of that memory. */
export class NumericPhase {
  readonly predictedWork: number;
  private readonly variableOf: Int32Array;
  private readonly entryOf: Int32Array;
  private readonly valuesAddress: number;
  private readonly vectorAddress: number;
  private vector: Float64Array = new Float64Array(0);

  constructor(
    private readonly kernels: Kernels,
    tree: AssemblyTree,
  ) {
    this.predictedWork = tree.work;
    this.variableOf = tree.variableOf;
    this.entryOf = tree.entryOf;
    const size = tree.variableOf.length;
    const arrays = [tree.pivotStart, tree.childCount, tree.rowStart, tree.rows, tree.entryStart, tree.entryRow];
    let free = 16;
    const allocate = (bytes: number): number => {
      const address = free;
      free += 16 * Math.ceil(bytes / 16);
      return address;
    };
    const addresses = arrays.map((array) => allocate(array.byteLength));
    this.valuesAddress = allocate(8 * tree.entryOf.length);
    this.vectorAddress = allocate(8 * size);
    // The kernels ask for more as they need it. Taking the bulk now refuses a hopeless system before any work.
    const bytes = free + 40 * size + 4 * tree.rows.length + 8 * Math.max(tree.factorSize, tree.largestFront ** 2);
    if (!kernels.reserve(bytes)) throw outOfMemory(size, `it needs at least ${Math.ceil(bytes / 2 ** 20)} MB`);
    for (const [k, array] of arrays.entries()) new Int32Array(kernels.memory.buffer, addresses[k]).set(array);
    kernels.setTree(tree.childCount.length, ...addresses, this.valuesAddress, free);
  }

  /** Operations and entries of L in the latest factorization. */
  get work(): number {
    return this.kernels.work.value;
  }

  get factorSize(): number {
    return this.kernels.factorSize.value;
  }

  /** Copies in S·A·S. */
  load({ rows, rowStart, columnIndex, values }: SparseMatrix, scale: Float64Array): void {
    const { entryOf } = this;
    const target = new Float64Array(this.kernels.memory.buffer, this.valuesAddress, entryOf.length);
    for (let i = 0; i < rows; i++) {
      for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
        target[entryOf[k]] = values[k] * scale[i] * scale[columnIndex[k]];
      }
    }
  }

  /** Undefined if delayed pivots would take the work past the budget, or need more memory than there is. */
  factor(threshold: number, zeroTolerance: number, budget: number): Inertia | undefined {
    const { kernels } = this;
    const size = this.variableOf.length;
    if (kernels.factor(threshold, zeroTolerance, budget) !== Outcome.factored) return undefined;
    this.vector = new Float64Array(kernels.memory.buffer, this.vectorAddress, size);
    const negative = kernels.negativeCount.value;
    const zero = kernels.zeroCount.value;
    return { positive: size - negative - zero, negative, zero };
  }

  solve(rightHandSide: Float64Array, scale: Float64Array): void {
    const { vector, variableOf } = this;
    for (let i = 0; i < variableOf.length; i++) vector[variableOf[i]] = rightHandSide[i] * scale[i];
    this.kernels.solve(this.vectorAddress);
    for (let i = 0; i < variableOf.length; i++) rightHandSide[i] = vector[variableOf[i]] * scale[i];
  }
}
