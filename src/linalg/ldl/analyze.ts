import { DEFAULT_ZERO_TOLERANCE } from "../dense/dense-ldl.js";
import type { SymmetricFactorization } from "../factorization.js";
import { createKernels } from "../kernels/kernels.js";
import type { SparsePattern } from "../sparse-matrix.js";
import { DenseFactorization } from "./dense-factorization.js";
import { SparseFactorization } from "./sparse-factorization.js";

const DEFAULT_PIVOT_THRESHOLD = 1e-4;
/** Up to here a few dense factorizations take less time than an analysis and a WebAssembly memory. */
const LARGEST_DENSE_ORDER = 48;

export interface FactorizationOptions {
  /** Called now and then during long work. It may throw; the next `factor` then starts afresh. */
  readonly checkpoint?: () => void;
  /** u in (0, 0.5]: sparse pivots keep the entries of L within 1/u. Smaller is sparser and less stable. */
  readonly pivotThreshold?: number;
  /** A pivot is zero when it is this small against the terms that cancelled to form it. */
  readonly zeroTolerance?: number;
  /** Whether zero pivots are a surprise, worth checking with a costlier scaling. */
  readonly mayRescale?: boolean;
}

/** Prepares to factor symmetric matrices whose lower triangle has this pattern. Diagonal entries may be absent. */
export function analyzeSymmetric(pattern: SparsePattern, options: FactorizationOptions = {}): SymmetricFactorization {
  const {
    checkpoint = () => {},
    pivotThreshold = DEFAULT_PIVOT_THRESHOLD,
    zeroTolerance = DEFAULT_ZERO_TOLERANCE,
  } = options;
  return pattern.rows <= LARGEST_DENSE_ORDER
    ? new DenseFactorization(pattern, zeroTolerance)
    : new SparseFactorization(pattern, { ...options, checkpoint, pivotThreshold, zeroTolerance, createKernels });
}
