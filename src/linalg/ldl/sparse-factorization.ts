import type { Inertia } from "../factorization.js";
import type { Kernels } from "../kernels/kernels.js";
import { type SparseMatrix, type SparsePattern, withValues } from "../sparse-matrix.js";
import { buildAssemblyTree } from "./assembly-tree.js";
import { equilibrate } from "./equilibrate.js";
import { NumericPhase, outOfMemory } from "./numeric-phase.js";
import type { DirectFactorization } from "./refined-factorization.js";

export interface SparseSettings {
  readonly checkpoint: () => void;
  readonly pivotThreshold: number;
  readonly zeroTolerance: number;
  readonly createKernels: (checkpoint: () => void) => Kernels;
}

const TIGHTEST_THRESHOLD = 0.1;
const LOOSEST_THRESHOLD = 1e-10;
/** An analysis takes about as long as this many operations for each row and entry of the matrix. */
const ANALYSIS_WORK_PER_ENTRY = 1000;
/** Work that is never worth avoiding. */
const SMALL_WORK = 1e8;

/**
 * Multifrontal LDLᵀ. The analysis waits for the first values, which show the rows that need a partner.
 * When later values delay so many pivots that a new analysis would be cheaper, it is done again.
 */
export class SparseFactorization implements DirectFactorization {
  private kernels?: Kernels;
  private numeric?: NumericPhase;
  private isFactored = false;
  private threshold: number;
  /** The threshold is never relaxed below this. */
  private leastThreshold: number;
  /** Work caused by delays since the latest analysis. */
  private wastedWork = 0;
  /** The waste that justifies a new analysis. It doubles each time, in case analyses do not help. */
  private tolerableWaste: number;
  private readonly scale: Float64Array;
  private readonly workspace: Float64Array;

  constructor(
    private readonly pattern: SparsePattern,
    private readonly settings: SparseSettings,
  ) {
    this.threshold = settings.pivotThreshold;
    this.leastThreshold = Math.min(LOOSEST_THRESHOLD, this.threshold);
    this.tolerableWaste = SMALL_WORK + ANALYSIS_WORK_PER_ENTRY * (pattern.rows + pattern.columnIndex.length);
    this.scale = new Float64Array(pattern.rows);
    this.workspace = new Float64Array(pattern.rows);
  }

  get factorSize(): number {
    return this.numeric?.factorSize ?? 0;
  }

  factor(values: Float64Array): Inertia {
    const size = this.pattern.rows;
    const matrix = withValues(this.pattern, values);
    this.isFactored = false;
    if (!equilibrate(matrix, this.scale, this.workspace)) return { positive: 0, negative: 0, zero: size };
    try {
      const inertia = this.factorEquilibrated(matrix);
      this.isFactored = true;
      return inertia;
    } catch (error) {
      const isAllocation = error instanceof RangeError && /allocation|array (buffer )?length/i.test(error.message);
      throw isAllocation ? outOfMemory(size, "an array could not be allocated") : error;
    }
  }

  solve(vector: Float64Array): void {
    if (this.isFactored) this.numeric?.solve(vector, this.scale);
    else vector.fill(Number.NaN, 0, this.pattern.rows);
  }

  tightenPivoting(): boolean {
    if (this.threshold >= TIGHTEST_THRESHOLD) return false;
    this.threshold = this.leastThreshold = Math.min(Math.sqrt(this.threshold), TIGHTEST_THRESHOLD);
    return true;
  }

  /** When delays get out of hand it tries a new analysis, then looser thresholds, and only then pays the price. */
  private factorEquilibrated(matrix: SparseMatrix): Inertia {
    let numeric = this.wastedWork < this.tolerableWaste ? this.numeric : undefined;
    let isAnalysisFresh = false;
    for (;;) {
      if (!numeric) {
        numeric = this.analyze(matrix);
        isAnalysisFresh = true;
      }
      numeric.load(matrix, this.scale);
      const isLastResort = isAnalysisFresh && this.threshold <= this.leastThreshold;
      const budget = isLastResort ? Infinity : 4 * numeric.predictedWork + 2 * this.tolerableWaste;
      const inertia = numeric.factor(this.threshold, this.settings.zeroTolerance, budget);
      if (inertia) {
        this.wastedWork += Math.max(0, numeric.work - 1.5 * numeric.predictedWork);
        return inertia;
      }
      if (isLastResort) throw outOfMemory(matrix.rows, "its factors outgrew the memory available");
      if (isAnalysisFresh) this.threshold = Math.max(this.threshold / 1000, this.leastThreshold);
      else numeric = undefined;
    }
  }

  private analyze(matrix: SparseMatrix): NumericPhase {
    const { checkpoint, createKernels } = this.settings;
    if (this.numeric) this.tolerableWaste *= 2;
    this.numeric = undefined;
    this.wastedWork = 0;
    const tree = buildAssemblyTree(matrix, this.scale, checkpoint);
    this.kernels ??= createKernels(checkpoint);
    this.numeric = new NumericPhase(this.kernels, tree);
    return this.numeric;
  }
}
