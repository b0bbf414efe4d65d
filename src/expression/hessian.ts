import { patternFromEntries, rowIndices, type SparsePattern, withValues } from "../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../linalg/symmetric-matrix.js";
import { scaled } from "../linalg/vector.js";
import { timed } from "../support/timing.js";
import { ChainedHessian } from "./chained-hessian.js";
import type { SecondDerivatives } from "./functions.js";
import { HessianProduct } from "./hessian-product.js";
import { LocalHessian } from "./local-hessian.js";
import type { System } from "./system.js";

/** How the Hessians of the objective and of the constraints share one matrix. */
interface Layout {
  readonly lower: SparsePattern;
  readonly outer: SparsePattern;
  /** For each system, how to add its Hessian. */
  readonly parts: ((x: Float64Array, weights: Float64Array, out: SymmetricMatrix) => void)[];
}

/** The Hessian of the Lagrangian. Entries and products each prepare what they need on first use. */
export class LagrangianHessian implements SecondDerivatives {
  private locals: LocalHessian[] | undefined;
  private layout: Layout | undefined;
  private products: HessianProduct[] | undefined;
  /** The Hessian of a quadratic objective, and the version of the parameters that it belongs to. */
  private kept: { readonly matrix: SymmetricMatrix; readonly version: number } | undefined;
  private readonly objectiveWeights = new Float64Array(1);

  constructor(
    /** The objective's, then the constraints'. */
    private readonly systems: () => System[],
    private readonly hasQuadraticObjective: () => boolean,
    private readonly variableCount: number,
  ) {}

  allocate(): SymmetricMatrix {
    const { lower, outer } = this.arranged();
    return { lower: withValues(lower), outer: withValues(outer), outerWeights: new Float64Array(outer.rows) };
  }

  evaluate(x: Float64Array, objectiveWeight: number, weights: Float64Array, out: SymmetricMatrix): void {
    const [addObjective, addConstraints] = this.arranged().parts;
    if (objectiveWeight !== 0 && this.localHessians()[0].size > 0 && this.hasQuadraticObjective()) {
      const { lower, outer, outerWeights } = this.constantObjectiveHessian(x);
      scaled(objectiveWeight, lower.values, out.lower.values);
      scaled(objectiveWeight, outerWeights, out.outerWeights);
      out.outer.values.set(outer.values);
    } else {
      out.lower.values.fill(0);
      out.outer.values.fill(0);
      out.outerWeights.fill(0);
      if (objectiveWeight !== 0) addObjective(x, this.objectiveWeights.fill(objectiveWeight), out);
    }
    addConstraints(x, weights, out);
  }

  multiply(
    x: Float64Array,
    objectiveWeight: number,
    weights: Float64Array,
    vector: Float64Array,
    out: Float64Array,
  ): void {
    this.products ??= this.localHessians().map((local) => new HessianProduct(local));
    out.fill(0);
    this.objectiveWeights[0] = objectiveWeight;
    if (objectiveWeight !== 0) this.products[0].addTo(x, this.objectiveWeights, vector, out);
    this.products[1].addTo(x, weights, vector, out);
  }

  private constantObjectiveHessian(x: Float64Array): SymmetricMatrix {
    const version = this.localHessians()[0].system.refresh();
    if (this.kept?.version !== version) {
      const matrix = this.allocate();
      this.arranged().parts[0](x, this.objectiveWeights.fill(1), matrix);
      this.kept = { matrix, version };
    }
    return this.kept.matrix;
  }

  private arranged(): Layout {
    this.layout ??= timed("compiling", () => arrange(this.localHessians(), this.variableCount));
    return this.layout;
  }

  private localHessians(): LocalHessian[] {
    this.locals ??= this.systems().map((system) => new LocalHessian(system));
    return this.locals;
  }
}

function arrange(locals: LocalHessian[], variableCount: number): Layout {
  const chains = locals.map((local) => (local.involvesIntermediates ? new ChainedHessian(local) : undefined));
  const starts = [0];
  const firstOuter = [0];
  for (let k = 0; k < locals.length; k++) {
    starts.push(starts[k] + (chains[k]?.lower.columnIndex.length ?? locals[k].size));
    firstOuter.push(firstOuter[k] + (chains[k]?.outer.rows ?? 0));
  }
  const size = starts[locals.length];
  const { pattern: lower, position } = mergeEntries(locals, chains, starts, size, variableCount);
  const parts: Layout["parts"] = locals.map((local, k) => {
    const chain = chains[k];
    if (chain) return (x, weights, out) => chain.addTo(x, weights, out, firstOuter[k]);
    return (x, weights, out) => local.addTo(x, weights, position, starts[k], out.lower.values);
  });
  return {
    lower,
    outer: stack(
      chains.flatMap((chain) => chain?.outer ?? []),
      variableCount,
    ),
    parts,
  };
}

function mergeEntries(
  locals: LocalHessian[],
  chains: (ChainedHessian | undefined)[],
  starts: number[],
  size: number,
  variableCount: number,
): { pattern: SparsePattern; position: Int32Array } {
  // A chained pattern can be dense, so it is not sorted again if nothing joins it.
  const sole = chains.find((chain) => chain?.lower.columnIndex.length === size);
  if (sole) return { pattern: sole.lower, position: new Int32Array(0) };
  const entries = { row: new Int32Array(size), column: new Int32Array(size) };
  for (let k = 0; k < locals.length; k++) {
    const chain = chains[k];
    if (chain) {
      entries.row.set(rowIndices(chain.lower), starts[k]);
      entries.column.set(chain.lower.columnIndex, starts[k]);
    } else {
      locals[k].entries(entries, starts[k]);
    }
  }
  return patternFromEntries(variableCount, variableCount, entries.row, entries.column);
}

/** The rows of each pattern in turn. */
function stack(patterns: SparsePattern[], columns: number): SparsePattern {
  const rowStart = [0];
  const columnIndex = new Int32Array(patterns.reduce((sum, pattern) => sum + pattern.columnIndex.length, 0));
  for (const pattern of patterns) {
    const offset = rowStart[rowStart.length - 1];
    columnIndex.set(pattern.columnIndex, offset);
    for (let row = 1; row <= pattern.rows; row++) rowStart.push(offset + pattern.rowStart[row]);
  }
  return { rows: rowStart.length - 1, columns, rowStart: new Int32Array(rowStart), columnIndex };
}
