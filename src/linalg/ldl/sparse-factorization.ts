import { TamisError } from "../../support/errors.js";
import { timed } from "../../support/timing.js";
import type { Inertia, SymmetricFactorization } from "../factorization.js";
import type { Host, Kernels } from "../kernels/kernels.js";
import { type SparsePattern, withValues } from "../sparse-matrix.js";
import { matchingScale } from "./matching-scale.js";
import { type RefinementVectors, refine } from "./refinement.js";

export interface SparseSettings {
  readonly checkpoint: () => void;
  readonly pivotThreshold: number;
  readonly zeroTolerance: number;
  readonly mayRescale?: boolean;
  readonly createKernels: (host: Host) => Kernels;
}

const TIGHTEST_THRESHOLD = 0.1;
const LOOSEST_THRESHOLD = 1e-10;
/** An analysis takes about as long as this many operations for each row and entry of the matrix. */
const ANALYSIS_WORK_PER_ENTRY = 500;
/** Work that is never worth avoiding. */
const SMALL_WORK = 2e7;

/**
 * Multifrontal LDLᵀ, done by the kernels in a memory of its own. The analysis waits for the first values, which show
 * the rows that need a partner. When later values delay so many pivots that a new analysis is cheaper, it is redone.
 */
export class SparseFactorization implements SymmetricFactorization {
  private readonly size: number;
  private readonly entries: number;
  private readonly kernels: Kernels;
  private readonly vectors: RefinementVectors<number>;
  /** The address from which the analysis and the factors are stored. */
  private readonly analysisStart: number;
  /** All of the kernels' memory. */
  private doubles: Float64Array = new Float64Array(0);
  private isAnalyzed = false;
  private isFactored = false;
  private threshold: number;
  /** The threshold is never relaxed below this. */
  private leastThreshold: number;
  /** Work caused by delays since the latest analysis. */
  private wastedWork = 0;
  /** The waste that justifies a new analysis. It doubles each time, in case analyses do not help. */
  private tolerableWaste: number;
  /** Scaling by a matching costs more than a usual factorization. It gets one trial, and stays only if it helped. */
  private matching: "untried" | "on" | "off";

  constructor(
    private readonly pattern: SparsePattern,
    private readonly settings: SparseSettings,
  ) {
    const { rows, rowStart, columnIndex } = pattern;
    this.matching = settings.mayRescale ? "untried" : "off";
    this.size = rows;
    this.entries = rowStart[rows];
    this.threshold = settings.pivotThreshold;
    this.leastThreshold = Math.min(LOOSEST_THRESHOLD, this.threshold);
    this.tolerableWaste = SMALL_WORK + ANALYSIS_WORK_PER_ENTRY * (rows + this.entries);

    const kernels = settings.createKernels({
      checkpoint: settings.checkpoint,
      outOfMemory: (bytes) => {
        throw this.outOfMemory(`it needs at least ${Math.ceil(bytes / 2 ** 20)} MB`);
      },
    });
    this.kernels = kernels;
    kernels.allocateMatrix(rows, this.entries);
    kernels.allocateWorkspace();
    const allocateVector = (): number => kernels.allocate(8 * rows) >>> 0;
    this.vectors = [allocateVector(), allocateVector(), allocateVector(), allocateVector()];
    this.analysisStart = kernels.arenaTop.value;
    const integers = new Int32Array(kernels.memory.buffer);
    integers.set(rowStart.subarray(0, rows + 1), kernels.matrixRowStart.value >>> 2);
    integers.set(columnIndex.subarray(0, this.entries), kernels.matrixColumn.value >>> 2);
  }

  get factorSize(): number {
    return this.kernels.factorSize.value;
  }

  /** If a value is not finite, every pivot counts as zero and solutions are NaN. */
  factor(values: Float64Array): Inertia {
    return timed("factoring", () => this.factorValues(values));
  }

  private factorValues(values: Float64Array): Inertia {
    const { kernels, size } = this;
    this.isFactored = false;
    this.view(kernels.matrixValue.value, this.entries).set(values.subarray(0, this.entries));
    if (!kernels.equilibrate(this.vectors[0])) return { positive: 0, negative: 0, zero: size };
    if (this.matching === "on") this.scaleByMatching(values);
    this.factorEquilibrated();
    if (this.matching === "untried" && kernels.zeroCount.value > 0) this.tryMatching(values);
    this.isFactored = true;
    const negative = kernels.negativeCount.value;
    const zero = kernels.zeroCount.value;
    return { positive: size - negative - zero, negative, zero };
  }

  solve(vector: Float64Array): void {
    const inside = this.view(this.vectors[0], this.size);
    inside.set(vector.subarray(0, this.size));
    if (this.isFactored) timed("solving", () => this.kernels.solve(this.vectors[0]));
    else inside.fill(Number.NaN);
    vector.set(inside);
  }

  solveRefined(rightHandSide: Float64Array, solution: Float64Array): number {
    const { size, vectors } = this;
    if (!this.isFactored) {
      solution.fill(Number.NaN, 0, size);
      return Infinity;
    }
    const target = rightHandSide.subarray(0, size);
    this.view(vectors[0], size).set(target);
    this.view(vectors[1], size).set(target);
    const refined = timed("solving", () => refine(this.kernels, vectors));
    solution.set(this.view(refined.solution, size));
    return refined.error;
  }

  tightenPivoting(): boolean {
    if (this.threshold >= TIGHTEST_THRESHOLD) return false;
    this.threshold = this.leastThreshold = Math.min(Math.sqrt(this.threshold), TIGHTEST_THRESHOLD);
    return true;
  }

  /** A few huge columns can dwarf the entries that make a matrix regular, so that its pivots only seem to be zero. */
  private tryMatching(values: Float64Array): void {
    const { kernels } = this;
    this.matching = "off";
    if (!this.scaleByMatching(values)) return;
    this.isAnalyzed = false;
    this.factorEquilibrated();
    if (kernels.zeroCount.value === 0) {
      this.matching = "on";
      return;
    }
    kernels.equilibrate(this.vectors[0]);
    this.isAnalyzed = false;
    this.factorEquilibrated();
  }

  private scaleByMatching(values: Float64Array): boolean {
    const scale = matchingScale(withValues(this.pattern, values));
    if (scale) this.view(this.kernels.scale.value, this.size).set(scale);
    return scale !== undefined;
  }

  /** When delays get out of hand it tries a new analysis, then looser thresholds, and only then pays the price. */
  private factorEquilibrated(): void {
    const { kernels } = this;
    let isAnalysisFresh = !this.isAnalyzed || this.wastedWork > this.tolerableWaste;
    if (isAnalysisFresh) this.analyze();
    let { threshold } = this;
    for (;;) {
      const isLastResort = isAnalysisFresh && threshold <= this.leastThreshold;
      const budget = 4 * kernels.predictedWork.value + 4 * this.tolerableWaste;
      if (kernels.factor(threshold, this.settings.zeroTolerance, isLastResort ? Infinity : budget)) {
        // A looser threshold is kept only if it was the cure.
        if (kernels.work.value <= budget) this.threshold = threshold;
        break;
      }
      if (isLastResort) throw this.outOfMemory("its factors outgrew the memory available");
      if (isAnalysisFresh) threshold = Math.max(threshold / 1000, this.leastThreshold);
      else this.analyze();
      isAnalysisFresh = true;
    }
    this.wastedWork += Math.max(0, kernels.work.value - 1.5 * kernels.predictedWork.value);
  }

  private analyze(): void {
    if (this.isAnalyzed) this.tolerableWaste *= 2;
    this.isAnalyzed = false;
    this.wastedWork = 0;
    timed("ordering", () => this.kernels.analyze(this.analysisStart));
    this.isAnalyzed = true;
  }

  private view(address: number, length: number): Float64Array {
    const { buffer } = this.kernels.memory;
    if (this.doubles.buffer !== buffer) this.doubles = new Float64Array(buffer);
    return this.doubles.subarray(address >>> 3, (address >>> 3) + length);
  }

  private outOfMemory(detail: string): TamisError {
    return new TamisError(`Out of memory while factoring a sparse linear system of order ${this.size}: ${detail}.`);
  }
}
