import { rowIndices, type SparseMatrix } from "../../linalg/sparse-matrix.js";
import type { SymmetricMatrix } from "../../linalg/symmetric-matrix.js";
import { norm1, normInfinity } from "../../linalg/vector.js";
import type { Face } from "../../subproblems/kkt/face-system.js";

/** ρ_min of (3.12), or 0 where the face has no Jacobian to speak of. */
export function leastPenalty({ isFree, hessian, jacobian }: Face): number {
  const { rowSums, columnSums } = absoluteSums(jacobian);
  const size = Math.max(
    normInfinity(rowSums) / Math.sqrt(norm1(isFree)),
    normInfinity(columnSums) / Math.sqrt(jacobian.rows),
  );
  return size > 0 ? Math.max(1, symmetricNorm1(hessian) / size) : 0;
}

/** ‖H‖₁; with outer products, the bound on it that needs no dense matrix. */
function symmetricNorm1({ lower, outer, outerWeights }: SymmetricMatrix): number {
  const sums = new Float64Array(lower.rows);
  for (const [k, row] of rowIndices(lower).entries()) {
    sums[row] += Math.abs(lower.values[k]);
    if (lower.columnIndex[k] !== row) sums[lower.columnIndex[k]] += Math.abs(lower.values[k]);
  }
  const { rowSums } = absoluteSums(outer);
  for (const [k, row] of rowIndices(outer).entries()) {
    sums[outer.columnIndex[k]] += Math.abs(outerWeights[row] * outer.values[k]) * rowSums[row];
  }
  return normInfinity(sums);
}

function absoluteSums(matrix: SparseMatrix): { rowSums: Float64Array; columnSums: Float64Array } {
  const [rowSums, columnSums] = [new Float64Array(matrix.rows), new Float64Array(matrix.columns)];
  for (const [k, row] of rowIndices(matrix).entries()) {
    rowSums[row] += Math.abs(matrix.values[k]);
    columnSums[matrix.columnIndex[k]] += Math.abs(matrix.values[k]);
  }
  return { rowSums, columnSums };
}
