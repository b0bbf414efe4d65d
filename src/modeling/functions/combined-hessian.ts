import type { SecondDerivatives } from "../../expression/functions.js";
import { gather } from "../../linalg/indices.js";
import { patternFromEntries, rowIndices, type SparsePattern, withValues } from "../../linalg/sparse-matrix.js";
import { multiplySymmetric, type SymmetricMatrix, symmetricFromLower } from "../../linalg/symmetric-matrix.js";
import { equal } from "../../linalg/vector.js";
import type { BlockHessian } from "./block.js";

/** A block's Hessian and the constraint that its first row is; −1 for the objective. */
export interface PlacedHessian {
  readonly hessian: BlockHessian;
  readonly firstRow: number;
  readonly rows: number;
}

/** The traced functions' Hessian, and which of the problem's constraints its rows are. */
export interface TracedHessian {
  readonly hessian: SecondDerivatives;
  readonly rows: Int32Array;
}

/** The Lagrangian's Hessian as the sum of those of its parts. */
export class CombinedHessian implements SecondDerivatives {
  private layout?: { pattern: SparsePattern; position: Int32Array; isDiagonal: boolean[]; traced?: SymmetricMatrix };
  private scratch?: SymmetricMatrix;
  /** The point and weights that `scratch` holds the Hessian for. */
  private scratchKey?: Float64Array;

  constructor(
    private readonly size: number,
    private readonly parts: readonly PlacedHessian[],
    private readonly traced?: TracedHessian,
  ) {}

  allocate(): SymmetricMatrix {
    const { pattern, traced } = this.layOut();
    const lower = withValues(pattern);
    if (!traced) return symmetricFromLower(lower);
    return { lower, outer: withValues(traced.outer), outerWeights: new Float64Array(traced.outer.rows) };
  }

  evaluate(x: Float64Array, objectiveWeight: number, weights: Float64Array, out: SymmetricMatrix): void {
    const { position, isDiagonal, traced } = this.layOut();
    const sum = out.lower.values.fill(0);
    let entry = 0;
    for (const { hessian, firstRow, rows } of this.parts) {
      const values = new Float64Array(hessian.pattern.columnIndex.length);
      // The user's Hessian of the objective takes no weight, so it is applied here.
      const [own, factor] =
        firstRow < 0 ? [Float64Array.of(1), objectiveWeight] : [weights.slice(firstRow, firstRow + rows), 1];
      if (factor !== 0 && own.some((weight) => weight !== 0)) hessian.evaluate(x, own, values);
      for (let k = 0; k < values.length; k++, entry++)
        sum[position[entry]] += factor * (isDiagonal[entry] ? 1 : 0.5) * values[k];
    }
    if (!traced || !this.traced) return;
    this.traced.hessian.evaluate(x, objectiveWeight, gather(weights, this.traced.rows), traced);
    for (const value of traced.lower.values) sum[position[entry++]] += value;
    out.outer.values.set(traced.outer.values);
    out.outerWeights.set(traced.outerWeights);
  }

  multiply(
    x: Float64Array,
    objectiveWeight: number,
    weights: Float64Array,
    vector: Float64Array,
    out: Float64Array,
  ): void {
    this.scratch ??= this.allocate();
    const key = Float64Array.from([objectiveWeight, ...x, ...weights]);
    if (!this.scratchKey || !equal(key, this.scratchKey)) {
      this.scratchKey = undefined;
      this.evaluate(x, objectiveWeight, weights, this.scratch);
      this.scratchKey = key;
    }
    multiplySymmetric(this.scratch, vector, out);
  }

  private layOut(): NonNullable<CombinedHessian["layout"]> {
    if (this.layout) return this.layout;
    const traced = this.traced?.hessian.allocate();
    const [entryRow, entryColumn]: number[][] = [[], []];
    for (const pattern of [...this.parts.map(({ hessian }) => hessian.pattern), ...(traced ? [traced.lower] : [])]) {
      rowIndices(pattern).forEach((i, k) => {
        entryRow.push(Math.max(i, pattern.columnIndex[k]));
        entryColumn.push(Math.min(i, pattern.columnIndex[k]));
      });
    }
    const isDiagonal = entryRow.map((i, k) => i === entryColumn[k]);
    this.layout = { ...patternFromEntries(this.size, this.size, entryRow, entryColumn), isDiagonal, traced };
    return this.layout;
  }
}
